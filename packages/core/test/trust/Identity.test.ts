import { expect, it } from "@effect/vitest"
import { Effect, Logger, Redacted, TestClock } from "effect"
import { generateSecret } from "../../src/index.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { room } from "../presence/Room.js"

it.scoped("a seed gives one id in every room and in every release, and no seed gives a new id each time", () =>
  Effect.gen(function* () {
    const identity = Redacted.make(`fm1_${"A".repeat(43)}`)
    const { start } = yield* mesh("")
    const ids = []
    for (const options of [{ identity }, { identity, room: "attic" }, { identity: generateSecret() }, {}, {}]) {
      ids.push((yield* start("a", options)).id)
    }
    expect(ids.slice(0, 2)).toEqual(Array(2).fill("eb7fe23bb1313f5b6a2ab2ce645ed52719f5ccdb07f29c175e1bcbc1f8dd8fdc"))
    expect(new Set(ids).size).toBe(4)
  })
)

it.scoped.each(["a goodbye", "a crash that nobody has noticed"])(
  "after %s, a restart with the seed takes the old place",
  (how) =>
    Effect.gen(function* () {
      const identity = generateSecret()
      const { network, start, a, b } = yield* room("aRb")
      const old = yield* start("x", { identity })
      yield* network.connect("x", "R")
      yield* Effect.zipRight(old.publish(bytes("before")), settle)
      if (how !== "a goodbye") yield* network.silence("x", "R")
      yield* old.stop
      const next = yield* start("y", { identity })
      yield* network.connect("y", "R")
      yield* settle
      yield* next.publish(bytes("after"))
      yield* a.publish(bytes("welcome back"))
      yield* TestClock.adjust("12 seconds")
      expect(b.received.filter(({ origin }) => origin === old.id).map(({ index }) => index)).toEqual([0, 0])
      expect(next.texts()).toEqual(["welcome back"])
      expect([yield* b.roster, yield* b.stateOf(old)]).toEqual(["aby", { name: "y" }])
      expect(next.eventsOf("IdentityConflict")).toEqual([])
    })
)

it.scoped.each(["xR yR", "xa yb", "xa ya"])("of two nodes with one seed (%s), one stops and says why", (links) =>
  Effect.gen(function* () {
    const identity = generateSecret()
    const { network, start, a, b } = yield* room("aRb")
    const twins = [yield* start("x", { identity }), yield* start("y", { identity })]
    for (const [from, to] of links.split(" ")) yield* network.connect(from, to)
    yield* TestClock.adjust("5 seconds")
    const [errors, sent] = yield* Effect.partition(twins, (twin) => twin.publish(bytes("it is me")))
    expect(errors).toMatchObject([
      { _tag: "NodeStopped", reason: "identity-conflict", message: expect.stringContaining("its own seed") }
    ])
    a.take()
    yield* TestClock.adjust("12 seconds")
    expect(b.received.map(({ id }) => id)).toEqual([sent[0].id])
    expect([a.take(), (yield* a.presence.online).length]).toEqual([[], 3])
  }).pipe(Effect.provide(Logger.remove(Logger.defaultLogger)))
)

it.scoped("two nodes with one seed that dial each other are told so, once", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab", { identity: generateSecret() })).nodes
    yield* TestClock.adjust("5 seconds")
    const told = [{ _tag: "LinkFailed", reason: expect.stringContaining("one identity"), permanent: true }]
    expect([a.reported, b.reported]).toMatchObject([told, told])
  })
)
