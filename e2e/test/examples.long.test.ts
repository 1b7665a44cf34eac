import { execFile } from "node:child_process"
import { readdirSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it } from "vitest"

const folder = join(import.meta.dirname, "../../examples")
const names = readdirSync(join(folder, "src")).flatMap((file) => file.match(/^(.+)\.ts$/)?.[1] ?? [])
const example = (...args: Array<string>) =>
  promisify(execFile)(process.execPath, [join(folder, "run.mjs"), ...args], { timeout: 90_000 })

it.each(names)("the example %s prints its result and exits 0 by itself", async (name) => {
  const { stdout, stderr } = await example(name)
  expect(stdout).not.toBe("")
  expect(stderr).toBe("")
})

it("the example login shows a writer, a reader, a message from the server and a kick", async () => {
  expect((await example("login")).stdout.split("\n")).toEqual([
    "bob hears ada: hello",
    "bob cannot publish: Forbidden: This login may not publish.",
    "bob hears the server: time to go, bob",
    expect.stringMatching(/^bob is out: .*the user was kicked from the room$/),
    "still in the lobby: ada",
    ""
  ])
})

it("the example backend hears each line by the webhook, removes a banned one, and posts as the server", async () => {
  expect((await example("backend")).stdout.split("\n")).toEqual([
    "ada sees:",
    "  1. ada: hello",
    "  2. bob: (removed)",
    "  3. the server: A line by bob was removed.",
    "the backend can search: hello | A line by bob was removed.",
    ""
  ])
})

it.each([[[]], [["nonesuch"]]])("with the arguments %j it lists the examples and exits 1", async (args) => {
  expect(names).toContain("rpc")
  await expect(example(...args)).rejects.toMatchObject({ code: 1, stderr: expect.stringContaining(names.join(", ")) })
})
