// Runs `count` nodes on the swarm, from the first line of stdin to its end. Each later line is published by the first.
// It prints a line of JSON for each message, and for each change of a node's links.
import { createInterface } from "node:readline"
import { Broadcast } from "@floodmesh/core"
import { HyperswarmTransport } from "@floodmesh/transport-hyperswarm"
import { Context, Effect, Layer, Stream } from "effect"

const { bootstrap, count = 1 } = JSON.parse(process.argv[2])
const print = (value) => Effect.sync(() => console.log(JSON.stringify(value)))

const start = Effect.gen(function* () {
  const layer = Layer.provide(Broadcast.layer({ room: "lobby" }), HyperswarmTransport.layer({ bootstrap }))
  const node = Context.get(yield* Layer.build(layer), Broadcast)
  const messages = yield* node.subscribe()
  yield* Effect.forkScoped(Stream.runForEach(messages, ({ data }) => print({ text: Buffer.from(data).toString() })))
  yield* Effect.forkScoped(Stream.runForEach(node.links.changes, (links) => print({ links })))
  return node
})

const lines = createInterface(process.stdin)[Symbol.asyncIterator]()
console.log("{}")
await lines.next()

await Effect.gen(function* () {
  const [first] = yield* Effect.replicateEffect(start, count)
  yield* Stream.runForEach(Stream.fromAsyncIterable(lines, String), (line) => first.publish(Buffer.from(line)))
}).pipe(Effect.scoped, Effect.runPromise)
