/** Both ends of a meeting in one room. It runs in a page and in Node. */
import { Broadcast, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"

export const member = (url: string, secret: string | undefined) =>
  PresenceLive.pipe(
    Layer.provideMerge(Broadcast.layer({ secret: secret === undefined ? undefined : Redacted.make(secret) })),
    Layer.provide(WebSocketTransport.layer({ urls: [url] }))
  )

/** Shows `name` as its state, greets the first other peer that has one, and reports that peer and its greeting. */
export const meet = (name: string) =>
  Effect.gen(function* () {
    const broadcast = yield* Broadcast
    const state = (yield* Presence).state(Schema.String)
    const messages = yield* broadcast.subscribe()
    yield* state.set(name)
    const others = Stream.mapConcat(state.online.changes, (peers) => peers.slice(1).filter(({ state }) => state))
    const other = yield* Effect.flatten(Stream.runHead(others))
    yield* broadcast.publish(new TextEncoder().encode(`hello from ${name}`))
    const { origin, verified, data } = yield* Effect.flatten(Stream.runHead(messages))
    return {
      id: broadcast.id,
      saw: { id: other.id, state: other.state },
      heard: { origin, verified, text: new TextDecoder().decode(data) }
    }
  }).pipe(Effect.scoped)
