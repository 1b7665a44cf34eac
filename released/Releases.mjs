import { join } from "node:path"

/** Every released commit, oldest first. The guard holds the working tree to each of them. */
const COMMITS = [
  // 0.1.0
  "f41a18d11704fc4c1b33bfbf159c4fc90d716c59",
  // Adds logins, the plain client, the Yjs provider, WebRTC and Hyperswarm.
  "a179e4b322860509fde97b3892d5eec5bc2886e6"
]

export const root = join(import.meta.dirname, "..")

/** `folder` is where `build.mjs` puts the commit's files, with its own dependencies and its built packages. */
export const releases = COMMITS.map((commit) => ({
  commit,
  name: commit.slice(0, 7),
  folder: join(root, ".released", commit)
}))

/** The release with this short name, and all that came after it. */
export const since = (name) => {
  const index = releases.findIndex((release) => release.name === name)
  if (index < 0) throw new Error(`${name} is not a release`)
  return releases.slice(index)
}
