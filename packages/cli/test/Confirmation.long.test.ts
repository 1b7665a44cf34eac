import { Effect } from "effect"
import { expect, test, vi } from "vitest"
import { proxy } from "../../transport-ws/test/Proxy.js"
import { relay, run, start, sub } from "./Cli.js"

test.each([100_000, 2 ** 20])("pub fails when the relay refuses a line of %i bytes", async (length) => {
  const { url } = await relay(["--limit", "maxMessageBytes=64KiB"])
  const stderr = expect.stringMatching(/^Not every line was taken: .*\.\n$/)
  expect(await run(["pub", url], `${"x".repeat(length)}\n`)).toMatchObject({ status: 1, stderr })
})

test("pub outlives a link that swallows its last line, and exits 0 once the next link has confirmed it", () =>
  Effect.gen(function* () {
    const { url, port } = yield* Effect.promise(() => relay())
    const cable = yield* proxy(Number(port))
    yield* Effect.promise(async () => {
      const reader = await sub([url, "--count", "2"])
      const writer = start(["pub", cable.url, "--timeout", "100"])
      writer.child.stdin.write("first\n")
      await reader.until(() => reader.stdout() === "first\n")

      cable.target = undefined
      cable.blackHole()
      const last = "x".repeat(1000)
      writer.child.stdin.end(`${last}\n`)
      await vi.waitUntil(() => cable.swallowed > last.length, 60_000)
      cable.cut()
      await vi.waitUntil(() => cable.turnedAway > 0, 60_000)
      expect([writer.child.exitCode, reader.stdout()]).toEqual([null, "first\n"])

      cable.target = Number(port)
      expect(await writer.exited).toEqual({ status: 0, stdout: "", stderr: "" })
      expect((await reader.exited).stdout).toBe(`first\n${last}\n`)
    })
  }).pipe(Effect.scoped, Effect.runPromise))
