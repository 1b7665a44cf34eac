// Every folder of the workspace that has tests for `pnpm test` and `pnpm test:long`, as absolute paths.
import { existsSync } from "node:fs"
import { join } from "node:path"
import { packages, root } from "./packages.mjs"

export const testedFolders = [...packages.map(({ path }) => path), join(root, "bench"), join(root, "e2e")].filter(
  (folder) => existsSync(join(folder, "test"))
)
