import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { expect, test } from "vitest"
import { linked } from "../../transport-ws/test/Nodes.js"
import { proxy } from "../../transport-ws/test/Proxy.js"
import { relay, run, start, sub } from "./Cli.js"

const token = { FLOODMESH_RELAY_TOKEN: `fm1_${"t".repeat(43)}` }
const secret = { FLOODMESH_SECRET: `fm1_${"s".repeat(43)}` }

const lines = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => `line ${from + i}\n`).join("")

// pub - relay - sub, or pub - relay - relay - sub
test.each([
  ["the only relay", { relays: 1, victim: 0, env: {} }],
  ["the relay of a private room", { relays: 1, victim: 0, env: secret }],
  ["pub's relay of two", { relays: 2, victim: 0, env: {} }],
  ["sub's relay of two, in a private room,", { relays: 2, victim: 1, env: secret }]
])("killing %s in mid-stream costs sub no line and repeats none", async (_, { relays, victim, env }) => {
  const first = await relay([], token)
  const last = relays === 1 ? first : await relay(["--peer", first.url], token)
  const doomed = victim === 0 ? first : last
  const reader = await sub([`${last.url}/lobby`], env)
  const writer = start(["pub", `${first.url}/lobby`, "--timeout", "100"], env)
  const write = (text: string) => new Promise((resolve) => writer.child.stdin.write(text, resolve))

  writer.child.stdin.write(lines(0, 10_000))
  await reader.until(() => reader.stdout() !== "")
  // This is more than a pipe holds, so some of it has been sent to the frozen relay when that dies.
  doomed.child.kill("SIGSTOP")
  await write(lines(10_000, 50_000))
  await doomed.stop("SIGKILL")
  writer.child.stdin.write(lines(50_000, 55_000))
  await relay(["--port", doomed.port, ...(victim === 0 ? [] : ["--peer", first.url])], token)
  writer.child.stdin.end(lines(55_000, 60_000))

  expect(await writer.exited).toEqual({ status: 0, stdout: "", stderr: "" })
  await reader.until(() => reader.stdout().endsWith("line 59999\n"))
  const { stdout, stderr } = await reader.stop()
  expect(stderr).not.toMatch(/gap|missed|dropped/)
  expect(stdout === lines(0, 60_000)).toBe(true)
})

test("sub prints nothing of a pub that ended before it started, unless it asks for history", async () => {
  const { url } = await relay()
  await run(["pub", url], "old\nolder than sub\n")
  const [late, brief, curious] = await Promise.all([
    sub([url, "--count", "1"]),
    sub([url, "--count", "1", "--history", "0.001"]),
    sub([url, "--count", "3", "--history", "120"])
  ])
  await curious.until(() => curious.stdout() !== "")
  await run(["pub", url], "new\n")
  const printed = (stdout: string) => ({ status: 0, stdout, stderr: "connected\n" })
  expect(await late.exited).toEqual(printed("new\n"))
  expect(await brief.exited).toEqual(printed("new\n"))
  expect(await curious.exited).toEqual(printed("old\nolder than sub\nnew\n"))
})

test("sub names on stderr exactly the lines that can no longer be fetched, and prints the rest", () =>
  Effect.gen(function* () {
    const { url, port } = yield* WebSocketRelay.make({ port: 0, maxMessageBytes: 1024, maxStoreBytes: 4096 })
    const cable = yield* proxy(port)
    const reader = yield* Effect.promise(() => sub([cable.url]))
    const writer = yield* linked(url)
    const say = (i: number) => Effect.zipRight(writer.say(`line ${i}`), writer.flush)
    yield* say(0)
    yield* Effect.promise(() => reader.until(() => reader.stdout() !== ""))

    cable.target = undefined
    cable.cut()
    for (let i = 1; i < 10; i++) yield* say(i)
    cable.target = port

    yield* Effect.promise(() => reader.until(() => reader.stdout().endsWith("9\n") && reader.stderr().includes("gap")))
    const last = Number(/ to (\d+) /.exec(reader.stderr())?.[1])
    expect(reader.stdout()).toBe(lines(0, 1) + lines(last + 1, 10))
    expect(reader.stderr().match(/^gap.*/gm)).toEqual([`gap: messages 1 to ${last} of ${writer.id} are lost`])
  }).pipe(Effect.scoped, Effect.runPromise))
