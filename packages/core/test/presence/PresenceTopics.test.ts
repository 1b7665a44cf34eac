import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { record, settle } from "../Mesh.js"
import { room } from "./Room.js"

/** The default `stateInterval`. */
const interval = TestClock.adjust(50)

it.scoped("a topic is joined and left by name or by 32 bytes, which stand for their hex", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR bR")
    const key = new Uint8Array(32).fill(0xab)
    const topicsOfA = Effect.map(b.presence.online, (peers) => peers[1].topics)
    yield* Effect.forEach(["#général", key, "#général"], a.presence.join)
    yield* interval
    expect(yield* topicsOfA).toEqual(["#général", "ab".repeat(32)])
    expect(yield* Effect.forEach(["#général", key, "#empty"], b.presence.members)).toEqual([[a.id], [a.id], []])
    yield* Effect.forEach([key, "#never-joined"], a.presence.leave)
    yield* interval
    expect(yield* topicsOfA).toEqual(["#général"])
  })
)

it.scoped("the trending list has the most members first, then goes by name, and ignores changes of state", () =>
  Effect.gen(function* () {
    const { a, b, c } = yield* room("abc")
    yield* Effect.forEach(["#z", "#y"], b.presence.join)
    yield* Effect.forEach(["#z", "#x"], c.presence.join)
    yield* interval
    const lists = yield* record(a.presence.topics.changes)
    yield* c.people.merge({ x: 1 })
    yield* interval
    expect(lists).toEqual([
      [
        { topic: "#z", count: 2, members: expect.arrayContaining([b.id, c.id]) },
        { topic: "#x", count: 1, members: [c.id] },
        { topic: "#y", count: 1, members: [b.id] }
      ]
    ])
    yield* a.presence.join("#y")
    yield* settle
    expect(lists[1].map(({ topic }) => topic)).toEqual(["#y", "#z", "#x"])
  })
)

it.scoped("a topic appears with its first member and disappears with its last, who may just vanish", () =>
  Effect.gen(function* () {
    const { network, a, b, c } = yield* room("aR bR cR")
    for (const change of [b.presence.join, c.presence.join, b.presence.leave]) {
      yield* change("#x")
      yield* interval
    }
    expect(a.news(/^Topic/)).toEqual(["TopicAppeared #x", "TopicJoined #x b", "TopicJoined #x c", "TopicLeft #x b"])
    yield* network.disconnect("c", "R")
    yield* TestClock.adjust(1500)
    expect(a.news(/./)).toEqual(["Unlinked Rc", "TopicLeft #x c", "TopicDisappeared #x", "Left c"])
    expect(yield* a.presence.topics).toEqual([])
  })
)

it.scoped("a node joins 128 topics of the longest name, and one more is refused with the limit named", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR bR")
    const names = Array.from({ length: 128 }, (_, i) => `#${i}`.padEnd(255, "."))
    yield* Effect.forEach([...names, names[0]], a.presence.join)
    expect(yield* Effect.flip(a.presence.join("#more"))).toMatchObject({
      _tag: "LimitExceeded",
      limit: "topics",
      max: 128,
      message: expect.stringContaining("128")
    })
    yield* interval
    expect((yield* b.presence.online)[1].topics).toEqual(names)
    yield* a.presence.leave(names[0])
    yield* a.presence.join("#more")
    yield* interval
    expect(yield* b.presence.members("#more")).toEqual([a.id])
  })
)

it.scoped("what is neither a name nor 32 bytes is refused", () =>
  Effect.gen(function* () {
    const { a } = yield* room("a")
    const { join, leave, members } = a.presence
    for (const topic of ["", "é".repeat(128), "\ud800", new Uint8Array(31), new Uint8Array(33), 7, undefined]) {
      for (const use of [join, leave, members]) {
        expect(yield* Effect.flip(use(topic))).toMatchObject({ _tag: "InvalidOption", option: "topic" })
      }
    }
    expect(yield* a.presence.topics).toEqual([])
  })
)
