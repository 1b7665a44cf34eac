import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { privateRoomName, sharedKeys } from "../../src/crypto/Secret.js"
import { type BroadcastOptions, generateSecret } from "../../src/index.js"
import { Kind, makeSeqno } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { altered, author, bundle, fieldsOf, rogue } from "./Rogue.js"
import { flipped } from "./Wire.js"

/** rogue - a - b */
const scene = (options?: BroadcastOptions, conduct?) =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab", options)).nodes
    const liar = yield* rogue(a, conduct)
    /** What each node delivered, and why each dropped what it dropped: `b` drops nothing unless `a` passed it on. */
    const outcome = () => ({
      delivered: [a.texts(), b.texts()],
      dropped: [a, b].map((node) => node.eventsOf("Dropped").map(({ reason }) => reason))
    })
    return { a, b, liar, outcome }
  })

const both = (...texts: Array<string>) => [texts, texts]

/** Each makes a false packet out of a real one by `victim`. */
const forgeries = Object.entries({
  "a forged origin": (real, victim, liar) =>
    author("default", undefined, { ...liar.key, publicKey: victim.key.publicKey }).sign({
      ...fieldsOf(real),
      data: bundle("false", "news")
    }),
  "another's packet under the sender's name": (real, _, liar) => altered(real, { origin: liar.key.publicKey }),
  "a changed payload": (real) => altered(real, { data: bundle("false", "news") }),
  "a changed topic": (real) => altered(real, { data: bundle("real", "sport") }),
  "a removed topic": (real) => altered(real, { data: bundle("real") }),
  "a changed kind": (real) => altered(real, { kind: Kind.transient }),
  "a count that would cover later messages": (real) => altered(real, { count: 100 }),
  "a new counter": (real) => altered(real, { seqno: makeSeqno(fieldsOf(real).seqno, 1) }),
  "a new stream": (real) => altered(real, { seqno: flipped(fieldsOf(real).seqno, 0) }),
  "an added unknown field": (real) => ({ ...real, packet: Uint8Array.of(...real.packet, 0xf8, 0x07, 1) }),
  "a corrupt signature": (real) => ({ ...real, signature: flipped(real.signature, 40) }),
  "a signature for another room": (real, victim) => author("attic", undefined, victim.key).sign(fieldsOf(real))
}).map(([what, forge]) => ({ what, forge }))

it.scoped.each(forgeries)("$what is dropped, and the real packets that come after it are delivered", ({ forge }) =>
  Effect.gen(function* () {
    const { a, b, liar, outcome } = yield* scene()
    const victim = author()
    const real = victim.message("real", "news")
    yield* liar.send(forge(real, victim, liar))
    expect(outcome()).toEqual({ delivered: both(), dropped: [["bad-signature"], []] })
    expect(a.eventsOf("Dropped")).toMatchObject([{ peer: liar.id }])
    yield* liar.send(real, victim.message("next"))
    expect(outcome().delivered).toEqual(both("real", "next"))
    expect(b.received[0]).toMatchObject({ origin: victim.id, topic: "news", verified: true })
  })
)

it.scoped("a corrupt copy that arrives before the real one, even in the same batch, does not keep it out", () =>
  Effect.gen(function* () {
    const { liar, outcome } = yield* scene()
    const real = author().message("real")
    yield* liar.send({ ...real, packet: flipped(real.packet, -4) }, real, real)
    expect(outcome()).toEqual({ delivered: both("real"), dropped: [["bad-signature"], []] })
  })
)

it.scoped("a node's recorded message is not taken again: not later, not under a new seqno, not in another room", () =>
  Effect.gen(function* () {
    const { b, a, liar } = yield* scene()
    yield* Effect.zipRight(b.publish(bytes("pay")), settle)
    const [recorded] = liar.envelopes()
    yield* liar.send(recorded, altered(recorded, { seqno: makeSeqno(fieldsOf(recorded).seqno, 1) }))
    yield* TestClock.adjust("1 minute")
    yield* (yield* rogue(a)).send(recorded)
    expect([a.texts(), b.texts()]).toEqual([["pay"], []])

    const [attic, same] = [yield* scene({ room: "attic" }), yield* scene()]
    for (const { liar } of [attic, same]) yield* liar.send(recorded)
    expect(attic.outcome()).toEqual({ delivered: both(), dropped: [["bad-signature"], []] })
    expect(same.outcome().delivered).toEqual(both("pay"))
  })
)

it.scoped("a hop limit added on the way neither stops a message nor makes it arrive twice", () =>
  Effect.gen(function* () {
    const { liar, outcome } = yield* scene()
    const real = author().message("real")
    for (const ttl of [0, 5]) yield* liar.send({ ...real, ttl })
    expect(outcome().delivered).toEqual(both("real"))
  })
)

it.scoped("a packet with its signature taken off is dropped, also in the legacy form", () =>
  Effect.gen(function* () {
    const { liar, outcome } = yield* scene()
    const real = author().message("real")
    yield* liar.send({ packet: real.packet }, altered({ packet: real.packet }, { kind: undefined }), real)
    expect(outcome()).toEqual({ delivered: both("real"), dropped: [["unsigned", "unsigned"], []] })
  })
)

it.scoped("acceptUnsigned marks what has no signature, and still drops what has a wrong one", () =>
  Effect.gen(function* () {
    const { b, liar, outcome } = yield* scene({ acceptUnsigned: true })
    const victim = author()
    const forged = altered(victim.message("real"), { data: bundle("false") })
    yield* liar.send(forged, { packet: victim.message("bare").packet }, victim.message("signed"))
    expect(outcome()).toEqual({ delivered: both("bare", "signed"), dropped: [["bad-signature"], []] })
    expect(b.received.map(({ verified }) => verified)).toEqual([false, true])
  })
)

it.scoped("an unsigned forgery at a node with acceptUnsigned does not keep the real message from strict nodes", () =>
  Effect.gen(function* () {
    const { network, nodes, start } = yield* mesh("b")
    const a = yield* start("a", { acceptUnsigned: true })
    yield* network.connect("a", "b")
    const liar = yield* rogue(a)
    const real = author().message("real")
    yield* liar.send(altered({ packet: real.packet }, { data: bundle("false") }))
    yield* liar.send(real)
    expect(nodes.b.texts()).toEqual(["real"])
  })
)

it.scoped("in a private room, only what its own origin sealed with the room's key is delivered or forwarded", () =>
  Effect.gen(function* () {
    const secret = generateSecret()
    const keys = yield* Effect.promise(async () => sharedKeys(secret, "room default"))
    const room = privateRoomName(keys)
    // A relay that a member has dialled is the one neighbour that needs no secret.
    const { liar, outcome } = yield* scene(
      { secret, acceptUnsigned: true },
      { dialed: true, claims: () => ({ relay: true }) }
    )
    const real = author(room, keys.sealing).message("real")
    yield* liar.send(
      author(room).message("not sealed"),
      author(room, flipped(keys.sealing)).message("another key"),
      author(room).sign(fieldsOf(real)),
      { packet: Proto.Packet.encode({ origin: bytes("o"), seqno: bytes("1"), data: bytes("legacy") }) },
      real
    )
    expect(outcome()).toEqual({ delivered: both("real"), dropped: [Array(4).fill("undecryptable"), []] })
  })
)

it.scoped.each([
  { what: "a hop limit of 0", kind: Kind.transient, change: { ttl: 0 } },
  { what: "a great age", kind: Kind.transient, change: { age: 2 ** 40 } },
  { what: "a great age", kind: Kind.kept, change: { age: 2 ** 40 } }
])("a copy that was given $what does not stop the real one from going on (kind $kind)", ({ kind, change }) =>
  Effect.gen(function* () {
    const { liar, outcome } = yield* scene()
    const real = author().sign({ kind, seqno: makeSeqno(liar.run, 0), data: bundle("real") })
    yield* liar.send({ ...real, ...change })
    yield* liar.send(real)
    expect(outcome().delivered).toEqual(both("real"))
  })
)
