import { BroadcastLive, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import { runForGood } from "../harness/Nodes.js"
import type { Contender } from "./Contender.js"

const Person = Schema.Struct({ name: Schema.String, typing: Schema.Boolean })

export const floodmesh: Contender = {
  serve: async () => (await runForGood(WebSocketRelay.make({ port: 0 }))).port,
  join: async (url) => {
    const transport = WebSocketTransport.layer({ urls: [url] })
    const context = await runForGood(
      Layer.build(PresenceLive.pipe(Layer.provide(BroadcastLive), Layer.provide(transport)))
    )
    const people = Context.get(context, Presence).state(Person)
    return {
      set: (state) => Effect.runPromise(people.set(state)),
      roster: () => Effect.runSync(people.online).flatMap(({ state }) => state ?? [])
    }
  }
}
