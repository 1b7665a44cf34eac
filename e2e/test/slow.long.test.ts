/** A message of 1 MiB takes longer than `linkTimeout` to cross a proxy that carries 1 Mbit/s. */
import { join } from "node:path"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { expect, it } from "vitest"
import { linked, until } from "../../packages/transport-ws/test/Nodes.js"
import { throttle } from "../../packages/transport-ws/test/Throttle.js"
import { describeInBrowser, servePage } from "./Browser.js"

const room = Effect.gen(function* () {
  const relay = yield* WebSocketRelay.make({ port: 0 })
  return { fast: yield* linked(relay.url), line: yield* throttle(relay.port, 125_000) }
})

it("a member publishes 1 MiB over a slow uplink, with no cut", () =>
  Effect.gen(function* () {
    const { fast, line } = yield* room
    const slow = yield* linked(line.url)
    yield* Effect.all([slow.say("x".repeat(2 ** 20)), slow.say("after"), slow.flush])
    yield* until(() => fast.heard.length === 2)
    expect([fast.heard.map(({ length }) => length), line.connections.length]).toEqual([[2 ** 20, 5], 1])
  }).pipe(Effect.scoped, Effect.runPromise))

describeInBrowser("a page on a slow downlink", (open) => {
  it("gets a message of 1 MiB and the line behind it, with no cut", async () => {
    const { page, errors } = await open(await servePage(join(import.meta.dirname, "pages/slow.ts")))
    await Effect.gen(function* () {
      const { fast, line } = yield* room
      const sizes = page.evaluate(`listen(${JSON.stringify(line.url)})`)
      yield* until(() => fast.heard.includes("here"))
      yield* Effect.all([fast.say("x".repeat(2 ** 20)), fast.say("after")])
      expect([yield* Effect.promise(() => sizes), line.connections.length, errors]).toEqual([[2 ** 20, 5], 1, []])
    }).pipe(Effect.scoped, Effect.runPromise)
  })
})
