import { Broadcast, BroadcastLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect } from "effect"
import { expect, test } from "vitest"
import * as Format from "../src/Format.js"
import { relay, run, start, sub } from "./Cli.js"

const MiB = 2 ** 20
const latin1 = (text: string) => Buffer.from(text, "latin1")

test("every byte of a line survives the pipe, and a last line needs no newline", async () => {
  const { url } = await relay()
  const lines = ["\xef\xbb\xbfbom", "", "", "cr\r", "\0", "\xff\xfe", "\x1b[2J", "a\\nb", "x".repeat(MiB), "last"]
  const reader = await sub([url, "--count", `${lines.length}`])
  expect((await run(["pub", url], latin1(lines.join("\n")))).status).toBe(0)
  expect((await reader.exited).status).toBe(0)
  expect(reader.bytes().equals(latin1(`${lines.join("\n")}\n`))).toBe(true)
})

test("a line over 1 MiB fails before it ends, and the lines before it arrive", async () => {
  const { url } = await relay()
  const reader = await sub([url, "--count", "1"])
  const writer = start(["pub", url])
  writer.child.stdin.write(`first\n${"x".repeat(MiB + 1)}`)
  expect(await writer.exited).toMatchObject({ status: 1, stderr: expect.stringMatching(/^Line 2 .* 1 MiB.*\.\n$/) })
  expect((await reader.exited).stdout).toBe("first\n")
})

test("a payload with a newline is one line, and --json loses nothing", async () => {
  const { url } = await relay()
  const [plain, json] = await Promise.all([sub([url, "--count", "2"]), sub(["--json", "--count", "2", url])])
  const text = "\ufeffa\nb\u009b"
  const origin = await Effect.gen(function* () {
    const node = yield* Broadcast
    yield* node.publish(Buffer.from(text), { topic: "t" })
    yield* node.publish(latin1("\xff\n"))
    yield* node.flush
    return node.id
  }).pipe(Effect.provide(BroadcastLive), Effect.provide(WebSocketTransport.layer({ urls: [url] })), Effect.runPromise)
  await plain.exited
  expect(plain.bytes()).toEqual(Buffer.concat([Buffer.from("\ufeffa\\nb\u009b\n"), latin1("\xff\\n\n")]))
  const lines = (await json.exited).stdout.trimEnd().split("\n")
  expect(lines.map((line) => JSON.parse(line))).toEqual([
    { id: expect.any(String), origin, index: 0, topic: "t", text },
    { id: expect.any(String), origin, index: 1, base64: "/wo=" }
  ])
})

test("a terminal is shown control characters instead of obeying them", () => {
  const data = Buffer.from("\x1b[2J\r\n\u009b\u202e\té")
  expect(`${Format.terminal({ data } as never)}`).toBe("\\u001b[2J\\u000d\\n\\u009b\\u202e\té")
})

test("sub ends quietly when its reader has gone", async () => {
  const { url } = await relay()
  const reader = await sub([url])
  reader.child.stdout.destroy()
  await run(["pub", url], "a\n")
  expect(await reader.exited).toMatchObject({ status: 0, stderr: "connected\n" })
})

test("a subscriber hears only its topic, and only with the room's secret", async () => {
  const { url } = await relay()
  const secret = { FLOODMESH_SECRET: `fm1_${"s".repeat(43)}` }
  const reader = await sub([url, "--topic", "news", "--count", "1"], secret)
  await Promise.all([run(["pub", url, "--topic", "news"], "public\n"), run(["pub", url], "no topic\n", secret)])
  await run(["pub", url, "--topic", "news"], "private\nsurplus\n", secret)
  expect(await reader.exited).toMatchObject({ status: 0, stdout: "private\n" })
})
