import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { keyPair } from "../../src/crypto/Ed25519.js"
import { randomBytes } from "../../src/crypto/Platform.js"
import { Notary } from "../../src/node/Notary.js"
import { Kind, makeSeqno } from "../../src/wire/Packet.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { room } from "../presence/Room.js"

const reasons = (node) => node.eventsOf("LinkDown").map(({ reason }) => reason)

const inventOrigins = (node, count) => {
  const { router, wake, links } = node[NodeKey]
  for (let i = 0; i < count; i++) {
    const notary = new Notary(links.room, keyPair(randomBytes(32)), true, undefined)
    const draft = { kind: Kind.transient, seqno: makeSeqno(randomBytes(8), 0), messages: [bytes("x")] }
    router.originate(notary.bundle(draft), {}, 0)
  }
  wake()
  return settle
}

it.scoped("a link that a stranger dialled is cut beyond maxOriginsPerLink in a minute, and a chosen one is not", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab", { maxOriginsPerLink: 10 })).nodes
    yield* inventOrigins(b, 30)
    yield* inventOrigins(a, 8)
    yield* TestClock.adjust("61 seconds")
    yield* inventOrigins(a, 8)
    expect([a.received.length, b.received.length, reasons(b)]).toEqual([30, 16, []])
    yield* inventOrigins(a, 30)
    expect(b.received).toHaveLength(18)
    expect(reasons(a)).toEqual([expect.stringContaining("maxOriginsPerLink (10)")])
  })
)

it.scoped(
  "a burst over maxLinkRate is slowed and all arrives; a link that keeps pressing is held to that rate, and not cut",
  () =>
    Effect.gen(function* () {
      const { a, b } = (yield* mesh("ab", { maxLinkRate: 200_000 })).nodes
      const burst = (count) => Effect.replicateEffect(a.publish(new Uint8Array(100_000)), count)
      yield* burst(10)
      yield* settle
      expect(b.received.length).toBeLessThan(5)
      yield* TestClock.adjust("6 seconds")
      expect([b.received.length, reasons(b)]).toEqual([10, []])
      yield* burst(30)
      yield* TestClock.adjust("12 seconds")
      expect(b.received.length - 10).toBeLessThanOrEqual(2 * 13 + 1)
      yield* TestClock.adjust("4 seconds")
      expect([b.received.length, reasons(a)]).toEqual([40, []])
    })
)

it.scoped("maxFrameBytes cannot be set below what the largest message needs", () =>
  Effect.gen(function* () {
    const { start } = yield* mesh("")
    expect(yield* Effect.flip(start("a", { maxFrameBytes: 2 ** 20 }))).toMatchObject({ option: "maxFrameBytes" })
    expect((yield* start("a", { maxFrameBytes: 2 ** 22 }))[NodeKey].links.maxFrameBytes).toBe(2 ** 22)
  })
)

it.scoped("a stranger that fills maxPresenceBytes is cut, and a newcomer is still seen", () =>
  Effect.gen(function* () {
    const { network, start, a } = yield* room("a", { maxPresenceBytes: 100_000 })
    const hog = yield* start("h", { maxPresenceBytes: 2 ** 20 })
    yield* network.connect("h", "a")
    for (let i = 0; i < 10; i++) hog[NodeKey].router.records.own.set(`filler ${i}`, new Uint8Array(16_000))
    hog[NodeKey].wake()
    yield* settle
    expect(reasons(a)).toEqual([expect.stringContaining("maxPresenceBytes (100000)")])
    yield* network.disconnect("h", "a")
    yield* start("b")
    yield* network.connect("b", "a")
    yield* TestClock.adjust("2 seconds")
    expect(yield* a.roster).toBe("ab")
  })
)

// Chance decides who starts the handshake, and with it whether the records come before the link is in the graph.
it.scoped(
  "a newcomer that arrives at maxPresenceBytes is seen whole, and the stranger that filled it is cut",
  () =>
    Effect.gen(function* () {
      const { network, start, a } = yield* room("a", { maxPresenceBytes: 10_000 })
      const hog = yield* start("h", { maxPresenceBytes: 2 ** 20 })
      yield* network.connect("h", "a")
      yield* settle
      hog[NodeKey].router.records.own.set("filler", new Uint8Array(16_000))
      hog[NodeKey].wake()
      yield* settle
      expect(reasons(a)).toEqual([])
      const b = yield* start("b")
      yield* network.connect("b", "a")
      yield* settle
      expect(reasons(a)).toEqual([expect.stringContaining("maxPresenceBytes (10000)")])
      yield* network.disconnect("h", "a")
      yield* TestClock.adjust("2 seconds")
      expect([yield* a.roster, yield* a.stateOf(b)]).toEqual(["ab", { name: "b" }])
    }),
  { repeats: 11 }
)
