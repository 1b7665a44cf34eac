import { expect, it } from "@effect/vitest"
import { Effect, Logger, LogLevel } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { client, linked, until } from "./Nodes.js"

for (const [limit, sentence] of [
  ["maxLinks", "limit of 1 links"],
  ["maxRooms", "limit of 1 rooms"]
]) {
  it.scopedLive(`a relay at ${limit} turns the next client away with the reason, and not for good`, () =>
    Effect.gen(function* () {
      const { url } = yield* WebSocketRelay.make({ port: 0, [limit]: 1 })
      const first = yield* linked(`${url}/one`)
      const second = yield* client(`${url}/two`)
      yield* until(() => second.saw("LinkFailed").length > 0)
      expect(second.saw("LinkFailed")[0]).toMatchObject({ reason: expect.stringContaining(sentence), permanent: false })
      expect(first.saw("LinkDown")).toEqual([])
    })
  )
}

it.scopedLive("beyond maxTotalStateBytes the room that takes the most is closed, and no other", () =>
  Effect.gen(function* () {
    const { url } = yield* WebSocketRelay.make({ port: 0, maxTotalStateBytes: 50_000 })
    const quiet = yield* linked(`${url}/quiet`)
    const greedy = yield* linked(`${url}/greedy`)
    for (let i = 0; i < 200; i++) yield* greedy.publish(Uint8Array.of(), { seqno: Uint8Array.of(i) })
    yield* until(() => greedy.saw("LinkDown").length > 0)
    expect(greedy.saw("LinkDown")[0].reason).toContain("maxTotalStateBytes")
    expect(quiet.saw("LinkDown")).toEqual([])
  }).pipe(Logger.withMinimumLogLevel(LogLevel.Error))
)
