/** Real `floodmesh` processes for tests. Each is killed when the test that started it ends. */
import { spawn } from "node:child_process"
import { fileURLToPath } from "node:url"
import { inject, onTestFinished, type TestContext } from "vitest"

/** The command as it is installed. */
export const BIN = fileURLToPath(new URL("../bin.js", import.meta.url))

/** The same code in one file, which starts sooner, where `BundledCommand.ts` has run. */
const QUICKEST: string = inject("bundledCommand") ?? BIN

type Env = Record<string, string>

const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("FLOODMESH_")))

/** Starts the command with its stdin left open. */
export const start = (args: ReadonlyArray<string>, env: Env = {}, program = QUICKEST, atEnd = onTestFinished) => {
  const child = spawn(process.execPath, [program, ...args], { env: { ...inherited, ...env } })
  const out: Array<Buffer> = []
  const err: Array<Buffer> = []
  const waiting = new Set<() => void>()
  const keep = (chunks: Array<Buffer>) => (chunk: Buffer) => {
    chunks.push(chunk)
    for (const check of waiting) check()
  }
  child.stdout.on("data", keep(out))
  child.stderr.on("data", keep(err))
  // The command may exit before it has read all its input.
  child.stdin.on("error", () => {})
  const bytes = () => Buffer.concat(out)
  const stdout = () => bytes().toString()
  const stderr = () => Buffer.concat(err).toString()
  const exited = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on("close", (status) => resolve({ status, stdout: stdout(), stderr: stderr() }))
  )
  atEnd(async () => {
    child.kill("SIGKILL")
    child.stdout.resume()
    await exited
  })
  /** Waits until the output makes `holds` true, and fails if the process ends first. */
  const until = (holds: () => boolean) =>
    new Promise<void>((resolve, reject) => {
      const check = () => {
        if (!holds()) return
        waiting.delete(check)
        resolve()
      }
      waiting.add(check)
      check()
      exited.then(({ status }) => reject(new Error(`floodmesh ${args[0]} ended with ${status}: ${stderr()}`)))
    })
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal)
    return exited
  }
  return { child, bytes, stdout, stderr, exited, until, stop }
}

/** Runs the command to its end on this input. */
export const run = (
  args: ReadonlyArray<string>,
  input: string | Uint8Array = "",
  env: Env = {},
  program = QUICKEST,
  atEnd = onTestFinished
) => {
  const command = start(args, env, program, atEnd)
  command.child.stdin.end(input)
  return command.exited
}

/** A relay that is listening, on a free port unless `args` names one. */
export const relay = async (
  args: ReadonlyArray<string> = [],
  env: Env = {},
  program = QUICKEST,
  atEnd = onTestFinished
) => {
  const command = start(["relay", ...(args.includes("--port") ? [] : ["--port", "0"]), ...args], env, program, atEnd)
  await command.until(() => command.stdout().endsWith("\n"))
  const url = command.stdout().replace("listening on ", "").trim()
  return { ...command, url, port: new URL(url).port }
}

/** A subscriber that is connected. */
export const sub = async (args: ReadonlyArray<string>, env: Env = {}, program = QUICKEST) => {
  const command = start(["sub", ...args], env, program)
  await command.until(() => command.stderr().includes("connected\n"))
  return command
}

/** For a test that runs beside others, where the global `onTestFinished` cannot tell which test is calling. */
export const commandsOf = (test: TestContext) => ({
  run: (args: ReadonlyArray<string>, input = "", env: Env = {}) => run(args, input, env, QUICKEST, test.onTestFinished),
  relay: (args: ReadonlyArray<string>, env: Env) => relay(args, env, QUICKEST, test.onTestFinished)
})
