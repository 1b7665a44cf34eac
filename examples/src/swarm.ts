// Three members find each other by a room's name and secret. No server carries their messages.
import { createRequire } from "node:module"
import { Broadcast, generateSecret } from "@floodmesh/core"
import { HyperswarmTransport } from "@floodmesh/transport-hyperswarm"
import { Console, Context, Effect, Layer, Stream } from "effect"

// A small DHT on loopback stands in for the public one, which an app gets by leaving out `bootstrap`.
const testnet = await createRequire(import.meta.url)("hyperdht/testnet.js")(4)
const bootstrap = [`127.0.0.1:${testnet.bootstrap[0].port}`]

const member = Broadcast.layer({ room: "picnic", secret: generateSecret() }).pipe(
  Layer.provide(HyperswarmTransport.layer({ bootstrap })),
  Layer.fresh,
  Layer.build,
  Effect.map(Context.get(Broadcast))
)

await Effect.gen(function* () {
  const { ada, ...others } = yield* Effect.all({ ada: member, bob: member, eve: member })
  yield* ada.awaitPeers(2)
  yield* Console.log("ada has found the other two")
  for (const [name, node] of Object.entries(others)) {
    const messages = yield* node.subscribe({ topic: name })
    yield* ada.publish(Buffer.from(`hello, ${name}`), { topic: name })
    yield* Stream.runForEach(Stream.take(messages, 1), ({ data }) => Console.log(`${name} hears: ${Buffer.from(data)}`))
  }
  yield* ada.flush
}).pipe(Effect.scoped, Effect.runPromise)

await testnet.destroy()
