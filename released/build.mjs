// Builds the released commits from git history, side by side. One that an earlier run has finished is left as it is.
import { execFile, spawnSync } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { releases, root } from "./Releases.mjs"

// `pnpm run` passes this workspace's settings on in the environment, and a release has its own.
const isOurs = (name) => /^(NODE_PATH|npm_config_.*(catalog|built|verify_deps|peer|frozen).*)$/i.test(name)
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)))
const run = (cwd, command, ...args) => promisify(execFile)(command, args, { cwd, env })

/** Keeps pnpm from downloading the version that a release names. pnpm-workspace.yaml gives the reason. */
const THIS_PNPM = "--config.manage-package-manager-versions=false"

/** The packages that can be imported. That leaves out the command, which no test here runs. */
const librariesIn = (folder) =>
  readdirSync(join(folder, "packages"))
    .map((name) => `./packages/${name}`)
    .filter((path) => JSON.parse(readFileSync(join(folder, path, "package.json"), "utf8")).exports)

const build = async ({ commit, name, folder }) => {
  console.log(`Building the release ${name} in ${folder}`)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  await run(root, "git", "archive", "--output", join(folder, "source.tar"), commit)
  await run(folder, "tar", "-xf", "source.tar")
  const libraries = librariesIn(folder)
  // The versions are those of the release's lockfile. pnpm links them from the store that the working tree has filled.
  const filters = [...libraries, "./e2e"].flatMap((path) => ["--filter", path])
  await run(
    folder,
    "pnpm",
    "install",
    "--frozen-lockfile",
    "--prefer-offline",
    "--ignore-scripts",
    THIS_PNPM,
    ...filters
  )
  // The types were checked before the release.
  await run(folder, process.execPath, "packages/core/node_modules/typescript/bin/tsc", "-b", "--noCheck", ...libraries)
  const bundler = "packages/client/bundle/main.mjs"
  if (existsSync(join(folder, bundler))) await run(folder, process.execPath, bundler)
  writeFileSync(join(folder, ".built"), "")
}

const unbuilt = releases.filter(({ folder }) => !existsSync(join(folder, ".built")))
for (const { commit, name } of unbuilt) {
  if (spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: root }).status !== 0) {
    console.error(`The released commit ${name} is not in git's history. In a shallow clone, run: git fetch --unshallow`)
    process.exit(1)
  }
}
await Promise.all(
  unbuilt.map((release) =>
    build(release).catch((failure) => {
      console.error(`The release ${release.name} could not be built. ${failure.message}\n${failure.stdout ?? ""}`)
      process.exitCode = 1
    })
  )
)
