import { Broadcast, type BroadcastOptions, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import { runForGood } from "../harness/Nodes.js"
import type { Join } from "./Contender.js"

const Cursor = Schema.Struct({ name: Schema.String, x: Schema.Number, y: Schema.Number })

export const joinFloodmesh =
  (options: BroadcastOptions): Join =>
  (url, moved) =>
    Effect.gen(function* () {
      const node = Layer.provide(Broadcast.layer(options), WebSocketTransport.layer({ urls: [url] }))
      const presence = Context.get(yield* Layer.build(Layer.provide(PresenceLive, node)), Presence)
      const cursors = presence.state(Cursor)
      yield* Stream.runForEachChunk(cursors.events, (events) =>
        Effect.sync(() => {
          for (const event of events) {
            if (event._tag === "Changed" && !event.peer.self && event.peer.state) moved(event.peer.state)
          }
        })
      ).pipe(Effect.forkScoped)
      yield* presence.ready
      return (cursor: typeof Cursor.Type) => Effect.runSync(cursors.set(cursor))
    }).pipe(runForGood)
