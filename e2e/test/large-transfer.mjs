// Sends 50 MiB on one channel through a relay, with broadcasts on the same links, and prints what it saw as JSON.
import { createHash } from "node:crypto"
import { Broadcast, Channels, ChannelsLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Fiber, Stream } from "effect"

const MiB = 2 ** 20
const used = () => {
  gc()
  gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return (heapUsed + arrayBuffers) / MiB
}

const program = Effect.gen(function* () {
  const { url } = yield* WebSocketRelay.make({ port: 0 })
  const join = Effect.gen(function* () {
    const node = yield* Effect.provide(Broadcast.make(), WebSocketTransport.layer({ urls: [url] }))
    yield* node.awaitPeers(1)
    return { ...node, ...(yield* Effect.provideService(Effect.provide(Channels, ChannelsLive), Broadcast, node)) }
  })
  const [writer, reader] = [yield* join, yield* join]
  const hashes = [createHash("sha256"), createHash("sha256")]
  const memory = []
  let [read, mostOvertaken] = [0, 0]

  const requests = yield* reader.listen("file")
  const reading = yield* Effect.gen(function* () {
    const channel = yield* (yield* Effect.flatten(Stream.runHead(requests))).accept
    yield* Stream.runForEach(channel.read, (piece) =>
      Effect.sync(() => {
        hashes[1].update(piece)
        if (read >= (memory.length + 1) * 5 * MiB) memory.push(used())
        read += piece.length
      })
    )
  }).pipe(Effect.fork)

  // Each broadcast is sent when the last has arrived, and notes how much of the transfer arrived meanwhile.
  const broadcasts = yield* Stream.toPull(yield* reader.subscribe())
  const ping = Effect.gen(function* () {
    const before = read
    yield* Effect.zipRight(writer.publish(Uint8Array.of(1), { transient: true }), broadcasts)
    mostOvertaken = Math.max(mostOvertaken, read - before)
  })
  yield* Effect.fork(Effect.forever(ping))

  const channel = yield* writer.open(reader.id, "file")
  for (let i = 0; i < 50; i++) {
    const block = new Uint8Array(MiB).fill(i)
    hashes[0].update(block)
    yield* channel.write(block)
  }
  yield* Effect.zipRight(channel.end, Fiber.join(reading))
  yield* Effect.yieldNow()
  const [sent, got] = hashes.map((hash) => hash.digest("hex"))
  console.log(JSON.stringify({ read, intact: sent === got, memory, mostOvertaken }))
})

await Effect.runPromise(Effect.scoped(program))
