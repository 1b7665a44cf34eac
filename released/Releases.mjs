import { join } from "node:path"

/** Every released commit, oldest first. The guard holds the working tree to each of them. */
const COMMITS = [
  // 0.1.0
  "f41a18d11704fc4c1b33bfbf159c4fc90d716c59"
]

export const root = join(import.meta.dirname, "..")

/** `folder` is where `build.mjs` puts the commit's files, with its own dependencies and its built packages. */
export const releases = COMMITS.map((commit) => ({
  commit,
  name: commit.slice(0, 7),
  folder: join(root, ".released", commit)
}))
