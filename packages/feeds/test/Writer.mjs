// Appends until it is killed, and prints the index of each entry that was acknowledged.
import { writeSync } from "node:fs"
import { Broadcast } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Redacted } from "effect"
import { Feeds } from "../dist/index.js"

const [url, secret, folder] = process.argv.slice(2)

await Effect.gen(function* () {
  const feed = yield* (yield* Feeds).create("log")
  for (let i = yield* feed.length; i < 100_000; i++) writeSync(1, `${yield* feed.append(Buffer.from(`entry ${i}`))}\n`)
}).pipe(
  Effect.provide(Feeds.layer({ folder })),
  Effect.provide(Broadcast.layer({ secret: Redacted.make(secret) })),
  Effect.provide(WebSocketTransport.layer({ urls: [url] })),
  Effect.runPromise
)
