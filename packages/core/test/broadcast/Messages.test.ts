import { expect, it } from "@effect/vitest"
import { Effect, Schema, TestClock } from "effect"
import { Topic } from "../../src/index.js"
import { bytes, mesh, record, settle, text } from "../Mesh.js"

it.scoped("a message arrives as publish returned it, from the neighbour that handed it over", () =>
  Effect.gen(function* () {
    const { a, b, c } = (yield* mesh("abc")).nodes
    const sent = [yield* a.publish(bytes("same")), yield* a.publish(bytes("same")), yield* a.publish(bytes(""))]
    yield* settle
    expect(c.received).toEqual(sent.map((message) => ({ ...message, from: b.id })))
    expect(sent).toMatchObject([0, 1, 2].map((index) => ({ index, origin: a.id, verified: true, ttl: undefined })))
    expect(new Set(sent.map((message) => message.id)).size).toBe(3)
  })
)

it.scoped("changing the bytes after publish changes nothing that is sent", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const data = bytes("hi")
    const message = yield* a.publish(data)
    data.fill(0)
    message.data.fill(0)
    yield* settle
    expect(b.texts()).toEqual(["hi"])
  })
)

it.scoped("own messages are left out unless asked for, and then come once, from that point on", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("abca")).nodes
    yield* a.publish(bytes("earlier"))
    const all = yield* record(yield* a.subscribe({ own: true }))
    yield* a.publish(bytes("mine"))
    yield* b.publish(bytes("theirs"))
    yield* settle
    expect([all.map(text), a.texts()]).toEqual([["mine", "theirs"], ["theirs"]])
  })
)

it.scoped("a topic's subscriber gets that topic only, across a node that does not follow it", () =>
  Effect.gen(function* () {
    const { a, c } = (yield* mesh("abc")).nodes
    const news = yield* record(yield* c.subscribe({ topic: "news" }))
    const topics = ["news", undefined, "newsroom", "news"]
    for (const [i, topic] of topics.entries()) yield* a.publish(bytes(`${i}`), { topic })
    yield* settle
    expect(news.map(text)).toEqual(["0", "3"])
    expect(c.received.map((message) => message.topic)).toEqual(topics)
  })
)

it.scoped("a typed topic carries values, and refuses or reports what does not fit", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const topic = Topic.make("score", Schema.Struct({ points: Schema.Int, at: Schema.Date }))
    const scores = yield* record(yield* b.provide(topic.subscribe()))
    const score = { points: 3, at: new Date(0) }
    const error = yield* Effect.flip(a.provide(topic.publish({ ...score, points: 0.5 })))
    for (const misfit of ["{", '{"points":"3"}']) yield* a.publish(bytes(misfit), { topic: "score" })
    yield* a.provide(topic.publish(score))
    yield* settle
    expect(error._tag).toBe("InvalidMessage")
    expect(scores.map((message) => message.data)).toEqual([score])
    expect(b.eventsOf("Dropped")).toMatchObject(Array(2).fill({ reason: "invalid", peer: a.id }))
  })
)

it.scoped("a custom seqno arrives unchanged, and names one message of its origin", () =>
  Effect.gen(function* () {
    const { a, b, c } = (yield* mesh("abc")).nodes
    const seqno = Uint8Array.of(1, 2, 3, 4)
    yield* a.publish(bytes("first"), { seqno })
    yield* a.publish(bytes("again"), { seqno })
    yield* settle
    yield* b.publish(bytes("another origin"), { seqno })
    yield* settle
    expect(c.texts()).toEqual(["first", "another origin"])
    expect(c.received[0]).toMatchObject({ seqno, index: undefined })
  })
)

it.scoped.each([
  { ttl: 0, seen: [[0], [], [], []] },
  { ttl: 2, seen: [[2], [1], [0], []] }
])("a ttl of $ttl reaches one hop more, and receivers see what is left", ({ ttl, seen }) =>
  Effect.gen(function* () {
    const { a, ...others } = (yield* mesh("abcde")).nodes
    yield* a.publish(bytes("hi"), { ttl })
    yield* settle
    expect(Object.values(others).map((node) => node.received.map((message) => message.ttl))).toEqual(seen)
  })
)

it.scoped("a node's ttl holds for the messages that name none", () =>
  Effect.gen(function* () {
    const { a, b, c } = (yield* mesh("abc", { ttl: 0 })).nodes
    yield* a.publish(bytes("near"))
    yield* a.publish(bytes("far"), { ttl: 1 })
    yield* settle
    expect([b.texts(), c.texts()]).toEqual([["near", "far"], ["far"]])
  })
)

//  a - b - c - d     a - c is slow
//   \_____/
it.scoped("a copy that comes first by a long path does not stop a later one from going further", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("abcd ac")
    yield* network.connect("a", "c", { delay: 100 })
    yield* nodes.a.publish(bytes("hi"), { ttl: 1 })
    yield* settle
    expect([nodes.c.texts(), nodes.d.texts()]).toEqual([["hi"], []])
    yield* TestClock.adjust(100)
    expect([nodes.c.texts(), nodes.d.texts()]).toEqual([["hi"], ["hi"]])
  })
)

it.scoped("transient and hop-limited messages leave no hole in the index of the others", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    for (const options of [{}, { transient: true }, { ttl: 3 }, { seqno: bytes("id") }, {}]) {
      yield* a.publish(bytes("hi"), options)
    }
    yield* settle
    expect(b.received.map((message) => message.index)).toEqual([0, 0, 0, undefined, 1])
  })
)

it.scoped("events tell of links going up and down, also to a reader that comes late", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    yield* b.stop
    yield* settle
    const late = yield* record(a.events)
    yield* settle
    expect(a.reported).toEqual([
      { _tag: "LinkUp", peer: b.id, address: "memory:b" },
      {
        _tag: "LinkDown",
        permanent: false,
        peer: b.id,
        address: "memory:b",
        reason: expect.stringContaining("closing")
      }
    ])
    expect(late).toEqual(a.reported)
  })
)

it.scoped("the cache says how many entries it had to forget early, and forgets the oldest", () =>
  Effect.gen(function* () {
    const { network, start, nodes } = yield* mesh("a")
    const b = yield* start("b", { maxSize: 10 })
    yield* network.connect("a", "b")
    const say = (id: number) => nodes.a.publish(bytes(`${id}`), { seqno: Uint8Array.of(id) })
    for (let id = 0; id < 15; id++) yield* say(id)
    yield* settle
    expect(b.eventsOf("CacheEvicted").reduce((sum, { count }) => sum + count, 0)).toBe(5)
    for (const id of [14, 0]) yield* say(id)
    yield* settle
    expect(b.texts().slice(15)).toEqual(["0"])
  })
)

it.scoped("on a complete graph of 4 with maxSize 1,000, a burst of 10,000 makes 30,000 deliveries", () =>
  Effect.gen(function* () {
    const { nodes } = yield* mesh("abcda ac bd", { maxSize: 1000 })
    for (let i = 0; i < 10_000; i++) yield* nodes.a.publish(bytes(`${i}`))
    yield* TestClock.adjust(1000)
    expect(Object.values(nodes).map((node) => node.received.length)).toEqual([0, 10_000, 10_000, 10_000])
    expect(Object.values(nodes).flatMap((node) => node.eventsOf("CacheEvicted"))).toEqual([])
  })
)
