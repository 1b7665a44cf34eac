/** Bad input at each depth of a running node: rogue - a - R - b, where R is a relay. */
import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { fromHex } from "../../src/wire/Bytes.js"
import { decodePacket, Kind, makeSeqno } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { room } from "../presence/Room.js"
import { Random } from "../simulator/Random.js"
import { mutate, sample } from "./Fuzz.js"
import { author, bundle, rogue } from "./Rogue.js"
import { plug, wiretap } from "./Wire.js"

/** The honest nodes have kept their links and each other's state, and still hear each other. */
const expectUnharmed = ({ a, b }) =>
  Effect.gen(function* () {
    yield* TestClock.adjust("3 seconds")
    for (const node of [a, b]) yield* node.publish(bytes("unharmed"))
    yield* settle
    const heard = (node, { id }) => node.received.filter(({ origin }) => origin === id).length
    expect([heard(a, b), heard(b, a), b.eventsOf("LinkDown")]).toEqual([1, 1, []])
    expect([yield* a.stateOf(b), yield* b.stateOf(a)]).toEqual([{ name: "b" }, { name: "a" }])
    expect(JSON.stringify([a.reported, b.reported])).not.toMatch(/\\u00[01]/)
  })

const reasons = (node) => [...new Set(node.eventsOf("Dropped").map(({ reason }) => reason))]

it.scoped.each([0, 1, 2])("a handshake with any change to a side's frame %i opens no link", (target) =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("a b")).nodes
    for (let seed = 0; seed < 20; seed++) {
      const random = new Random(seed)
      const { ends } = yield* wiretap(a, b, (frame, _, index) => [index === target ? mutate(frame, random) : frame])
      // Frame 2 is one side's last key and the other's verdict.
      expect([yield* a.peers, yield* b.peers], `seed ${seed}`).toEqual([[], []])
      for (const end of ends) end.hangUp()
    }
    yield* wiretap(a, b)
    expect(yield* a.peers).toEqual([b.id])
  })
)

it.scoped("credentials with any values are refused or prove the sender's own id", () =>
  Effect.gen(function* () {
    const cast = yield* room("aRb")
    const as = author()
    for (let seed = 0; seed < 40; seed++) {
      const claims = () =>
        sample(Proto.Credentials.fields, new Random(seed), [fromHex(cast.b.id), as.key.publicKey, as.run])
      yield* rogue(cast.a, { as, claims })
    }
    expect(
      cast.a
        .eventsOf("LinkUp")
        .slice(1)
        .filter(({ peer }) => peer !== as.id)
    ).toEqual([])
    expect(cast.a.eventsOf("LinkFailed").length).toBeGreaterThan(20)
    yield* expectUnharmed(cast)
  })
)

it.scoped("mutated frames and batches deliver nothing but what was signed", () =>
  Effect.gen(function* () {
    const cast = yield* room("aRb")
    const victim = author()
    let liar = yield* rogue(cast.a)
    for (let seed = 0; seed < 250; seed++) {
      const random = new Random(seed)
      if (liar.wire.end) liar = yield* rogue(cast.a)
      const batch = { items: [{ envelope: victim.message("signed") }, sample(Proto.Item.fields, random)] }
      // A bad frame ends the link and a bad batch does not, so most of the changes go inside the batch.
      liar.sendRaw(
        seed % 10 === 0
          ? mutate(Proto.Frame.encode({ batch, ping: true, ack: seed }), random)
          : Proto.LazyFrame.encode({ batch: mutate(Proto.Batch.encode(batch), random) })
      )
      yield* settle
    }
    expect(new Set([...cast.a.texts(), ...cast.b.texts()])).toEqual(new Set(["signed"]))
    expect(reasons(cast.a)).toEqual(expect.arrayContaining(["malformed", "bad-signature"]))
    yield* expectUnharmed(cast)
  })
)

it.scoped.each([1, 2])("well-signed nonsense and control items harm nobody else (seed %i)", (seed) =>
  Effect.gen(function* () {
    const cast = yield* room("aRb")
    const random = new Random(seed)
    const liar = yield* rogue(cast.a)
    const known = [liar.key.publicKey, liar.run, liar.shown.id, liar.shown.run, fromHex(cast.b.id)]
    const contents = [bundle("hi", "news"), bytes('{"name":"r","x":1}'), Proto.Topics.encode({ names: ["a", "b"] })]
    yield* liar.send(...liar.presence('{"name":"r"}'))
    for (let i = 0; i < 300; i++) {
      const data = random.pick(contents)
      const fields = {
        ...(random.next() < 0.5 && sample(Proto.Packet.fields, random, known)),
        origin: liar.key.publicKey,
        seqno: makeSeqno(liar.run, 10 + i),
        kind: random.pick([...Object.values(Kind), Kind.record, 99]),
        data: random.next() < 0.5 ? mutate(data, random) : data
      }
      // Half of the records leave the link's slot alone, so that the rogue stays on the roster and its facts are read.
      if (i < 150) fields.record = { slot: 2 * random.between(0, 1), slots: 3, name: random.pick(["state", "topics"]) }
      const packet = Proto.Packet.encode(fields)
      const signed = decodePacket({ packet }) instanceof Error ? { packet } : liar.sign(fields)
      const envelope = { ...sample(Proto.Envelope.fields, random), signature: undefined, ...signed }
      yield* liar.sendItems({ envelope }, sample(Proto.Item.fields, random, known))
    }
    expect(liar.wire.end).toBeUndefined()
    expect(reasons(cast.b)).toContain("invalid")
    expect(cast.b.texts()).toContain("hi")
    yield* expectUnharmed(cast)
  })
)

it.scoped("mutated frames on a legacy link are dropped or delivered as unverified, and the link carries on", () =>
  Effect.gen(function* () {
    const cast = yield* room("aRb", { acceptUnsigned: true })
    const wire = yield* plug(cast.a, { kind: "legacy" })
    for (let seed = 0; seed < 2000; seed++) {
      const random = new Random(seed)
      wire.send(
        mutate(Proto.Packet.encode({ seqno: random.bytes(32), origin: bytes("old"), data: bytes("hi") }), random)
      )
    }
    yield* settle
    expect(new Set(cast.a.received.map(({ verified }) => verified))).toEqual(new Set([false]))
    expect([reasons(cast.a), wire.end]).toEqual([["malformed"], undefined])
    yield* expectUnharmed(cast)
  })
)
