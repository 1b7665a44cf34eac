/** Relays with a database, each in a process of its own that ends with the test. */
import { type ChildProcess, fork } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { join, resolve } from "node:path"
import { afterAll, onTestFinished, vi } from "vitest"
import { build } from "../../packages/cli/test/Esbuild.js"

// Node loads one file much faster than many. The file goes where it finds SQLite's native module.
const folder = mkdtempSync(join(import.meta.dirname, "../../packages/database/.bundle-"))
const RELAY = join(folder, "relay.mjs")
afterAll(() => rmSync(folder, { recursive: true, force: true }))
await build({
  entryPoints: [join(import.meta.dirname, "journal-relay.mjs")],
  outfile: RELAY,
  bundle: true,
  platform: "node",
  format: "esm",
  external: ["libsql"],
  // Dependencies in CommonJS require Node's own modules.
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url)' }
})

export const until = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 })

export const isRunning = (child: ChildProcess) => child.exitCode === null && child.signalCode === null

export const kill = async (child: ChildProcess) => {
  if (isRunning(child) && child.kill("SIGKILL")) await once(child, "exit")
}

/** Forks a program, whose path may be relative to this folder. `log` gives the end of what it has printed. */
export const forked = (program: string, ...args: Array<string>) => {
  const child = fork(resolve(import.meta.dirname, program), args, { silent: true, execArgv: [] })
  onTestFinished(() => kill(child))
  let log = ""
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      log = (log + text).slice(-1_000_000)
    })
  }
  // A message may be sent to a process that has just been killed.
  child.on("error", () => {})
  return { child, log: () => log }
}

/** Loading takes most of a relay's start, so a test can have that done ahead. The function that this gives does the rest. */
export const prepareRelay = () => {
  const { child, log } = forked(RELAY)
  const ended = once(child, "close").then(() => [undefined])
  const next = () => Promise.race([once(child, "message"), ended])
  const loaded = next()
  return async (location: string) => {
    await loaded
    child.send({ location })
    const [answer] = await next()
    if (answer === undefined) throw new Error(`The relay ended: ${log()}`)
    return { child, log, port: answer.port as number, url: `ws://127.0.0.1:${answer.port}/lobby` }
  }
}
