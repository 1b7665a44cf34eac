import { spawn } from "node:child_process"
import { once } from "node:events"
import { createRequire } from "node:module"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { expect, it } from "@effect/vitest"
import { Channels, generateSecret } from "@floodmesh/core"
import { Context, Effect, Fiber, Option, Redacted, Stream } from "effect"
import { closable, until } from "../../transport-ws/test/Nodes.js"
import { PROTOCOL } from "../src/Exchange.js"
import { type FeedKey, Feeds, type FeedsService } from "../src/index.js"
import { first, lengthAt, member, node, reason, relay, secret, temporary, texts, write } from "./Members.js"

const require = createRequire(import.meta.url)

/** Several round trips between two members, after which anything that was going to leak has. */
const exchange = (from: FeedsService, to: FeedsService) =>
  Effect.forEach(["x", "y", "z"], (name) => Effect.tap(write(from, name, name), ({ key }) => first(to, key, 1)))

it.scopedLive("a late member gets a feed from a restarted member that is not its writer, who is offline", () =>
  Effect.gen(function* () {
    const [url, folder] = [yield* relay, yield* temporary]
    const [writer, stopWriter] = yield* closable(member(url))
    const [keeper, stopKeeper] = yield* closable(member(url, { folder }))
    const large = "c".repeat(1_000_000)
    const { key } = yield* write(writer, "log", "a", "b", large)
    yield* until(() => keeper.held.includes(key))
    yield* first(keeper, key, 3)
    yield* Effect.all([stopWriter, stopKeeper])
    yield* member(url, { folder })
    const late = yield* member(url)
    yield* until(() => late.held.includes(key))
    expect(yield* first(late, key, 3)).toEqual(["a", "b", large])
  })
)

it.scopedLive("a live reader gets later entries, and one that is not live ends", () =>
  Effect.gen(function* () {
    const url = yield* relay
    const [a, b] = [yield* member(url), yield* member(url)]
    const feed = yield* write(a, "log", "0")
    yield* first(b, feed.key, 1)
    const reader = yield* Effect.fork(first(b, feed.key, 4))
    const appends = ["1", "", "3"].map((text) => feed.append(Buffer.from(text)))
    expect(yield* Effect.all(appends, { concurrency: 3 })).toEqual([1, 2, 3])
    expect(yield* Fiber.join(reader)).toEqual(["0", "1", "", "3"])
    expect(yield* texts((yield* b.get(feed.key)).read({ from: 2, live: false }))).toEqual(["", "3"])
  })
)

it.scopedLive("a feed that is not introduced is not served, even to a peer that knows its key and offers it", () =>
  Effect.gen(function* () {
    const url = yield* relay
    const hidden = new Set<FeedKey>()
    const a = yield* member(url, { introduce: (key) => Effect.succeed(!hidden.has(key)) })
    const { key } = yield* write(a, "hidden", "private")
    hidden.add(key)
    const b = yield* member(url)
    yield* exchange(a, b)
    expect(b.held).not.toContain(key)
    yield* b.get(key)
    yield* Effect.all([exchange(b, a), exchange(a, b)])
    expect(yield* lengthAt(b, key)).toBe(0)
  })
)

it.scopedLive("a plain hypercore that offers a key to get its feed is given nothing", () =>
  Effect.gen(function* () {
    const url = yield* relay
    const a = yield* member(url, { introduce: () => false })
    const { key } = yield* write(a, "hidden", "private")
    const store = new (require("corestore"))(yield* temporary)
    yield* Effect.addFinalizer(() => Effect.promise(() => store.close()))
    const wanted = store.get({ key })
    wanted.download({ start: 0, end: -1 })
    const own = store.get({ name: "own" })
    yield* Effect.promise(() => own.ready())
    const channels = Context.get(yield* node(url, secret), Channels)
    const channel = yield* channels.open(a.id, PROTOCOL)
    const stream = store.replicate(true).on("error", () => {})
    const lane = stream.noiseStream.userData.createChannel({ protocol: PROTOCOL, messages: [{}] })
    lane.open()
    for (const core of [wanted, own]) lane.messages[0].send(core.key)
    yield* Effect.forkScoped(Stream.runForEach(channel.read, (data) => Effect.sync(() => stream.write(data))))
    stream.on("data", (data: Uint8Array) => Effect.runFork(Effect.ignore(channel.write(data))))
    yield* until(() => wanted.peers[0]?.remoteLength === 1)
    for (let count = 1; count <= 5; count++) {
      yield* Effect.promise(() => own.append("entry"))
      yield* first(a, own.key.toString("hex"), count)
    }
    expect([wanted.length, wanted.contiguousLength]).toEqual([0, 0])
  })
)

it.scopedLive("a feed that is refused, or whose rule throws, is neither held nor downloaded", () =>
  Effect.gen(function* () {
    const url = yield* relay
    const a = yield* member(url)
    const [refused, thrown] = [yield* write(a, "refused", "no"), yield* write(a, "thrown", "no")]
    const accept = (key: FeedKey, peer: string) => {
      if (key === thrown.key) throw new Error("a broken rule")
      return peer === a.id && key !== refused.key
    }
    const b = yield* member(url, { accept, introduce: () => false })
    yield* b.get(thrown.key)
    yield* exchange(a, b)
    expect(b.held).not.toContain(refused.key)
    expect(yield* lengthAt(b, thrown.key)).toBe(0)
  })
)

it.scopedLive("a peer without the room's secret gets no feed", () =>
  Effect.gen(function* () {
    const url = yield* relay
    const [a, stranger] = [yield* member(url), yield* member(url, {}, generateSecret())]
    const { key } = yield* write(a, "log", "a")
    yield* stranger.get(key)
    yield* exchange(a, yield* member(url))
    expect([stranger.held, yield* lengthAt(stranger, key)]).toEqual([[key], 0])
    const open = Effect.provide(Feeds.make({ folder: yield* temporary }), yield* node(url))
    expect(yield* reason(open)).toBe("not-private")
  })
)

it.scopedLive("a channel that was refused or has ended is opened again", () =>
  Effect.gen(function* () {
    const [url, folder] = [yield* relay, yield* temporary]
    const a = yield* member(url)
    const context = yield* node(url, secret)
    const refuse = Effect.flatMap(Context.get(context, Channels).listen(PROTOCOL), Stream.runHead)
    yield* Effect.scoped(Effect.flatMap(refuse, (request) => Option.getOrThrow(request).refuse()))
    for (const count of [1, 2, 3]) {
      const { key } = yield* write(a, "log", "entry")
      const got = Effect.flatMap(Feeds.make({ folder }), (b) => first(b, key, count))
      expect(yield* Effect.provide(Effect.scoped(got), context)).toHaveLength(count)
    }
  })
)

it.scopedLive("after SIGKILL and a restart from the same folder, every acknowledged append is there", () =>
  Effect.gen(function* () {
    const [url, folder] = [yield* relay, yield* temporary]
    const acknowledged: Array<number> = []
    for (const count of [1, 200]) {
      const args = [join(import.meta.dirname, "Writer.mjs"), url, Redacted.value(secret), folder]
      const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"], timeout: 60_000 })
      const goal = acknowledged.length + count
      createInterface(child.stdout).on("line", (line) => acknowledged.push(+line) >= goal && child.kill("SIGKILL"))
      expect(yield* Effect.promise(() => once(child, "close"))).toEqual([null, "SIGKILL"])
    }
    const feed = yield* (yield* member(url, { folder })).create("log")
    const entries = yield* texts(feed.read({ live: false }))
    expect(acknowledged.map((index) => entries[index])).toEqual(acknowledged.map((index) => `entry ${index}`))
    expect(new Set(acknowledged).size).toBe(acknowledged.length)
    expect(yield* feed.append(Buffer.from("more"))).toBe(entries.length)
  })
)

it.scopedLive("limits, bad arguments, a folder in use and a closed scope each have their reason", () =>
  Effect.gen(function* () {
    const [url, folder] = [yield* relay, yield* temporary]
    const [a, stop] = yield* closable(member(url, { folder, maxFeeds: 1 }))
    const feed = yield* write(a, "log", "a")
    expect((yield* a.create("log")).key).toBe(feed.key)
    expect(yield* reason(a.create("another"))).toBe("limit")
    expect(yield* reason(a.get("ab".repeat(32) as FeedKey))).toBe("limit")
    expect(yield* reason(feed.append(new Uint8Array(16 << 20)))).toBe("limit")
    expect(yield* reason(a.get("ab" as FeedKey))).toBe("invalid")
    expect(yield* reason(a.create(""))).toBe("invalid")
    expect(yield* reason(texts(feed.read({ from: -1 })))).toBe("invalid")
    expect(yield* reason(member(url, { maxFeeds: 0 }))).toBe("invalid")
    const reader = yield* Effect.fork(reason(texts(feed.read())))
    expect(yield* reason(member(url, { folder }))).toBe("storage")
    yield* stop
    expect(yield* Fiber.join(reader)).toBe("closed")
    expect(yield* reason(feed.append(Buffer.from("late")))).toBe("closed")
  })
)
