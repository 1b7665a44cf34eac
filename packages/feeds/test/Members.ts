/** Members with feeds, on a real relay. */
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Broadcast, ChannelsLive, generateSecret } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Context, Effect, Layer, type Redacted, Stream } from "effect"
import { type Feed, type FeedKey, Feeds, type FeedsOptions, type FeedsService } from "../src/index.js"

export const secret = generateSecret()
export const relay = Effect.map(WebSocketRelay.make({ port: 0 }), ({ url }) => `${url}/room`)
export const temporary = Effect.acquireRelease(
  Effect.sync(() => mkdtempSync(join(tmpdir(), "feeds-"))),
  (folder) => Effect.sync(() => rmSync(folder, { recursive: true }))
)
export const node = (url: string, secret?: Redacted.Redacted<string>) =>
  Layer.build(
    ChannelsLive.pipe(
      Layer.provideMerge(Broadcast.layer({ secret, closeTimeout: 0 })),
      Layer.provide(WebSocketTransport.layer({ urls: [url] }))
    )
  )
export const member = (url: string, options: Partial<FeedsOptions> = {}, its = secret) =>
  Effect.gen(function* () {
    const folder = options.folder ?? (yield* temporary)
    const context = yield* node(url, its)
    const feeds = yield* Effect.provide(Feeds.make({ ...options, folder }), context)
    const held: Array<FeedKey> = []
    yield* Effect.forkScoped(Stream.runForEach(feeds.all, ({ key }) => Effect.sync(() => held.push(key))))
    return { ...feeds, held, id: Context.get(context, Broadcast).id }
  })
export const write = (feeds: FeedsService, name: string, ...texts: Array<string>) =>
  Effect.tap(feeds.create(name), (feed) => Effect.forEach(texts, (text) => feed.append(Buffer.from(text))))
export const texts = (entries: ReturnType<Feed["read"]>) =>
  Effect.map(Stream.runCollect(entries), (all) => Array.from(all, ({ data }) => Buffer.from(data).toString()))
export const first = (feeds: FeedsService, key: FeedKey, count: number) =>
  Effect.flatMap(feeds.get(key), (feed) => texts(Stream.take(feed.read(), count)))
export const lengthAt = (feeds: FeedsService, key: FeedKey) => Effect.flatMap(feeds.get(key), (feed) => feed.length)
export const reason = <A, R>(effect: Effect.Effect<A, { reason: string }, R>) =>
  Effect.map(Effect.flip(effect), (error) => error.reason)
