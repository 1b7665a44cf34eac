// Builds each released commit from git history, unless an earlier run has finished doing so.
import { execFileSync, spawnSync } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { releases, root } from "./Releases.mjs"

// `pnpm run` passes this workspace's settings on in the environment, and a release has its own.
const isOurs = (name) => /^(NODE_PATH|npm_config_.*(catalog|built|verify_deps|peer|frozen).*)$/i.test(name)
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)))
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, stdio: "inherit" })

for (const { commit, name, folder } of releases) {
  const finished = join(folder, ".built")
  if (existsSync(finished)) continue
  if (spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: root }).status !== 0) {
    console.error(`The released commit ${name} is not in git's history. In a shallow clone, run: git fetch --unshallow`)
    process.exit(1)
  }
  console.log(`Building the release ${name} in ${folder}`)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  run(root, "git", "archive", "--output", join(folder, "source.tar"), commit)
  run(folder, "tar", "-xf", "source.tar")
  run(folder, "pnpm", "install", "--frozen-lockfile", "--prefer-offline")
  const packages = readdirSync(join(folder, "packages")).map((name) => `packages/${name}`)
  run(folder, process.execPath, "node_modules/typescript/bin/tsc", "-b", ...packages)
  writeFileSync(finished, "")
}
