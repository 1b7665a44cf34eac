import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { Broadcast, generateSecret } from "../../src/index.js"
import { record, settle, text } from "../Mesh.js"
import { members, range, sorted } from "./Members.js"

it.scoped.each([0, 40, 700])("a newcomer gets all from after its start and nothing from before (delay %i)", (delay) =>
  Effect.gen(function* () {
    const { a, start, link } = yield* members("aR", {}, { delay })
    yield* TestClock.adjust(10 * delay)
    yield* a.say(3)
    // Time in transit is not counted in a packet's age, so the line is sharp only to within that.
    yield* TestClock.adjust(2 * delay + 2)
    const n = yield* start("n")
    yield* a.say(1)
    yield* link("nR")
    for (let i = 0; i < 10; i++) yield* Effect.zipRight(a.say(1), TestClock.adjust(delay))
    yield* TestClock.adjust("10 seconds")
    expect([sorted(n.got()), n.inOrder(), n.gaps()]).toEqual([range(3, 14), range(3, 14), []])
  })
)

it.scoped("a newcomer reports no gap for what expired before it started", () =>
  Effect.gen(function* () {
    const { a, start, link } = yield* members("aR")
    yield* a.say(3)
    yield* TestClock.adjust("3 minutes")
    const n = yield* start("n")
    yield* link("nR")
    yield* a.say(1)
    expect(n.inOrder()).toEqual([3])
    yield* TestClock.adjust("3 minutes")
    expect(n.gaps()).toEqual([])
  })
)

it.scoped("a newcomer between two older nodes passes on what it does not deliver", () =>
  Effect.gen(function* () {
    const { a, b, start, link } = yield* members("ac b")
    yield* a.say(3)
    yield* TestClock.adjust("1 second")
    const n = yield* start("n")
    yield* Effect.zipRight(link("na"), link("nb"))
    yield* a.say(1)
    expect([n.got(), n.inOrder(), b.inOrder()]).toEqual([[3], [3], range(0, 4)])
  })
)

it.scoped.each([
  ["30 seconds", 4],
  ["1 hour", 2]
] as const)("history of %s reaches back that far, or as far as the room keeps, with no gap", ([history, first]) =>
  Effect.gen(function* () {
    const { a, start, link } = yield* members("aR")
    for (const pause of [100, 50, 10]) yield* Effect.zipRight(a.say(2), TestClock.adjust(pause * 1000))
    const n = yield* start("n", { history })
    yield* link("nR")
    yield* a.say(1)
    expect([n.got(), n.inOrder()]).toEqual([range(first, 7), range(first, 7)])
    yield* TestClock.adjust("3 minutes")
    expect(n.gaps()).toEqual([])
  })
)

it.scoped("history waits for the first subscriber", () =>
  Effect.gen(function* () {
    const { a, network, link } = yield* members("aR")
    yield* a.say(3)
    yield* TestClock.adjust("1 second")
    const n = yield* Effect.provide(Broadcast.make({ history: "1 minute" }), network.transport("n"))
    yield* link("nR")
    yield* TestClock.adjust("20 seconds")
    const messages = yield* record(yield* n.subscribe({ ordered: true }))
    yield* settle
    expect(messages.map(text)).toEqual(["0", "1", "2"])
  })
)

it.scoped("history has a node's own messages of an earlier run, for a subscriber that asks for its own", () =>
  Effect.gen(function* () {
    const { start, link, cut } = yield* members("R")
    const identity = generateSecret()
    const before = yield* start("a", { identity })
    yield* link("aR")
    yield* Effect.all([before.say(2), before.stop, cut("aR"), TestClock.adjust("1 second")])
    const after = yield* start("a", { identity, history: "1 minute" })
    const own = yield* record(yield* after.subscribe({ own: true, ordered: true }))
    yield* link("aR")
    yield* after.say(1)
    expect([own.map(text), after.got()]).toEqual([["0", "1", "0"], []])
  })
)
