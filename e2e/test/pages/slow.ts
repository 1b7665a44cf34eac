import { Broadcast, BroadcastLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

/** Says that it is there, and gives the sizes of the next two messages. */
const listen = (url: string) =>
  Effect.gen(function* () {
    const broadcast = yield* Broadcast
    const messages = yield* broadcast.subscribe({ ordered: true })
    yield* broadcast.publish(new TextEncoder().encode("here"))
    return [...(yield* Stream.runCollect(Stream.take(messages, 2)))].map(({ data }) => data.length)
  }).pipe(
    Effect.scoped,
    Effect.provide(BroadcastLive),
    Effect.provide(WebSocketTransport.layer({ urls: [url] })),
    Effect.runPromise
  )

Object.assign(globalThis, { listen })
