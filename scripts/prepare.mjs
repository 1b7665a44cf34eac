// Makes the root package, `floodmesh`, ready to be packed: its `dist` gets the command and the plain client.
//
// npm runs this when it installs the project from a git URL. npm cannot install a pnpm workspace, so this fetches pnpm
// and builds in a copy of the workspace, with the versions of the lockfile. It may import only Node's own modules.
import { execSync } from "node:child_process"
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { basename, join } from "node:path"

const root = join(import.meta.dirname, "..")
const dist = join(root, "dist")

// `pnpm install` runs `prepare` too, and has no use for the package. npm runs it twice for one install.
const isPnpm = /^pnpm/.test(basename(process.env.npm_execpath ?? ""))
if (process.env.npm_lifecycle_event === "prepare" && (isPnpm || existsSync(dist))) process.exit(0)

// npm passes its settings on in the environment, and pnpm would obey such ones as `global`, `force` and `omit`. Only
// those that say how to reach the registry are kept.
const REACHING = /registry|proxy|cache|config$|prefix$|offline|_ca(file)?$|cert|_key|ssl|auth|fetch|store/i
const isKept = (name) => !/^npm_config_/i.test(name) || (REACHING.test(name) && !/local_prefix/i.test(name))
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => isKept(name)))

const copy = mkdtempSync(join(tmpdir(), "floodmesh-build-"))
const run = (command) => execSync(command, { cwd: copy, env, stdio: ["ignore", 2, 2] })
try {
  const isSource = (path) => path === root || !/^(node_modules|dist|\..*)$/.test(basename(path))
  cpSync(root, copy, { recursive: true, filter: isSource })
  const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))
  const settings = "--frozen-lockfile --config.lockfile=true --prod=false --prefer-offline --ignore-scripts"
  run(`npx --yes ${packageManager} install ${settings} --filter @floodmesh/cli... --filter @floodmesh/client...`)
  run("node packages/core/node_modules/typescript/bin/tsc -b --noCheck packages/cli packages/client")
  run("node packages/client/bundle/main.mjs")
  run("node scripts/bundle-package.mjs")
  rmSync(dist, { recursive: true, force: true })
  cpSync(join(copy, "dist"), dist, { recursive: true })
} finally {
  rmSync(copy, { recursive: true, force: true })
}
