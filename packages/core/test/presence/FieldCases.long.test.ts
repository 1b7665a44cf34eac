import { expect, it } from "@effect/vitest"
import { type Clock, Duration, Effect, TestClock } from "effect"
import { generateSecret } from "../../src/index.js"
import { settle } from "../Mesh.js"
import { room } from "./Room.js"

/** The test's clock, but a timer fires only once `held` has ended too. */
const clockWith = (held: (clock: Clock.Clock) => Effect.Effect<void>) =>
  Effect.map(Effect.clock, (clock): Clock.Clock => {
    const sleep = (duration) =>
      Effect.zipRight(
        clock.sleep(duration),
        Effect.suspend(() => held(clock))
      )
    return Object.assign(Object.create(clock), { sleep })
  })

it.scoped("a late joiner has the whole roster, with states and topics, before any time passes", () =>
  Effect.gen(function* () {
    const { network, start, a, c } = yield* room("aR cbR")
    yield* c.presence.join("#x")
    yield* c.people.merge({ x: 7 })
    yield* TestClock.adjust("10 seconds")
    const d = yield* start("d")
    yield* network.connect("d", "R")
    yield* d.presence.ready
    expect(yield* d.roster).toBe("abcd")
    expect(yield* d.people.online).toContainEqual({ id: c.id, self: false, state: { name: "c", x: 7 }, topics: ["#x"] })
    yield* settle
    expect([d.news().sort(), yield* a.roster]).toEqual([["Joined a", "Joined b", "Joined c", "Joined d"], "abcd"])
  })
)

for (const [how, identity, goodbye] of [
  ["with a new identity each time", undefined, true],
  ["with one identity", generateSecret(), true],
  ["with one identity and no goodbye", generateSecret(), false]
] as const) {
  it.scoped(`a tab reloaded five times ${how} is one entry, with no ghost cursor`, () =>
    Effect.gen(function* () {
      const { network, start, a } = yield* room("aR")
      const cursors = Effect.map(a.people.online, (peers) => peers.slice(1).map(({ state }) => state?.x))
      let tab: typeof a | undefined
      for (let x = 0; x <= 5; x++) {
        if (!goodbye) yield* network.disconnect("t", "R")
        if (tab) yield* tab.stop
        tab = yield* start("t", { identity })
        yield* tab.people.merge({ x })
        yield* network.connect("t", "R")
        yield* TestClock.adjust(200)
        expect(yield* cursors).toEqual([x])
      }
      yield* TestClock.adjust("10 seconds")
      expect([yield* cursors, yield* tab.roster]).toEqual([[5], "at"])
      expect((yield* a.presence.graph).nodes).toHaveLength(3)
      expect(tab.eventsOf("IdentityConflict")).toEqual([])
      expect(a.news(/^Left/)).toHaveLength(goodbye ? 5 : 0)
    })
  )
}

it.scoped("a background tab whose timers fire once a minute stays online, with no flicker", () =>
  Effect.gen(function* () {
    const { network, start, a } = yield* room("aR")
    const throttled = yield* clockWith((clock) =>
      clock.sleep(Duration.millis(60_000 - (clock.unsafeCurrentTimeMillis() % 60_000)))
    )
    const t = yield* Effect.withClock(start("t"), throttled)
    yield* network.connect("t", "R", { delay: 20 })
    yield* TestClock.adjust("150 seconds")
    expect([a.news(/./), t.news()]).toEqual([
      ["Linked Rt", "Joined t"],
      ["Joined t", "Joined a"]
    ])
  })
)

it.scoped("a laptop that sleeps ten minutes wakes to the right roster, and evicts nobody", () =>
  Effect.gen(function* () {
    const { network, start, a, b } = yield* room("aR bR")
    const awake = yield* Effect.makeLatch(true)
    const l = yield* Effect.withClock(start("l"), yield* clockWith(() => awake.await))
    yield* network.connect("l", "R", { delay: 20 })
    yield* TestClock.adjust(1000)
    yield* awake.close
    yield* network.silence("l", "R")
    a.take()
    l.take()
    yield* TestClock.adjust("5 minutes")
    yield* b.stop
    yield* settle
    yield* start("c")
    yield* network.connect("c", "R")
    yield* TestClock.adjust("5 minutes")
    expect(a.news()).toEqual(["Left l", "Left b", "Joined c"])
    yield* awake.open
    yield* settle
    yield* network.heal
    yield* TestClock.adjust(500)
    expect([a.news(), l.news()]).toEqual([["Joined l"], ["Joined c"]])
    yield* TestClock.adjust(1500)
    expect(yield* l.roster).toBe("acl")
    yield* TestClock.adjust("10 seconds")
    expect([a.news(), l.news()]).toEqual([[], ["Left b"]])
  })
)

for (const outage of ["5 seconds", "3 minutes"] as const) {
  it.scoped(`a peer that reconnects after ${outage} with unchanged state is visible both ways again`, () =>
    Effect.gen(function* () {
      const { network, a, b } = yield* room("aR bR")
      yield* b.presence.join("#x")
      yield* settle
      const rosters = Effect.all([a.people.online, b.people.online])
      const before = yield* rosters
      yield* network.disconnect("b", "R")
      yield* TestClock.adjust(outage)
      expect([yield* a.roster, yield* b.roster]).toEqual(["a", "b"])
      yield* network.connect("b", "R")
      yield* settle
      expect(yield* rosters).toEqual(before)
    })
  )
}

it.scoped("a peer that reconnects does not see someone who left meanwhile come back", () =>
  Effect.gen(function* () {
    const { network, a, b } = yield* room("aR bR cR")
    yield* network.disconnect("a", "R")
    yield* TestClock.adjust(2000)
    yield* b.stop
    yield* TestClock.adjust(2000)
    a.take()
    yield* network.connect("a", "R", { delay: 20 })
    yield* TestClock.adjust(5000)
    expect(a.news()).toEqual(["Joined c"])
  })
)
