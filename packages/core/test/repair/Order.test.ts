import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { generateSecret } from "../../src/index.js"
import { bytes, record, settle, text } from "../Mesh.js"
import { author, rogue } from "../trust/Rogue.js"
import { members, range, sorted } from "./Members.js"

type Members = Effect.Effect.Success<ReturnType<typeof members>>

/** Links `a` and `b`, and stops when the link is up and nothing has been fetched yet. */
const slowLink = ({ a, b, network }: Members) =>
  Effect.gen(function* () {
    yield* network.connect("a", "b", { delay: 100 })
    while (!a.eventsOf("LinkUp").some(({ peer }) => peer === b.id)) yield* TestClock.adjust(100)
  })

it.scoped.each([
  ["signed", {}],
  ["sealed", { secret: generateSecret() }],
  ["unsigned", { sign: false, acceptUnsigned: true }]
] as const)("%s messages behind a hole wait for ordered subscribers only, until it is filled", ([, options]) =>
  Effect.gen(function* () {
    const all = yield* members("ac b", options)
    const { a, b } = all
    yield* Effect.all([a.say(2), slowLink(all), a.say(2), TestClock.adjust(100)])
    expect([b.got(), b.inOrder()]).toEqual([[2, 3], []])
    yield* TestClock.adjust("5 seconds")
    expect([b.got(), b.inOrder(), b.gaps()]).toEqual([[2, 3, 0, 1], range(0, 4), []])
  })
)

it.scoped("a topic's subscriber gets that topic in order, without what a validator refused", () =>
  Effect.gen(function* () {
    const all = yield* members("ac")
    const { a } = all
    const b = yield* all.start("b", { validate: { x: (message) => !["1", "6"].includes(text(message)) } })
    const messages = yield* record(yield* b.subscribe({ topic: "x", ordered: true }))
    const round = Effect.zipRight(a.say(3, { topic: "x", each: 3 }), a.say(2, { topic: "y" }))
    yield* Effect.all([round, slowLink({ ...all, b } as Members), round, TestClock.adjust("5 seconds")])
    expect([messages.map(text), b.gaps()]).toEqual([["0", "2", "5", "7"], []])
  })
)

it.scoped("a packet that a node on the way refused is a gap behind it", () =>
  Effect.gen(function* () {
    const { a, c, start, link } = yield* members("a c")
    yield* start("b", { validate: { x: (message) => text(message) !== "1" } })
    yield* link("abc")
    yield* a.say(3, { topic: "x" })
    yield* TestClock.adjust("3 seconds")
    expect([c.inOrder(), c.gaps()]).toEqual([[0, 2], [[1, 1]]])
  })
)

it.scoped("a hole holds up neither another origin nor transient messages", () =>
  Effect.gen(function* () {
    const { a, b } = yield* members("ab")
    const other = yield* rogue(b)
    const [lost, held] = [other.message("10"), other.message("11")]
    yield* other.send(held)
    yield* a.publish(bytes("-1"), { transient: true })
    yield* a.say(1)
    yield* other.send(lost)
    expect(b.inOrder()).toEqual([-1, 0, 10, 11])
  })
)

it.scoped("a large backlog behind one hole is released whole", () =>
  Effect.gen(function* () {
    const { a, b, link } = yield* members("aR bR")
    // b is kept from the first message, so all the rest are there before the hole is filled.
    const held = []
    const { intake } = b[NodeKey].driver.parts
    const receive = intake.receive.bind(intake)
    intake.receive = (from, items, now) => {
      const isHeld = ({ envelope }) => envelope && (held.length === 0 || envelope.fetched) && held.push(envelope)
      return receive(
        from,
        items.filter((item) => !isHeld(item)),
        now
      )
    }
    yield* Effect.all([a.say(1), a.say(30_000, { each: 1000 })])
    expect([b.received.length, b.inOrder()]).toEqual([30_000, []])
    intake.receive = receive
    yield* Effect.all([link("ab"), TestClock.adjust("1 second")])
    expect(b.inOrder()).toEqual(range(0, 30_001))
  })
)

it.scoped.each(["ac cb", "aR bR"])("what has expired is one gap, and ordered delivery moves on (%s)", (topology) =>
  Effect.gen(function* () {
    const { a, b, link, cut } = yield* members(topology)
    const last = topology.slice(-2)
    yield* Effect.all([a.say(2), cut(last), a.say(3), TestClock.adjust("100 seconds")])
    yield* Effect.all([a.say(2), TestClock.adjust("30 seconds"), link(last), a.say(1), TestClock.adjust("3 seconds")])
    expect(b.inOrder()).toEqual([0, 1, 5, 6, 7])
    yield* Effect.all([cut(last), link(last), TestClock.adjust("3 minutes")])
    expect(b.eventsOf("Gap")).toEqual([{ _tag: "Gap", origin: a.id, first: 2, last: 4 }])
  })
)

it.scoped("last messages that have expired are a gap, though none follows them", () =>
  Effect.gen(function* () {
    const { a, b, link, cut } = yield* members("aR bR")
    yield* Effect.all([a.say(1), cut("bR"), a.say(2), TestClock.adjust("3 minutes"), link("bR")])
    yield* TestClock.adjust("3 seconds")
    expect(b.gaps()).toEqual([[1, 2]])
    yield* a.say(1)
    expect(b.inOrder()).toEqual([0, 3])
  })
)

it.scoped("what one neighbour has lost is no gap if another still has it", () =>
  Effect.gen(function* () {
    const { a, b, start, link } = yield* members("a b")
    yield* start("c", { retention: "1 second" })
    yield* Effect.all([link("ac"), a.say(3), TestClock.adjust("5 seconds")])
    yield* Effect.all([link("bc"), TestClock.adjust("1 second"), link("ba"), TestClock.adjust("5 seconds")])
    expect([b.inOrder(), b.gaps()]).toEqual([[0, 1, 2], []])
  })
)

it.scoped("a hole that nobody speaks of is a gap when what waits behind it leaves the store", () =>
  Effect.gen(function* () {
    const { b } = yield* members("b")
    const other = yield* rogue(b)
    yield* other.send(...["0", "1", "2"].map((n) => other.message(n)).toSpliced(1, 1))
    yield* TestClock.adjust("2 minutes")
    expect([b.inOrder(), b.gaps()]).toEqual([[0, 2], [[1, 1]]])
  })
)

it.scoped("beyond maxStreams the stalest stream gives up its hole with a gap, and goes on in order", () =>
  Effect.gen(function* () {
    const { b } = yield* members("b", { maxStreams: 2 })
    const other = yield* rogue(b)
    const [zero, , two, three] = range(0, 4).map((n) => other.message(`${n}`))
    yield* other.send(zero, two, author().message("10"))
    expect([b.inOrder(), b.gaps()]).toEqual([[0, 10], []])
    yield* other.send(author().message("20"))
    yield* other.send(two, three)
    yield* settle
    expect([b.inOrder(), b.gaps(), sorted(b.got())]).toEqual([[0, 10, 2, 20, 3], [[1, 1]], [0, 2, 3, 10, 20]])
  })
)
