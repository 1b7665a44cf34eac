import { Broadcast, type BroadcastOptions } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { listen, publisher, runForGood } from "../harness/Nodes.js"
import type { Contender } from "./Contender.js"

export const floodmesh = (options: BroadcastOptions, ofClients: BroadcastOptions = options): Contender => ({
  serve: async () => (await runForGood(WebSocketRelay.make({ ...options, port: 0 }))).url,
  join: (url, receive) =>
    Effect.gen(function* () {
      const transport = yield* Layer.build(WebSocketTransport.layer({ urls: [url] }))
      const node = yield* Effect.provide(Broadcast.make(ofClients), transport)
      yield* listen(node, receive)
      yield* node.awaitPeers(1)
      return publisher(node)
    }).pipe(runForGood)
})
