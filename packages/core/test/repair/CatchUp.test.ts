import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { generateSecret } from "../../src/index.js"
import { bytes, settle } from "../Mesh.js"
import { wiretap } from "../trust/Wire.js"
import { members, range, sorted } from "./Members.js"

it.scoped("both sides of a split get what they missed, once, however far from the break", () =>
  Effect.gen(function* () {
    const { a, d, link, cut } = yield* members("abcd")
    yield* a.say(2)
    yield* cut("bc")
    yield* Effect.zipRight(a.say(3), d.say(4))
    expect([d.got(), a.got()]).toEqual([[0, 1], []])
    yield* link("bc ad")
    yield* TestClock.adjust("5 seconds")
    expect([d.got(), a.got(), d.gaps(), a.gaps()]).toEqual([range(0, 5), range(0, 4), [], []])
  })
)

it.scoped("a last message that a silent link swallowed arrives, though none follows it", () =>
  Effect.gen(function* () {
    const { a, b, network } = yield* members("ab", { linkTimeout: "5 seconds" })
    yield* a.say(1)
    yield* network.silence("a", "b")
    yield* a.say(1)
    yield* TestClock.adjust("20 seconds")
    expect(b.got()).toEqual([0])
    yield* Effect.zipRight(network.heal, TestClock.adjust("1 second"))
    expect(b.inOrder()).toEqual([0, 1])
  })
)

it.scoped.each([false, true])("catch-up works through a relay that restarted empty (private room: %s)", (hidden) =>
  Effect.gen(function* () {
    const { a, b, c, link, cut, startRelay } = yield* members("a b c", {
      secret: hidden ? generateSecret() : undefined
    })
    const rooms = { R: a[NodeKey].links.room }
    const relay = yield* startRelay(rooms)
    yield* link("aR bR cR")
    yield* a.say(2)
    yield* cut("bR")
    yield* a.say(3)
    // Only `c` is left to have them.
    yield* Effect.zipRight(a.stop, relay.stop)
    yield* startRelay(rooms)
    yield* link("bR")
    yield* TestClock.adjust("5 seconds")
    expect([sorted(b.got()), b.inOrder(), c.got(), b.gaps()]).toEqual([range(0, 5), range(0, 5), range(0, 5), []])
  })
)

it.scoped("a relay serves a private room's messages after their publisher has left", () =>
  Effect.gen(function* () {
    const { a, b, link, startRelay } = yield* members("a b", { secret: generateSecret() })
    yield* startRelay({ R: a[NodeKey].links.room })
    yield* link("aR")
    yield* Effect.zipRight(a.say(3), a.stop)
    yield* link("bR")
    expect(b.inOrder()).toEqual([0, 1, 2])
  })
)

it.scoped("a live message overtakes a backlog that is being fetched", () =>
  Effect.gen(function* () {
    const { a, b, network } = yield* members("ac b")
    yield* a.say(100, { size: 60_000 })
    yield* network.connect("a", "b", { delay: 10 })
    while (b.received.length === 0) yield* TestClock.adjust(10)
    yield* a.say(1)
    yield* TestClock.adjust("1 second")
    // A link's window holds 18 of these.
    expect(b.got().indexOf(100)).toBeLessThan(40)
    expect([sorted(b.got()), b.inOrder()]).toEqual([range(0, 101), range(0, 101)])
  })
)

it.scoped("what is transient, hop-limited or has its own seqno is not repaired, and leaves no hole", () =>
  Effect.gen(function* () {
    const { a, b, c, link } = yield* members("ac b")
    yield* a.say(1)
    for (const options of [{ transient: true }, { ttl: 3 }, { seqno: bytes("id") }]) {
      yield* a.publish(bytes("-1"), options)
    }
    yield* a.say(1)
    yield* link("ba bc")
    yield* TestClock.adjust("3 minutes")
    expect([c.got(), b.got(), b.inOrder(), b.gaps()]).toEqual([[0, -1, -1, -1, 1], [0, 1], [0, 1], []])
  })
)

it.scoped("at a relay's total cap the largest room gives way, with a gap, and a small one keeps all", () =>
  Effect.gen(function* () {
    const { start, startRelay, link } = yield* members("")
    yield* startRelay({ R: "busy", S: "quiet" }, { maxTotalStoreBytes: 510_000 })
    const [a, b] = [yield* start("a", { room: "busy" }), yield* start("b", { room: "busy" })]
    const [c, d] = [yield* start("c", { room: "quiet" }), yield* start("d", { room: "quiet" })]
    yield* link("aR cS")
    yield* c.say(2, { size: 48_000 })
    yield* a.say(20, { size: 48_000 })
    yield* Effect.zipRight(a.stop, c.stop)
    yield* link("bR dS")
    yield* TestClock.adjust("3 seconds")
    expect([b.gaps(), b.inOrder(), d.gaps(), d.inOrder()]).toEqual([[[0, 11]], range(12, 20), [], [0, 1]])
  })
)

/** The bytes of a new link in both directions, handshake included, after the last `missed` of `total` were lost. */
const costOf = (missed: number, total: number) =>
  Effect.gen(function* () {
    const { a, b, link, cut } = yield* members("ac b")
    yield* link("ab")
    yield* a.say(total - missed, { each: 500, size: 100 })
    yield* cut("ab")
    yield* a.say(missed, { size: 100 })
    expect(b.received).toHaveLength(total - missed)
    const { recorded } = yield* wiretap(a, b)
    yield* settle
    expect(b.received).toHaveLength(total)
    return recorded.flat().reduce((sum, frame) => sum + frame.length, 0)
  }).pipe(Effect.scoped)

it.effect(
  "catching up costs bytes in proportion to what was missed, not to what was published",
  () =>
    Effect.gen(function* () {
      const [none, few] = [yield* costOf(0, 1000), yield* costOf(10, 1000)]
      const [ten, hundred] = [yield* costOf(10, 100_000), yield* costOf(100, 100_000)]
      expect(ten).toBeLessThan(few * 1.2)
      expect(ten - none).toBeLessThan(10 * 300)
      expect(hundred - none).toBeLessThan(100 * 300)
    }),
  60_000
)
