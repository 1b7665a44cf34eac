import { execFile } from "node:child_process"
import { setTimeout as sleep } from "node:timers/promises"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import type { Figures } from "./Part.js"

/** A child that has lost a message would otherwise wait for ever. */
const PATIENCE_MILLIS = 180_000

/** Measures one contender in a fresh process, so that none inherits another's heap or compiled code. */
export const runChild = async (part: string, contender: string): Promise<Figures> => {
  const script = fileURLToPath(new URL(`../${part}/child.js`, import.meta.url))
  const { stdout } = await promisify(execFile)(process.execPath, ["--expose-gc", script, contender], {
    timeout: PATIENCE_MILLIS
  })
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "")
}

/** The entry of `choices` that a command-line argument names. */
export const choose = <A>(choices: Readonly<Record<string, A>>, name = ""): A => {
  const choice = Object.hasOwn(choices, name) ? choices[name] : undefined
  if (choice !== undefined) return choice
  console.error(`"${name}" is not one of: ${Object.keys(choices).join(", ")}.`)
  return process.exit(2)
}

/** Ends a child. Exiting closes its sockets, so no contender needs a teardown. */
export const report = async (figures: Figures): Promise<void> => {
  // A late duplicate still fails the run.
  await sleep(200)
  process.stdout.write(`${JSON.stringify(figures)}\n`, () => process.exit(0))
}

export const until = async (condition: () => boolean): Promise<void> => {
  while (!condition()) await sleep(10)
}
