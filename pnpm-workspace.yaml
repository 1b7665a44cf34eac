packages:
  - packages/*
  - apps/*
  - examples
  - bench
  - e2e
  - released

# The newest releases of several of these do not install together: effect 4 is
# not supported by @effect/platform or @effect-atom/atom. The root
# package.json repeats some of the ranges, because npm has to read it.
catalog:
  "@effect-atom/atom": ^0.5.3
  "@effect-atom/atom-react": ^0.5.0
  "@effect/cli": ^0.73.2
  "@effect/experimental": ^0.58.0
  "@effect/platform": ^0.94.5
  "@effect/platform-node": ^0.104.1
  "@effect/rpc": ^0.73.2
  "@effect/vitest": ^0.30.0
  "@nats-io/transport-node": ^3.5.0
  "@noble/ciphers": ^2.5.0
  "@noble/curves": ^2.5.0
  "@noble/hashes": ^2.5.0
  "@types/node": ^20.19.43
  "@types/react": ^19.2.0
  "@types/react-dom": ^19.2.0
  "@types/ws": ^8.18.0
  "@vitejs/plugin-react": ~5.2.0
  effect: ^3.22.6
  node-datachannel: ^0.33.4
  noise-handshake: ^4.2.0
  playwright-core: ~1.66.0
  react: ^19.3.0
  react-dom: ^19.3.0
  typescript: ~5.9.3
  vite: ~7.3.0
  vitest: ~3.2.7
  ws: ^8.23.0
  y-protocols: ^1.0.7
  yjs: ^13.6.33

ignoredBuiltDependencies:
  - "@parcel/watcher"
  - bufferutil
  - msgpackr-extract
  - protobufjs
  - sodium-native
onlyBuiltDependencies:
  - esbuild
strictPeerDependencies: true

verifyDepsBeforeRun: install

# Any pnpm 10 will do. By default pnpm would download the exact version that
# package.json names. It can verify that download only if the registry serves
# signatures, so it stops with an error behind a mirror that does not.
managePackageManagerVersions: false
