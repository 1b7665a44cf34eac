import { existsSync, readdirSync } from "node:fs"
import { basename, join } from "node:path"

const inside = (folder: string) => readdirSync(join(import.meta.dirname, folder)).map((name) => `${folder}/${name}`)

const LONG = "test/**/*.long.test.{ts,tsx}"

/**
 * Two projects per folder that has tests: `NAME` for `pnpm test`, and `NAME:long` for `pnpm test:long`. A plain
 * `vitest run FILE` finds a file in either. The timeouts only catch hangs: no test measures speed.
 */
export default [...inside("packages"), "bench", "e2e"]
  .map((folder) => join(import.meta.dirname, folder))
  .filter((root) => existsSync(join(root, "test")))
  .flatMap((root) => {
    const name = basename(root)
    const shared = { root, testTimeout: 120_000, hookTimeout: 120_000 }
    return [
      { test: { ...shared, name, include: ["test/**/*.test.{ts,tsx}"], exclude: [LONG] } },
      { test: { ...shared, name: `${name}:long`, include: [LONG] } }
    ]
  })
