import { expect, it } from "@effect/vitest"
import { type Clock, Effect, Fiber, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { generateSecret } from "../../src/index.js"
import { bytes, mesh, settle } from "../Mesh.js"

const HOUR = 3_600_000

//  a - b
//   \ /     c - a takes twice maxAge
//    c
it.scoped("a ring with a link slower than maxAge delivers once each, and the traffic stops", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("abca", { maxAge: 500 })
    const packets = () => Object.values(nodes).map((node) => node[NodeKey].router.outputs.counts.packets)
    yield* network.connect("c", "a", { delay: 1000 })
    yield* TestClock.adjust(20_000)
    const presence = packets()
    yield* nodes.a.publish(bytes("once"))
    yield* TestClock.adjust(2500)
    const before = packets()
    yield* TestClock.adjust(10_000)
    expect([nodes.a.texts(), nodes.b.texts(), nodes.c.texts()]).toEqual([[], ["once"], ["once"]])
    expect(before[2] - presence[2]).toBe(2)
    expect(packets()).toEqual(before)
    expect(nodes.a.eventsOf("LinkDown")).toEqual([])
  })
)

it.scoped("a restarted node's messages are not taken for old ones", () =>
  Effect.gen(function* () {
    const { network, start, nodes } = yield* mesh("bc")
    const identity = generateSecret()
    yield* network.connect("a", "b")
    for (const run of ["first", "second"]) {
      const a = yield* start("a", { identity })
      yield* a.publish(bytes(run))
      yield* settle
      yield* a.stop
    }
    const [first, second] = nodes.c.received
    expect(nodes.c.texts()).toEqual(["first", "second"])
    expect(second).toMatchObject({ origin: first.origin, index: first.index })
  })
)

it.scoped("wall clocks that are an hour apart, and jump, change neither delivery nor expiry", () =>
  Effect.gen(function* () {
    const { network, start, nodes } = yield* mesh("a")
    const clock = yield* Effect.clock
    let skew = HOUR
    const wall = () => clock.unsafeCurrentTimeMillis() + skew
    const skewed: Clock.Clock = Object.assign(Object.create(clock), {
      unsafeCurrentTimeMillis: wall,
      currentTimeMillis: Effect.sync(wall),
      unsafeCurrentTimeNanos: () => clock.unsafeCurrentTimeNanos() + BigInt(HOUR) * 1_000_000n,
      sleep: clock.sleep.bind(clock)
    })
    const b = yield* Effect.withClock(start("b"), skewed)
    yield* network.connect("a", "b")
    const say = (text: string) => Effect.zipRight(nodes.a.publish(bytes(text), { seqno: bytes("id") }), settle)
    yield* say("first")
    skew += HOUR
    yield* TestClock.adjust(3000)
    yield* say("a copy, within maxAge")
    skew -= 5 * HOUR
    yield* TestClock.adjust(11_000)
    yield* say("after maxAge")
    yield* b.publish(bytes("back"))
    yield* settle
    expect([b.texts(), nodes.a.texts()]).toEqual([["first", "after maxAge"], ["back"]])
    expect(b.eventsOf("LinkDown")).toEqual([])
  })
)

it.scoped("what is published before, during and just after a handshake is delivered", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("a b")
    const sent = Array.from({ length: 12 }, (_, i) => `${i}`)
    yield* nodes.a.publish(bytes("before"))
    yield* network.connect("a", "b", { delay: 10 })
    for (const text of sent) {
      for (const node of [nodes.a, nodes.b]) yield* node.publish(bytes(text))
      yield* TestClock.adjust(5)
    }
    yield* TestClock.adjust(50)
    expect([nodes.b.texts(), nodes.a.texts()]).toEqual([["before", ...sent], sent])
  })
)

it.scoped("a burst of 100,000 slows the publisher, and all arrive once and in order", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("abc")
    yield* network.connect("a", "b", { delay: 10 })
    const data = new Uint8Array(64)
    let published = 0
    const burst = yield* Effect.fork(
      Effect.gen(function* () {
        for (; published < 100_000; published++) yield* nodes.a.publish(data)
      })
    )
    for (let before = -1; published > before; yield* settle) before = published
    expect(published).toBeLessThan(100_000)
    for (let i = 0; i < 200 && nodes.c.received.length < 100_000; i++) yield* TestClock.adjust(10)
    yield* Fiber.join(burst)
    expect(nodes.c.received.length).toBe(100_000)
    expect(nodes.c.received.findIndex((message, i) => message.index !== i)).toBe(-1)
  })
)
