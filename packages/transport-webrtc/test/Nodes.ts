/** Nodes that meet on a `MemoryNetwork`, in real time. */
import { Broadcast, type BroadcastEvent, type LinkHost, Transport } from "@floodmesh/core"
import { MemoryNetwork } from "@floodmesh/core/testing"
import { Effect, Layer, Logger, type Scope, Stream } from "effect"
import { vi } from "vitest"
import { WebRtcTransport, type WebRtcTransportOptions } from "../src/index.js"

export const NodeKey = Symbol.for("@floodmesh/core/Node")

export const run = <E>(test: Effect.Effect<void, E, Scope.Scope>) => Effect.runPromise(Effect.scoped(test))

export const eventually = (check: () => unknown) =>
  Effect.promise(() => vi.waitFor(check, { timeout: 30_000, interval: 5 }))

/** Gives a function that starts a node, linked in memory to the first. Without options it has no WebRTC. */
export const room = Effect.map(MemoryNetwork.make(), (network) => {
  let count = 0
  return Effect.fnUntraced(function* (options?: WebRtcTransportOptions) {
    const name = `${count++}`
    const logs: Array<string> = []
    const events: Array<BroadcastEvent> = []
    const logger = Logger.make(({ message }) => logs.push([message].flat().join(" ")))
    const transport = Transport.merge(network.transport(name), ...(options ? [WebRtcTransport.layer(options)] : []))
    const node = yield* Effect.flatMap(Layer.build(transport), (context) =>
      Effect.provide(Broadcast.make({ closeTimeout: 0 }), context)
    ).pipe(Effect.provide(Logger.replace(Logger.defaultLogger, logger)))
    yield* Effect.forkScoped(Stream.runForEach(node.events, (event) => Effect.sync(() => events.push(event))))
    if (name !== "0") yield* Effect.zipRight(network.connect(name, "0"), node.awaitPeers(1))
    const host: LinkHost = Reflect.get(node, NodeKey).links
    const direct = () => Effect.runSync(node.links).filter(({ address }) => address.startsWith("webrtc:"))
    return { ...node, host, logs, seen: events, direct }
  })
})
