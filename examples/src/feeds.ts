// Two members write a feed each. A third joins after one of them has left, and reads both.
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Broadcast, generateSecret } from "@floodmesh/core"
import { Feeds, type FeedsService } from "@floodmesh/feeds"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Console, Context, Effect, Layer, Stream } from "effect"

const write = (feeds: FeedsService, lines: ReadonlyArray<string>) =>
  Effect.tap(feeds.create("notes"), (feed) => Effect.forEach(lines, (line) => feed.append(Buffer.from(line))))

/** Waits for two feeds, and prints the two entries of each. */
const readBoth = (name: string, feeds: FeedsService) =>
  Stream.runForEach(Stream.take(feeds.all, 2), (feed) =>
    Stream.runForEach(Stream.take(feed.read(), 2), ({ index, data }) =>
      Console.log(`${name} reads ${feed.key.slice(0, 8)}[${index}]: ${Buffer.from(data)}`)
    )
  )

const program = Effect.gen(function* () {
  const root = yield* Effect.acquireRelease(
    Effect.sync(() => mkdtempSync(join(tmpdir(), "floodmesh-feeds-"))),
    (folder) => Effect.sync(() => rmSync(folder, { recursive: true }))
  )
  const { url } = yield* WebSocketRelay.make({ port: 0 })
  const secret = generateSecret()
  const member = (name: string) =>
    Feeds.layer({ folder: join(root, name) }).pipe(
      Layer.provide(Broadcast.layer({ secret })),
      Layer.provide(WebSocketTransport.layer({ urls: [`${url}/notes`] })),
      Layer.build,
      Effect.map(Context.get(Feeds))
    )

  const first = yield* member("first")
  yield* write(first, ["buy flour", "bake bread"])
  yield* Effect.scoped(
    Effect.gen(function* () {
      yield* write(yield* member("second"), ["pick plums", "make jam"])
      yield* readBoth("first", first)
    })
  )
  yield* Console.log("second has left, and third joins")
  yield* readBoth("third", yield* member("third"))
})

await Effect.runPromise(Effect.scoped(program))
