/** Finds a service by its record, and calls it two hops away: caller - relay - server. */
import { Rpc, RpcClient, RpcGroup, RpcServer } from "@effect/rpc"
import { Broadcast, BroadcastLive, Service } from "@floodmesh/core"
import { MeshRpc } from "@floodmesh/core/rpc"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Console, Effect, Layer, Schema, Stream } from "effect"

const Greeter = Service.make("greeter", 1, Schema.Struct({ language: Schema.String }))

class Greetings extends RpcGroup.make(
  Rpc.make("Greet", { payload: { name: Schema.String }, success: Schema.String }),
  Rpc.make("Count", { payload: { to: Schema.Int }, success: Schema.Int, stream: true })
) {}

const handlers = Greetings.toLayer({
  Greet: ({ name }) => Effect.map(MeshRpc.caller, (caller) => `Bonjour, ${name} (${caller})`),
  Count: ({ to }) => Stream.range(1, to)
})

// The record comes last, so that whoever finds it can call at once.
const server = Layer.scopedDiscard(Greeter.advertise({ language: "fr" })).pipe(
  Layer.provide(RpcServer.layer(Greetings)),
  Layer.provide([handlers, MeshRpc.layerProtocolServer()])
)

const calls = Effect.gen(function* () {
  const client = yield* RpcClient.make(Greetings)
  yield* Console.log(yield* client.Greet({ name: "caller" }))
  yield* Stream.runForEach(client.Count({ to: 3 }), Console.log)
}).pipe(Effect.scoped)

const caller = Effect.gen(function* () {
  const { peer } = yield* Greeter.first({ language: "fr" })
  const { id } = yield* Broadcast
  yield* Console.log(`${id} found a greeter at ${peer}`)
  yield* Effect.provide(calls, MeshRpc.layerProtocolClient(peer))
})

await Effect.gen(function* () {
  const { url } = yield* WebSocketRelay.make({ port: 0 })
  const node = Layer.fresh(Layer.provide(BroadcastLive, WebSocketTransport.layer({ urls: [url] })))
  yield* Layer.build(Layer.provide(server, node))
  yield* Effect.provide(caller, node)
}).pipe(Effect.scoped, Effect.runPromise)
