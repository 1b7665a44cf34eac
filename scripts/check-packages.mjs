// Uses the packages as a stranger would, in apps outside the checkout: from tarballs with `npm` and with `pnpm`, and
// from a `git` URL, which takes the last commit and not the working tree. Name any of the three to check only those.
import assert from "node:assert/strict"
import { execFile, spawn } from "node:child_process"
import { once } from "node:events"
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join, posix } from "node:path"
import { createInterface } from "node:readline"
import { pathToFileURL } from "node:url"
import { promisify } from "node:util"
import ts from "typescript"
import { checkClient } from "./check-client.mjs"
import "./no-public-dht.cjs"
import { packages, root } from "./packages.mjs"

// Node 21 and 22.0 to 22.11 cannot `require()` an ES module.
const NODE = "^20.20 || >=22.12"
// An app starts on the oldest React that we support, and then upgrades through the others.
const [OLDEST_REACT, ...LATER_REACTS] = ["18.3", "19.0", "19.2", "19"]

const temp = mkdtempSync(join(tmpdir(), "floodmesh-"))
const workspace = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))
// `pnpm run` passes this workspace's settings on in the environment, and a stranger's app has none of them.
const isOurs = (name) => /^(NODE_PATH|FLOODMESH_.*|npm_config_.*(catalog|built|verify_deps|peer|frozen).*)$/i.test(name)
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)))

const run = async (cwd, command, ...args) => {
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd, env, timeout: 600_000 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`)
  })
  return stdout + stderr
}

const pack = async ({ folder, path, manifest }) => {
  for (const file of ["README.md", "LICENSE"]) assert(existsSync(join(path, file)), `${folder} has no ${file}`)
  assert.equal(manifest.engines?.node, NODE, `${folder} must have "${NODE}" as engines.node`)
  // An install from git reads package.json as it is, with no workspace to resolve these against.
  for (const [name, range] of Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    assert.doesNotMatch(range, /^(catalog|workspace):/, `${folder} must give a plain range for ${name}`)
  }
  const tarball = join(temp, `${folder}.tgz`)
  await run(path, "pnpm", "pack", "--out", tarball)
  await run(root, "node_modules/.bin/publint", "--strict", tarball)
  if (manifest.exports) await run(root, "node_modules/.bin/attw", "--profile", "esm-only", tarball)
  return tarball
}

const STRICT_ADD = {
  npm: ["install", "--strict-peer-deps", "--no-audit"],
  pnpm: ["add", "--strict-peer-dependencies", "--prefer-offline"]
}

const add = async (app, manager, react, ...specifiers) => {
  const output = await run(app, manager, ...STRICT_ADD[manager], `react@${react}`, `react-dom@${react}`, ...specifiers)
  assert.doesNotMatch(output, /ERESOLVE|(unmet|missing|conflicting|issues with) peer/i)
}

const install = async (app, manager, specifiers, settings) => {
  mkdirSync(app)
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module", ...settings }))
  const effect = `effect@${JSON.parse(readFileSync(join(root, "node_modules/effect/package.json"), "utf8")).version}`
  await add(app, manager, OLDEST_REACT, effect, ...specifiers)
  const paths = await run(app, manager, "ls", "effect", "--parseable", "--depth=Infinity")
  assert.equal(new Set(paths.match(/^.*node_modules.effect$/gm)).size, 1, `not one copy of effect:\n${paths}`)
}

/** Runs the React package's own tests on the app's React, with the installed package in place of their `../src`. */
const testReact = async (app) => {
  cpSync(join(root, "packages/react/test"), join(app, "test"), { recursive: true })
  mkdirSync(join(app, "src"))
  writeFileSync(join(app, "src/index.js"), `export * from "@floodmesh/react"`)
  await run(app, join(root, "node_modules/.bin/vitest"), "run", "--testTimeout=120000")
}

// Hypercore's native modules load only when a folder is opened, and some versions of them crash Node 20.
const feeds = (url) => `
import { Broadcast, generateSecret } from "@floodmesh/core"
import { Feeds } from "@floodmesh/feeds"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect } from "effect"

const index = await Feeds.make({ folder: "feeds" }).pipe(
  Effect.flatMap((feeds) => feeds.create("log")),
  Effect.flatMap((feed) => feed.append(new Uint8Array(1))),
  Effect.scoped,
  Effect.provide(Broadcast.layer({ secret: generateSecret() })),
  Effect.provide(WebSocketTransport.layer({ urls: ["${url}"] })),
  Effect.runPromise
)
console.log("appended " + index)`

// SQLite runs in a worker thread, which has to find its native module wherever the package was installed.
const DATABASE = `
import { copyDatabase, openDatabase } from "@floodmesh/database"
import { Effect } from "effect"

const idOf = (file) => Effect.runPromise(Effect.scoped(Effect.map(openDatabase(file), ({ id }) => id)))
const id = await idOf("chat.db")
await Effect.runPromise(copyDatabase("chat.db", "copy.db"))
console.log(id === (await idOf("copy.db")) ? "copied" : "different")`

const use = async (app, way) => {
  const entries = packages.flatMap(({ manifest }) =>
    Object.keys(manifest.exports ?? {}).map((subpath) => posix.join(manifest.name, subpath))
  )
  const loads = entries.map((entry) => `require("${entry}"); import("${entry}")`)
  writeFileSync(join(app, "entries.cjs"), loads.join("\n"))
  await run(app, "node", "entries.cjs")
  writeFileSync(join(app, "database.js"), DATABASE)
  assert.match(await run(app, "node", "database.js"), /^copied$/m)

  const floodmesh = join(app, "node_modules/.bin/floodmesh")
  const options = { cwd: app, env, stdio: ["ignore", "pipe", "inherit"], timeout: 60_000 }
  const relay = spawn(floodmesh, ["relay", "--port", "0", "--database", "relay.db"], options)
  const exited = once(relay, "exit")
  try {
    const [line] = await Promise.race([once(createInterface(relay.stdout), "line"), exited])
    const url = /ws:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0]
    assert(url, `the relay did not start: ${line}`)
    const source = /```ts\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"))[1]
    assert(source.includes("ws://127.0.0.1:4700"), "the README's first example dials no relay")
    const example = ts.transpile(source.replaceAll("ws://127.0.0.1:4700", url), { target: "ES2022", module: "ES2022" })
    writeFileSync(join(app, "example.js"), example)
    assert.match(await run(app, "node", "example.js"), /^[0-9a-f]{64} says hello$/m)
    writeFileSync(join(app, "feeds.js"), feeds(url))
    assert.match(await run(app, "node", "feeds.js"), /^appended 0$/m)
    assert.match(await run(app, floodmesh, "peers", `${url}/empty`, "--json"), /^\[\]$/m)
    if (way === "npm") await checkClient(join(temp, "plain"), join(temp, "client.tgz"), url, run)
  } finally {
    relay.kill()
    await exited
  }
}

let packed
const tarballs = () => (packed ??= Promise.all(packages.map(pack)))

const ways = {
  npm: async (app) => {
    const { devDependencies } = packages.find(({ folder }) => folder === "react").manifest
    await install(app, "npm", [...(await tarballs()), `happy-dom@${devDependencies["happy-dom"]}`])
    await testReact(app)
    for (const react of LATER_REACTS) await add(app, "npm", react)
  },
  pnpm: async (app) => {
    await install(app, "pnpm", await tarballs())
    for (const react of LATER_REACTS) await add(app, "pnpm", react)
  },
  git: async (app) => {
    const commit = (await run(root, "git", "rev-parse", "HEAD")).trim()
    const urls = packages.map(({ folder }) => `git+${pathToFileURL(root)}#${commit}&path:/packages/${folder}`)
    // pnpm builds a package from git only if the app allows that very URL.
    const onlyBuiltDependencies = packages.map(({ manifest }, i) => `${manifest.name}@${urls[i]}`)
    await install(app, "pnpm", urls, { pnpm: { onlyBuiltDependencies } })
  }
}

// npm reads the root package.json when it installs from git, and knows no catalog. So its ranges are copies.
const catalog = readFileSync(join(root, "pnpm-workspace.yaml"), "utf8").replaceAll('"', "")
for (const [name, range] of Object.entries(workspace.devDependencies)) {
  const listed = new RegExp(`^  ${name}: (.*)`, "m").exec(catalog)?.[1] ?? range
  assert.equal(range, listed, `the root package.json must have ${name} at ${listed}, as the catalog does`)
}

const check = async (name) => {
  await ways[name](join(temp, name))
  await use(join(temp, name), name)
  console.log(`${name}: ${packages.length} packages install and load, and the README's example and the command run.`)
}

try {
  // The ways run side by side, since each spends much of its time waiting. All must end before their folder is removed.
  const results = await Promise.allSettled(
    (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ways)).map(check)
  )
  for (const result of results) if (result.status === "rejected") throw result.reason
} finally {
  rmSync(temp, { recursive: true, force: true })
}
