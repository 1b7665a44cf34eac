/** Slices from a neighbour that breaks their rules: rogue - a - b. */
import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { Relay } from "../../src/index.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { Random } from "../simulator/Random.js"
import { mutate, sample } from "./Fuzz.js"
import { author, rogue } from "./Rogue.js"

const slice = (id: number, size: number) => ({ slice: { id, data: new Uint8Array(size) } })

/** An envelope as two slices and its end. */
const sliced = ({ packet, ...envelope }: Proto.Envelope, id = 0) => [
  { slice: { id, data: packet.subarray(0, 300) } },
  { slice: { id, data: packet.subarray(300, 600) } },
  { envelope: { ...envelope, packet: packet.subarray(600), ends: id } }
]

it.scoped("slices of two packets may be mixed, and an id is free again once its packet has ended", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const r = yield* rogue(a, { paced: true })
    const [x, y, z] = [..."xyz"].map((letter, i) => sliced(r.message(letter.repeat(700)), i % 2))
    yield* r.sendItems(x[0], y[0], x[1], y[1], x[2], z[0], y[2], z[1], z[2])
    expect(b.texts()).toEqual([..."xyz"].map((letter) => letter.repeat(700)))
  })
)

it.scoped.each([
  ["a short slice", [slice(0, 255)]],
  ["an id too high", [slice(17, 300)]],
  ["an end with no beginning", [{ envelope: { packet: new Uint8Array(10), ends: 3 } }]],
  ["too much unfinished", [0, 1, 2, 3, 4].map((id) => slice(id, 1_000_000))]
])("%s closes that link and no other", ([, items]) =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const r = yield* rogue(a, { paced: true })
    for (const item of items) yield* r.sendItems(item)
    yield* Effect.zipRight(a.publish(bytes("unharmed")), settle)
    expect(a.eventsOf("LinkDown")).toMatchObject([{ peer: r.id }])
    expect([a.eventsOf("Dropped")[0].reason, b.texts()]).toEqual(["malformed", ["unharmed"]])
  })
)

it.scoped("a packet over the limit is dropped without being held, and its link lives on", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a")).nodes
    const r = yield* rogue(a, { paced: true })
    for (let i = 0; i < 12; i++) yield* r.sendItems(slice(0, 600_000))
    expect(a[NodeKey].links.host.slicePool.bytes).toBe(1_200_000)
    yield* r.send({ packet: new Uint8Array(1), ends: 0 }, r.message("next"))
    expect([a.eventsOf("Dropped").map(({ reason }) => reason), a.texts()]).toEqual([["too-large"], ["next"]])
  })
)

it.scoped("a relay holds no more half-received packets than maxTotalStoreBytes, in all its rooms together", () =>
  Effect.gen(function* () {
    const relay = yield* Relay.make({ maxTotalStoreBytes: 5_500_000 })
    const hoard = (room) => Effect.tap(rogue(relay, { room, paced: true }), (r) => r.sendItems(slice(0, 1_000_000)))
    const hoarders = yield* Effect.forEach([..."abcdefg"], hoard)
    const closed = () => hoarders.map(({ wire }) => wire.end !== undefined)
    expect(closed()).toEqual([true, true, false, false, false, false, false])
    hoarders[6].wire.hangUp()
    yield* Effect.zipRight(settle, hoard("h"))
    expect(closed()).toEqual([true, true, false, false, false, false, true])
  })
)

it.scoped("mutated slices and acknowledgements deliver nothing but what was signed, and harm no other link", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const victim = author()
    let liar = yield* rogue(a, { paced: true })
    for (let seed = 0; seed < 150; seed++) {
      const random = new Random(seed)
      if (liar.wire.end) liar = yield* rogue(a, { paced: true })
      const items = sliced(victim.message("s".repeat(700)), seed % 17)
      if (seed % 3 === 0)
        items.splice(random.between(0, 3), random.between(0, 1), { slice: sample(Proto.Slice.fields, random) })
      const batch = Proto.Batch.encode({ items })
      const { ack, clock, ping } = sample(Proto.Frame.fields, random)
      liar.sendRaw(Proto.LazyFrame.encode({ batch: seed % 3 === 1 ? mutate(batch, random) : batch, ack, clock, ping }))
      yield* Effect.zipRight(a.publish(new Uint8Array(5000)), settle)
    }
    const forwarded = b.received.filter(({ origin }) => origin !== a.id)
    expect(new Set(forwarded.map(({ data }) => Buffer.from(data).toString()))).toEqual(new Set(["s".repeat(700)]))
    expect([b.received.length - forwarded.length, b.eventsOf("LinkDown")]).toEqual([150, []])
    expect(a.eventsOf("LinkDown").length).toBeGreaterThan(10)
  })
)

it.scoped("a neighbour that does not offer pacing is sent whole packets", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a")).nodes
    const r = yield* rogue(a)
    yield* Effect.zipRight(a.publish(new Uint8Array(500_000)), settle)
    expect(r.envelopes().map(({ packet }) => packet.length > 500_000)).toEqual([true])
  })
)
