import { expect, it } from "@effect/vitest"
import { Effect, Layer, Redacted } from "effect"
import { type BroadcastOptions, type LinkListener, type PublishOptions, Transport } from "../../src/index.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle, startNode } from "../Mesh.js"

const MiB = 2 ** 20

it.scoped("1 MiB is delivered, and one byte more fails at once with the name of the limit", () =>
  Effect.gen(function* () {
    const { a, c } = (yield* mesh("abc")).nodes
    const error = yield* Effect.flip(a.publish(new Uint8Array(MiB + 1)))
    yield* a.publish(new Uint8Array(MiB))
    yield* settle
    expect(error).toMatchObject({ _tag: "LimitExceeded", limit: "maxMessageBytes", max: MiB })
    expect(error.message).toContain(`maxMessageBytes is ${MiB}`)
    expect(c.received.map(({ data, index }) => [data.length, index])).toEqual([[MiB, 0]])
  })
)

const refusal = (option: string) => ({
  _tag: "InvalidOption",
  option,
  message: expect.stringMatching(new RegExp(`^${option} must be [^\\n]+\\.$`))
})

it.scoped.each<BroadcastOptions>([
  { maxSize: 0 },
  { maxSize: 1.5 },
  { maxAge: -1 },
  { maxAge: Number.POSITIVE_INFINITY },
  { maxAge: "soon" as never },
  { closeTimeout: Number.NaN },
  { maxStoreBytes: MiB },
  { ttl: -1 },
  { room: "" },
  { room: "~relays" },
  { secret: "not redacted" as never },
  { identity: Redacted.make("guessable") }
])("the node option %o is refused in one sentence", (options) =>
  Effect.gen(function* () {
    expect(yield* Effect.flip(mesh("a", options))).toMatchObject(refusal(Object.keys(options)[0]))
  })
)

it.scoped("a bad argument of publish is refused in one sentence, and sends nothing", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const bad: Array<PublishOptions> = [
      { topic: "" },
      { topic: "é".repeat(128) },
      { ttl: 0.5 },
      { ttl: 65_536 },
      { seqno: new Uint8Array(0) },
      { seqno: new Uint8Array(65) }
    ]
    for (const options of bad) {
      expect(yield* Effect.flip(a.publish(bytes("hi"), options))).toMatchObject(refusal(Object.keys(options)[0]))
    }
    expect(yield* Effect.flip(a.publish("text" as never))).toMatchObject(refusal("data"))
    yield* settle
    expect(b.received).toEqual([])
  })
)

/** a - b, and the test itself at the far end of another link of b. */
const withRawLink = (kind: "native" | "legacy") =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("a", { acceptUnsigned: true })
    const listeners: Array<LinkListener> = []
    const raw = Layer.succeed(Transport, {
      open: (host) =>
        Effect.sync(() => listeners.push(host.attach({ kind, address: "raw", send: () => true, close: () => {} })))
    })
    const b = yield* startNode(Transport.merge(network.transport("b"), raw), { acceptUnsigned: true })
    yield* network.connect("a", "b")
    yield* settle
    return { a: nodes.a, b, link: listeners[0] }
  })

const good = { seqno: bytes("1"), origin: bytes("origin"), from: bytes("origin"), data: bytes("good") }
const packet = (change: object) => (link: LinkListener) => link.frame(Proto.Packet.encode({ ...good, ...change }))

it.scoped.each<{ what: string; send: (link: LinkListener) => void }>([
  { what: "bytes that do not decode", send: (link) => link.frame(Uint8Array.of(0x0a, 0xff, 0xff)) },
  { what: "an empty frame", send: (link) => link.frame(new Uint8Array(0)) },
  { what: "a missing seqno", send: packet({ seqno: undefined }) },
  { what: "a missing origin", send: packet({ origin: undefined }) },
  { what: "an oversized seqno", send: packet({ seqno: new Uint8Array(65) }) },
  { what: "an oversized origin", send: packet({ origin: new Uint8Array(65) }) },
  { what: "an oversized from", send: packet({ from: new Uint8Array(65) }) },
  { what: "a text frame", send: (link) => link.malformed("a text frame") }
])("$what: dropped and reported, and the link carries on", ({ send }) =>
  Effect.gen(function* () {
    const { a, b, link } = yield* withRawLink("legacy")
    send(link)
    packet({})(link)
    yield* settle
    expect(b.eventsOf("Dropped")).toMatchObject([{ reason: "malformed" }])
    expect([b.texts(), a.texts(), a.eventsOf("Dropped")]).toEqual([["good"], ["good"], []])
  })
)

it.scoped("rubbish in place of a handshake ends that link only", () =>
  Effect.gen(function* () {
    const { a, b, link } = yield* withRawLink("native")
    link.frame(Uint8Array.of(0x0a, 0xff, 0xff))
    yield* a.publish(bytes("still here"))
    yield* settle
    expect(b.eventsOf("Dropped")).toMatchObject([{ reason: "malformed" }])
    expect(b.eventsOf("LinkFailed")).toMatchObject([{ address: "raw" }])
    expect([b.texts(), yield* b.peers]).toEqual([["still here"], [a.id]])
  })
)

it.scoped("a message one byte over the receiver's limit is dropped and reported", () =>
  Effect.gen(function* () {
    const { network, start, nodes } = yield* mesh("a")
    const b = yield* start("b", { maxMessageBytes: 100 })
    yield* network.connect("a", "b")
    for (const size of [101, 100]) yield* nodes.a.publish(new Uint8Array(size))
    yield* settle
    expect(b.received.map(({ data }) => data.length)).toEqual([100])
    expect(b.eventsOf("Dropped")).toMatchObject([{ reason: "too-large", peer: nodes.a.id }])
  })
)
