// Runs the long tests as several runs of Vitest, side by side, each with as many workers as the machine has cores.
//
// Most tests outside core wait on sockets and timers for longer than they compute. Those of e2e, which start browsers,
// have a run of their own, so that the extra workers bring no extra browsers. Core's simulations have a low priority,
// and take the time that is left, also beside the files that run alone.
import { spawn } from "node:child_process"
import { once } from "node:events"
import { basename, join } from "node:path"
import { root } from "./packages.mjs"
import { testedFolders } from "./tested-folders.mjs"

/** How many characters at the end of a failed run's output are printed again, where they cannot be overlooked. */
const REPEATED = 20_000

// Arguments, such as parts of files' names, go to every run. They may leave a run with nothing to do.
const given = process.argv.length > 2 ? [...process.argv.slice(2), "--passWithNoTests"] : []

const failures = []

const vitest = async (title, ...args) => {
  const command = [join(root, "node_modules/vitest/vitest.mjs"), "run", ...args, ...given]
  const child = spawn(process.execPath, command, { cwd: root, stdio: ["ignore", "pipe", "pipe"] })
  let tail = ""
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      process[name].write(text)
      tail = (tail + text).slice(-REPEATED)
    })
  }
  const [status, signal] = await once(child, "close")
  if (status !== 0) failures.push(`${tail}\n${title} failed (${signal ?? `exit status ${status}`}).`)
}

const long = (name) => `--project=${name}:long`
const others = testedFolders.map((folder) => basename(folder)).filter((name) => name !== "core" && name !== "e2e")

const simulations = vitest("Core's simulations", long("core"))
// These mostly wait, so they go first, while the simulations have the most work to fill that time with.
await vitest("The tests that run alone", "--project=*:alone", "--no-file-parallelism")
await Promise.all([
  vitest("The long tests of e2e", long("e2e")),
  vitest("The packages' long tests", ...others.map(long))
])
await simulations

for (const failure of failures) console.error(`\n${failure}`)
process.exitCode = failures.length > 0 ? 1 : 0
