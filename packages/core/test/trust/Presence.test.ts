import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { privateRoomName, sharedKeys } from "../../src/crypto/Secret.js"
import { generateSecret } from "../../src/index.js"
import { fromHex } from "../../src/wire/Bytes.js"
import { Kind, makeSeqno } from "../../src/wire/Packet.js"
import { bytes, settle } from "../Mesh.js"
import { room } from "../presence/Room.js"
import { altered, author, fieldsOf, rogue } from "./Rogue.js"

/** rogue - a - b - c, where the rogue has been sent everyone's records. */
const scene = Effect.gen(function* () {
  const { a, b, c } = yield* room("abc", { acceptUnsigned: true })
  const liar = yield* rogue(a)
  yield* liar.sendItems({ follow: true })
  yield* liar.sendItems({ ask: { origin: fromHex(c.id), slots: [0, 1] } })
  const latest = (which) =>
    liar.envelopes(Kind.record).findLast((envelope) => {
      const { origin, record } = fieldsOf(envelope)
      return Buffer.from(origin).toString("hex") === c.id && which(record)
    })
  return { a, b, c, liar, state: latest(({ name }) => name === "state"), link: latest(({ peer }) => peer) }
})

const newer = (real, change) => altered(real, { seqno: makeSeqno(fieldsOf(real).seqno, 1000), ...change })

it.scoped("a neighbour's own records, made by hand, put it on every roster", () =>
  Effect.gen(function* () {
    const { c, liar } = yield* scene
    yield* liar.send(...liar.presence('{"name":"r"}'))
    expect(yield* c.stateOf(liar)).toEqual({ name: "r" })
  })
)

it.scoped.each([
  { what: "state", reason: "bad-signature", forge: ({ state }) => newer(state, { data: bytes('{"name":"false"}') }) },
  {
    what: "state with no signature",
    reason: "unsigned",
    forge: ({ state }) => newer({ packet: state.packet }, { data: bytes('{"name":"false"}') })
  },
  {
    what: "goodbye",
    reason: "bad-signature",
    forge: ({ link }) => newer(link, { record: { ...fieldsOf(link).record, closed: true, goodbye: true } })
  },
  {
    what: "restart",
    reason: "bad-signature",
    forge: ({ state }) => altered(state, { seqno: makeSeqno(bytes("next run"), 1), record: { slots: 1, epoch: 9 } })
  }
])("a forged $what changes no roster, and does not keep the peer's next change out", ({ forge, reason }) =>
  Effect.gen(function* () {
    const cast = yield* scene
    const { a, b, c, liar } = cast
    yield* liar.send(forge(cast))
    yield* TestClock.adjust("3 seconds")
    expect([a, b, c].map((node) => node.news())).toEqual([[], [], []])
    expect([a, b, c].map((node) => node.eventsOf("Dropped"))).toMatchObject([[{ reason, peer: liar.id }], [], []])
    yield* Effect.zipRight(c.people.set({ name: "true" }), settle)
    expect(yield* a.stateOf(c)).toEqual({ name: "true" })
  })
)

it.scoped("a peer's old record, played again, does not undo a newer one", () =>
  Effect.gen(function* () {
    const { a, c, liar, state } = yield* scene
    yield* Effect.zipRight(c.people.set({ name: "new" }), TestClock.adjust("1 second"))
    yield* liar.send(state)
    expect(yield* a.stateOf(c)).toEqual({ name: "new" })
  })
)

it.scoped("a claim to be linked to a peer brings it online only if that peer says so too", () =>
  Effect.gen(function* () {
    const { c, liar } = yield* scene
    const absent = author()
    yield* liar.send(
      ...liar.presence('{"name":"r"}'),
      liar.record({ slot: 2, slots: 3, peer: absent.key.publicKey, peerRun: absent.run }),
      absent.record({ slot: 0, slots: 1, name: "state" }, bytes('{"name":"absent"}'))
    )
    expect(yield* c.stateOf(absent)).toBeUndefined()
    yield* liar.send(absent.record({ slot: 1, slots: 2, peer: liar.key.publicKey, peerRun: liar.run }))
    expect(yield* c.stateOf(absent)).toEqual({ name: "absent" })
  })
)

it.scoped("forged records of a rival do not make a node give up its identity", () =>
  Effect.gen(function* () {
    const { a, liar } = yield* scene
    const rival = author("default", undefined, { ...liar.key, publicKey: liar.shown.id })
    for (const epoch of [1, 3, 5]) yield* liar.send(rival.record({ slots: 1, epoch, outbids: liar.shown.run }))
    expect(a.eventsOf("Dropped").map(({ reason }) => reason)).toEqual(Array(3).fill("bad-signature"))
    expect(a.eventsOf("IdentityConflict")).toEqual([])
    yield* a.publish(bytes("still running"))
  })
)

it.scoped.each([true, false])("a private room's relay shows as a member only if it has the key: %s", (hasKey) =>
  Effect.gen(function* () {
    const secret = generateSecret()
    const keys = sharedKeys(secret, "room default")
    const { a, b } = yield* room("ab", { secret })
    const as = author(privateRoomName(keys), hasKey ? keys.sealing : undefined)
    const liar = yield* rogue(a, { as, dialed: true, claims: () => ({ relay: true }) })
    yield* liar.send(...liar.presence('{"name":"r"}'))
    expect(yield* b.presence.online).toHaveLength(hasKey ? 3 : 2)
  })
)
