import { existsSync, readdirSync } from "node:fs"
import { basename, join } from "node:path"
import type { TestProjectInlineConfiguration } from "vitest/config"

const inside = (folder: string) => readdirSync(join(import.meta.dirname, folder)).map((name) => `${folder}/${name}`)

const LONG = "test/**/*.long.test.{ts,tsx}"

const bundledCommand = { globalSetup: join(import.meta.dirname, "packages/cli/test/BundledCommand.ts") }

const noPublicDht = join(import.meta.dirname, "scripts/no-public-dht.cjs")

/** What some folders need beyond the defaults, under which each file has a process of its own and real randomness. */
const settings: Record<string, TestProjectInlineConfiguration["test"]> = {
  core: {
    // These tests only compute, so their pool fills the time for which the others wait on sockets.
    pool: "threads",
    // The threads are reused, but each file still gets fresh copies of our own modules, and no other file's mocks.
    poolOptions: { threads: { isolate: true } },
    alias: { "#sodium": join(import.meta.dirname, "packages/core/src/crypto/NodeSodium.ts") },
    setupFiles: "test/SeededRandomness.ts"
  },
  cli: bundledCommand,
  e2e: bundledCommand
}

/**
 * Projects for each folder that has tests: `NAME` for `pnpm test`, and those that end in `:long` for `pnpm test:long`. A
 * plain `vitest run FILE` finds a file in any. The timeouts only catch hangs.
 */
export default [...inside("packages"), "bench", "e2e"]
  .map((folder) => join(import.meta.dirname, folder))
  .filter((root) => existsSync(join(root, "test")))
  .flatMap((root) => {
    const name = basename(root)
    const setupFiles = [noPublicDht, settings[name]?.setupFiles ?? []].flat()
    const shared = { root, testTimeout: 120_000, hookTimeout: 120_000, ...settings[name], setupFiles }
    // Core's long tests are simulations. The others hold promises about real time, and so run one file at a time.
    const long = name === "core" ? "core:long" : `${name}:alone:long`
    return [
      { test: { ...shared, name, include: ["test/**/*.test.{ts,tsx}"], exclude: [LONG] } },
      { test: { ...shared, name: long, include: [LONG], testTimeout: 300_000 } }
    ]
  })
