import { Broadcast, type BroadcastOptions, type BroadcastService } from "@floodmesh/core"
import { WebSocketServer } from "@floodmesh/transport-ws/server"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { listen, publisher, runForGood } from "../harness/Nodes.js"
import { type Contender, degreeOf } from "./Contender.js"

export const floodmesh =
  (options: BroadcastOptions): Contender =>
  (topology, receive) =>
    Effect.gen(function* () {
      const nodes: Array<BroadcastService> = []
      const addresses: Array<string> = []
      for (const [i, dials] of topology.entries()) {
        const urls = dials.flatMap((other) => addresses[other] ?? [])
        const context = yield* Layer.build(WebSocketServer.layer({ port: 0, urls }))
        const node = yield* Effect.provide(Broadcast.make(options), context)
        yield* listen(node, (data) => receive(i, data))
        addresses.push(Context.get(context, WebSocketServer).url)
        nodes.push(node)
      }
      yield* Effect.forEach(nodes, (node, i) => node.awaitPeers(degreeOf(topology, i)))
      return nodes.map(publisher)
    }).pipe(runForGood)
