/**
 * The suite expects the transport's link to be the only one, and WebRTC needs a way to signal. So each side signals
 * through a second node, and the links that come of that go to the suite's own host.
 */
import { Broadcast, Transport } from "@floodmesh/core"
import { MemoryNetwork, transportConformance } from "@floodmesh/core/testing"
import { Context, Effect, Layer } from "effect"
import { describe, it } from "vitest"
import { WebRtcTransport } from "../src/index.js"
import { loopback } from "./Loopback.js"
import { NodeKey } from "./Nodes.js"

describe.concurrent("WebRTC conformance", () => {
  const pair = (RTCPeerConnection: ReturnType<typeof loopback>) =>
    Effect.gen(function* () {
      const network = yield* MemoryNetwork.make()
      yield* network.connect("first", "second")
      const side = Effect.fnUntraced(function* (name: string) {
        const webRtc = Context.get(yield* Layer.build(WebRtcTransport.layer({ RTCPeerConnection })), Transport)
        const memory = yield* Layer.build(network.transport(name))
        return Transport.of({
          open: (host) =>
            Effect.provide(Broadcast.make({ room: host.room, closeTimeout: 0 }), memory).pipe(
              Effect.orDie,
              Effect.flatMap((node) => webRtc.open({ ...host, gaveUp: undefined, [NodeKey]: node[NodeKey] }))
            )
        })
      })
      return [Layer.scoped(Transport, side("first")), Layer.scoped(Transport, side("second"))] as const
    })

  for (const [i, { name }] of transportConformance(pair(loopback())).entries()) {
    it(name, async ({ expect }) => {
      const Connection = loopback()
      await Effect.runPromise(transportConformance(pair(Connection))[i].run)
      expect(Connection.open.size).toBe(0)
    })
  }
})
