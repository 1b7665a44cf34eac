import { execFile } from "node:child_process"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it } from "vitest"

const program = join(import.meta.dirname, "closing-program.mjs")

it.each([
  "a client and a server",
  "peered relays",
  "dialling a closed port",
  "waiting for the upgrade",
  "in the handshake"
])("a process exits by itself once its scopes have closed: %s", async (scenario) => {
  const output = await promisify(execFile)(process.execPath, [program, scenario], { timeout: 60_000 })
  expect(output).toEqual({ stdout: "closed with 0 timers\n", stderr: "" })
})
