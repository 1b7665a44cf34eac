import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { randomBytes } from "../../src/crypto/Platform.js"
import { Broadcast } from "../../src/index.js"
import { fromHex } from "../../src/wire/Bytes.js"
import { bytes, record, settle, text } from "../Mesh.js"
import { author, rogue } from "../trust/Rogue.js"
import { members, range } from "./Members.js"

const wait = TestClock.adjust
const address = (m) => ({ origin: fromHex(m.origin), stream: m.seqno.slice(0, 8) })

it.scoped("an origin that was silent for an hour brings no gap", () =>
  Effect.gen(function* () {
    const { a, b } = yield* members("ab", { linkTimeout: "10 hours" })
    yield* Effect.all([a.say(3), wait("61 minutes"), a.say(1)])
    const atOnce = b.inOrder()
    yield* wait("5 seconds")
    expect([atOnce, b.gaps()]).toEqual([[0, 1, 2, 3], []])
  })
)

it.scoped("a neighbour with a long retention causes no double delivery", () =>
  Effect.gen(function* () {
    const { b, start, link, cut } = yield* members("b", { linkTimeout: "10 hours" })
    const a = yield* start("a", { retention: "3 hours" })
    yield* Effect.all([link("ab"), a.say(2), wait("61 minutes"), cut("ab"), link("ab")])
    expect(b.got()).toEqual([0, 1])
  })
)

it.scoped("a newcomer fetches what it confirms, though it delivers none of it", () =>
  Effect.gen(function* () {
    const { a, network, start, link, cut } = yield* members("ab")
    yield* Effect.all([network.silence("a", "b"), a.say(3), cut("ab"), wait("1 second")])
    const n = yield* start("n")
    const flushed = yield* Effect.fork(a.flush)
    yield* Effect.all([link("an"), wait("1 second")])
    expect([flushed.unsafePoll()?._tag, n[NodeKey].router.store.bytes > 0, n.got()]).toEqual(["Success", true, []])
  })
)

it.scoped("a history node with no subscriber still carries catch-up", () =>
  Effect.gen(function* () {
    const { a, b, network, link } = yield* members("ac b")
    yield* Effect.provide(Broadcast.make({ history: "1 minute" }), network.transport("n"))
    yield* Effect.all([a.say(3), link("anb"), wait("3 minutes")])
    expect([b.got(), b.gaps()]).toEqual([[0, 1, 2], []])
  })
)

for (const ordered of [false, true])
  it.scoped(`history has no hole between start and subscribe (ordered ${ordered})`, () =>
    Effect.gen(function* () {
      const { a, c, network, link } = yield* members("aR cR")
      yield* Effect.all([a.say(2), wait("1 second")])
      const n = yield* Effect.provide(Broadcast.make({ history: "1 minute" }), network.transport("n"))
      yield* Effect.all([link("nR"), a.say(1), c.publish(bytes("9")), wait("1 second")])
      const messages = yield* record(yield* n.subscribe({ ordered }))

      yield* wait("5 seconds")
      expect(messages.map(text).sort()).toEqual(["0", "1", "2", "9"])
    })
  )

it.scoped("history whose start nobody has is not held back", () =>
  Effect.gen(function* () {
    const { a, R, start, startRelay, link } = yield* members("aR")
    yield* Effect.all([a.say(2), wait("1 second")])
    yield* start("b")
    yield* Effect.all([link("bR"), a.say(2), a.stop, R.stop, startRelay({ R: "default" }), wait("1 second")])
    const n = yield* start("n", { history: "1 minute" })
    yield* Effect.all([link("nR"), wait("60 seconds")])
    expect([n.got(), n.inOrder()]).toEqual([
      [2, 3],
      [2, 3]
    ])
  })
)

it.scoped("an expired tail is a gap across a newcomer", () =>
  Effect.gen(function* () {
    const { a, b, start, link, cut } = yield* members("ac ab")
    yield* Effect.all([a.say(1), cut("ab"), a.say(2), wait("3 minutes"), start("n"), link("anb"), wait("3 minutes")])
    expect(b.gaps()).toEqual([[1, 2]])
  })
)

it.scoped("a stream that maxStreams evicted brings nothing from before the start", () =>
  Effect.gen(function* () {
    const { a, c, start, link, cut } = yield* members("ac")
    yield* Effect.all([a.say(3), wait("1 second")])
    const n = yield* start("n", { maxStreams: 2 })
    yield* Effect.all([link("na"), a.say(1)])
    const r = yield* rogue(c)
    yield* r.send(author().message("10"), author().message("11"))
    yield* c.stop
    yield* rogue(n)
    yield* cut("na")
    n[NodeKey].router.repair.config.maxStreams = 3 // room again, as when the other streams have aged out
    yield* link("na")
    expect(n.got()).toEqual([3, 10, 11])
  })
)

it.scoped("a small store gives up nothing that is on its way", () =>
  Effect.gen(function* () {
    const { a, start, network } = yield* members("ac")
    const b = yield* start("b", { maxStoreBytes: 2 ** 21 })
    yield* a.say(100, { size: 60_000 })
    yield* network.connect("a", "b", { delay: 10 })
    while (b.received.length === 0) yield* wait(10)
    yield* Effect.all([a.say(1), wait("5 seconds")])
    expect([b.got().length, b.inOrder().length, b.gaps()]).toEqual([101, 101, []])
  })
)

it.scoped("a restarted relay that cannot hold all keeps the newest", () =>
  Effect.gen(function* () {
    const { a, b, startRelay, link, cut } = yield* members("ac ab")
    yield* Effect.all([a.say(95, { size: 60_000 }), cut("ab"), a.say(5, { size: 60_000 })])
    yield* startRelay({ R: "default" }, { maxTotalStoreBytes: 2 ** 21 })
    yield* Effect.all([link("aR"), link("bR"), wait("5 seconds")])
    expect([b.got().length, b.gaps()]).toEqual([100, []])
  })
)

it.scoped("one client's false gone+age does not hide messages from another", () =>
  Effect.gen(function* () {
    const { a, b, R, link } = yield* members("aR b")
    const m = yield* a.publish(bytes("0"))
    yield* settle
    yield* (yield* rogue(R)).sendItems({ holding: { ...address(m), gone: 2 ** 40, age: 1e7 } })
    yield* Effect.all([link("bR"), wait("3 minutes")])
    expect(b.got()).toEqual([0])
  })
)

it.scoped(
  "a false gone dies out in a ring with live traffic",
  () =>
    Effect.gen(function* () {
      const { a, b, c } = yield* members("ab bcdeb bd", {}, { delay: 20 })
      yield* wait("1 second")
      const m = yield* a.publish(bytes("0"))
      yield* wait("1 second")
      const r = yield* rogue(c)
      yield* r.sendItems({ holding: { ...address(m), gone: 2 ** 40 } })
      r.wire.hangUp()
      for (let i = 0; i < 100; i++) yield* Effect.all([a.say(1), wait(10)])
      yield* wait("5 seconds")
      expect(b.gaps()).toEqual([])
    }),
  90000
)
it.scoped("a neighbour that offers and never sends does not block an honest holder", () =>
  Effect.gen(function* () {
    const { a, b, link } = yield* members("ac b")
    const m = yield* a.publish(bytes("0"))
    const r = yield* rogue(b)
    yield* r.sendItems({ holding: { ...address(m), first: 0, end: 1 } })
    yield* link("ab")
    const other = { origin: randomBytes(32), stream: randomBytes(8), first: 0, end: 1, answers: true }
    for (let i = 0; i < 260; i++) yield* Effect.all([r.sendItems({ holding: other }), wait(500)])
    r.wire.hangUp()
    yield* wait("5 seconds")
    expect([b.got(), b.gaps()]).toEqual([[0], []])
  })
)

it.scoped(
  "unread answers to empty wants do not pile up",
  () =>
    Effect.gen(function* () {
      const { a } = yield* members("ab")
      const m = yield* a.publish(bytes("0"))
      const r = yield* rogue(a)
      const wants = range(0, 2000).map(() => ({ want: address(m) }))

      for (let i = 0; i < 40; i++) yield* Effect.all([r.sendItems(...wants), wait(31)])
      expect(Math.max(...[...a[NodeKey].router.neighbours.all].map(({ waiting }) => waiting))).toBeLessThan(5)
    }),
  60000
)
it.scoped("false holdings do not push real streams out of a relay", () =>
  Effect.gen(function* () {
    const { a, b, startRelay, link } = yield* members("a b")
    const R = yield* startRelay({ R: "default" }, { maxStreams: 100 })
    yield* Effect.all([link("aR"), a.say(2)])
    yield* (yield* rogue(R)).sendItems(
      ...range(0, 100).map(() => ({ holding: { origin: randomBytes(32), stream: randomBytes(8) } }))
    )
    yield* Effect.all([link("bR"), wait("3 minutes")])
    expect([b.got(), b.gaps()]).toEqual([[0, 1], []])
  })
)

it.scoped("what outlasts retention unconfirmed is still delivered, and flush waits for that", () =>
  Effect.gen(function* () {
    const { a, b, network } = yield* members("ab")
    yield* Effect.all([network.silence("a", "b"), a.say(2)])
    const flushed = yield* Effect.fork(a.flush)
    yield* wait("3 minutes")
    expect(flushed.unsafePoll()).toBeNull()
    yield* Effect.all([network.heal, wait("5 seconds")])
    expect([flushed.unsafePoll()?._tag, b.inOrder(), b.gaps()]).toEqual(["Success", [0, 1], []])
  })
)
