import { basename, join } from "node:path"
import type { TestProjectInlineConfiguration } from "vitest/config"
import { testedFolders } from "./scripts/tested-folders.mjs"

const LONG = "test/**/*.long.test.{ts,tsx}"
const ALONE = "test/**/*.alone.long.test.{ts,tsx}"

/** Node loads the built packages itself, as it does in an app. Vite would transform them anew for each project. */
const server = { deps: { external: [/\/packages\/[^/]+\/dist\//] } }

const bundledCommand = { globalSetup: join(import.meta.dirname, "packages/cli/test/BundledCommand.ts") }

const noPublicDht = join(import.meta.dirname, "scripts/no-public-dht.cjs")
const lowPriority = join(import.meta.dirname, "scripts/low-priority.mjs")

/**
 * `pnpm test` and `pnpm test:long` have just built core, so they send its tests' imports of `src/NAME.js` to that build.
 * It loads and runs much faster than what Vite makes of the sources. A plain `vitest run FILE` uses the sources, and so
 * does an import that ends in `.ts`, as a test that mocks a module needs.
 */
const toBuild = process.env.npm_lifecycle_event?.startsWith("test")
  ? [{ find: /^(?:\.\.\/)+src\/(.*\.js)$/, replacement: join(import.meta.dirname, "packages/core/dist/$1") }]
  : []

/** Even where a worker is reused, each file gets fresh copies of our own modules, and no other file's mocks. */
const poolOptions = { threads: { isolate: true }, forks: { isolate: true } }

/** What some folders need beyond the defaults, under which a file runs in a process and has real randomness. */
const settings: Record<string, TestProjectInlineConfiguration["test"]> = {
  core: {
    // These tests only compute, so their pool fills the time for which the others wait on sockets.
    pool: "threads",
    alias: [
      { find: "#sodium", replacement: join(import.meta.dirname, "packages/core/src/crypto/NodeSodium.ts") },
      ...toBuild
    ],
    setupFiles: "test/SeededRandomness.ts"
  },
  cli: bundledCommand,
  e2e: bundledCommand
}

/**
 * Three projects for each folder that has tests: `NAME` for `pnpm test`, and `NAME:long` and `NAME:alone` for
 * `pnpm test:long`. A plain `vitest run FILE` finds a file in any. The timeouts only catch hangs.
 */
export default testedFolders.flatMap((root) => {
  const name = basename(root)
  const setupFiles = [noPublicDht, settings[name]?.setupFiles ?? []].flat()
  const shared = {
    root,
    server,
    poolOptions,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    ...settings[name],
    setupFiles
  }
  const long = { ...shared, testTimeout: 300_000 }
  // Core's long tests are simulations in virtual time. They give way to the others, which run in real time.
  const givingWay = name === "core" && { setupFiles: [...setupFiles, lowPriority], testTimeout: 600_000 }
  return [
    { test: { ...shared, name, include: ["test/**/*.test.{ts,tsx}"], exclude: [LONG] } },
    { test: { ...long, ...givingWay, name: `${name}:long`, include: [LONG], exclude: [ALONE] } },
    { test: { ...long, name: `${name}:alone`, include: [ALONE] } }
  ]
})
