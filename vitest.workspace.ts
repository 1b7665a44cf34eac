import { existsSync, readdirSync } from "node:fs"
import { basename, join } from "node:path"

const inside = (folder: string) => readdirSync(join(import.meta.dirname, folder)).map((name) => `${folder}/${name}`)

/** One project per folder that has tests. The timeouts only catch hangs: no test measures speed. */
export default [...inside("packages"), "bench", "e2e"]
  .map((folder) => join(import.meta.dirname, folder))
  .filter((root) => existsSync(join(root, "test")))
  .map((root) => ({
    test: {
      name: basename(root),
      root,
      include: ["test/**/*.test.{ts,tsx}"],
      testTimeout: 120_000,
      hookTimeout: 120_000
    }
  }))
