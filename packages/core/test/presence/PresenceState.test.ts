import { expect, it } from "@effect/vitest"
import { Effect, Schema, TestClock } from "effect"
import { settle } from "../Mesh.js"
import { room } from "./Room.js"

/** The default `stateInterval`. */
const interval = TestClock.adjust(50)

it.scoped("set replaces the state and merge replaces only its fields, locally at once", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR bR")
    yield* a.people.merge({ x: 1 })
    expect(yield* a.stateOf(a)).toEqual({ name: "a", x: 1 })
    yield* interval
    expect(yield* b.stateOf(a)).toEqual({ name: "a", x: 1 })
    yield* a.people.set({ name: "z" })
    yield* interval
    expect(yield* b.stateOf(a)).toEqual({ name: "z" })
  })
)

it.scoped("concurrent merges lose no field", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("ab")
    yield* Effect.all([a.people.merge({ x: 1 }), a.people.merge({ name: "z" })], { concurrency: 2 })
    yield* interval
    expect(yield* b.stateOf(a)).toEqual({ name: "z", x: 1 })
  })
)

it.scoped("state travels in the schema's encoded form and is read as its values", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("ab")
    class Seen extends Schema.Class<Seen>("Seen")({ at: Schema.Date, count: Schema.BigInt }) {}
    yield* a.presence.state(Seen).set(new Seen({ at: new Date(0), count: 1n }))
    yield* a.presence.state(Seen).merge({ count: 2n })
    yield* interval
    expect((yield* b.presence.online)[1].state).toEqual({ at: "1970-01-01T00:00:00.000Z", count: "2" })
    expect((yield* b.presence.state(Seen).online)[1].state).toStrictEqual(new Seen({ at: new Date(0), count: 2n }))
  })
)

it.scoped("of fast changes others get the first at once, then the latest every stateInterval", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR bR", { stateInterval: 100 })
    yield* TestClock.adjust(100)
    for (let x = 0; x < 25; x++) {
      yield* a.people.merge({ x })
      yield* TestClock.adjust(10)
    }
    yield* TestClock.adjust(1000)
    expect(b.take().map(({ peer }) => peer.state.x)).toEqual([0, 9, 19, 24])
  })
)

it.scoped("the same state again is no change, and a change leaves other peers the same objects", () =>
  Effect.gen(function* () {
    const { a, b, c } = yield* room("abc")
    const before = yield* a.people.online
    yield* b.people.set({ name: "b" })
    yield* c.people.merge({ x: 1 })
    yield* interval
    expect([a.news(), b.news()]).toEqual([["Changed c"], ["Changed c"]])
    const after = yield* a.people.online
    expect(after.filter((peer) => !before.includes(peer)).map(({ id }) => id)).toEqual([c.id])
  })
)

it.scoped("state that fails the schema affects that peer alone, and is reported once as printable text", () =>
  Effect.gen(function* () {
    const { a, b, c } = yield* room("abc")
    yield* b.presence.state(Schema.Unknown).set({ name: ["\x1b[2J\u009b\u202e"] })
    yield* interval
    yield* b.presence.join("#x")
    yield* c.people.merge({ x: 1 })
    yield* interval
    expect(yield* a.people.online).toContainEqual({ id: b.id, self: false, state: undefined, topics: ["#x"] })
    expect(yield* a.stateOf(c)).toEqual({ name: "c", x: 1 })
    yield* settle
    expect(a.eventsOf("Dropped")).toMatchObject([
      { reason: "invalid", peer: b.id, detail: expect.stringMatching(/^The state of .*name\P{C}*$/u) }
    ])
    yield* b.people.set({ name: "b again" })
    yield* interval
    expect(yield* a.stateOf(b)).toEqual({ name: "b again" })
  })
)

it.scoped("a peer's typed state stays the same object when only its topics change", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("ab")
    const before = yield* a.stateOf(b)
    yield* b.presence.join("#x")
    yield* settle
    expect(a.news()).toEqual(["Changed b"])
    expect(yield* a.stateOf(b)).toBe(before)
  })
)

it.scoped("own state that fails the schema, or is no JSON, is refused and the last one stays", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("ab")
    const loop = { loop: {} }
    loop.loop = loop
    const refused = [
      a.people.merge({ x: "far" }),
      a.people.set({ x: 1 }),
      a.presence.state(Schema.Unknown).set(loop),
      a.presence.state(Schema.Unknown).set({ big: 1n })
    ]
    for (const change of refused) expect(yield* Effect.flip(change)).toMatchObject({ _tag: "InvalidMessage" })
    yield* interval
    expect([yield* a.stateOf(a), yield* b.stateOf(a)]).toEqual([{ name: "a" }, { name: "a" }])
  })
)

it.scoped("state of 16 KiB arrives, and one byte more is refused with the limit named", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR bR")
    const name = `${"é".repeat(8186)}.`
    expect(Buffer.byteLength(JSON.stringify({ name }))).toBe(16_384)
    yield* a.people.set({ name })
    for (const change of [a.people.set({ name: `${name}.` }), a.people.merge({ x: 1 })]) {
      expect(yield* Effect.flip(change)).toMatchObject({
        _tag: "LimitExceeded",
        limit: "state size",
        max: 16_384,
        message: expect.stringContaining("16384")
      })
    }
    yield* interval
    expect(yield* b.stateOf(a)).toEqual({ name })
  })
)

it.scoped("records beyond maxPresenceBytes are dropped with the limit named, and known peers still leave", () =>
  Effect.gen(function* () {
    const { network, start, b } = yield* room("bR")
    const a = yield* start("a", { maxPresenceBytes: 20_000 })
    yield* network.connect("a", "R")
    yield* settle
    for (const name of "cdef") {
      yield* (yield* start(name)).people.set({ name: name.repeat(8000) })
      yield* network.connect(name, "R")
      yield* settle
    }
    expect(a.eventsOf("Dropped")[0]).toMatchObject({
      reason: "limit",
      detail: expect.stringContaining("maxPresenceBytes")
    })
    expect(yield* a.roster).toMatch(/^ab[^f]*$/)
    yield* b.stop
    yield* TestClock.adjust(1500)
    expect(yield* a.roster).not.toContain("b")
  })
)
