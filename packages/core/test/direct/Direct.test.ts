import { expect, it } from "@effect/vitest"
import { Effect, Redacted } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { Direct, DirectLive, generateSecret } from "../../src/index.js"
import { Kind } from "../../src/wire/Packet.js"
import { bytes, mesh, record, settle, type TestNode, text } from "../Mesh.js"

const directOf = (node: TestNode) =>
  Effect.gen(function* () {
    const direct = yield* node.provide(Effect.provide(Direct, DirectLive))
    return { ...direct, got: yield* record(yield* direct.subscribe()) }
  })

/** The direct packets that a node accepts, to deliver or to forward. */
const carriedBy = (node: TestNode) => {
  const { router } = node[NodeKey]
  const packets = []
  const accept = router.accept.bind(router)
  router.accept = (from, arrival, ...rest) => {
    if (arrival.packet.kind === Kind.direct) packets.push(arrival.packet)
    accept(from, arrival, ...rest)
  }
  return packets
}

//  a - b - c - d
//      |   |
//      x - y
for (const [where, options] of [
  ["a public room", {}],
  ["a private room", { secret: generateSecret() }],
  ["a room that does not sign", { sign: false, acceptUnsigned: true }]
] as const) {
  it.scoped(`in ${where} a direct message takes the shortest path, names its sender, and has one reader`, () =>
    Effect.gen(function* () {
      const { a, b, c, d, x, y } = (yield* mesh("abcd bxyc", options)).nodes
      const [sender, between, addressee] = yield* Effect.forEach([a, c, d], directOf)
      const carried = [b, c, x, y].map(carriedBy)
      yield* sender.send(d.id, bytes("for d alone"))
      yield* settle
      expect(addressee.got).toMatchObject([{ origin: a.id, from: c.id, to: d.id, verified: true }])
      expect(addressee.got.map(text)).toEqual(["for d alone"])
      expect(carried.map(({ length }) => length)).toEqual([1, 1, 0, 0])
      expect([sender.got, between.got, c.received, d.received]).toEqual([[], [], [], []])
      const [packet] = carried[1]
      expect(Buffer.from(packet.bytes).includes("for d alone")).toBe(false)
      expect(c[NodeKey].notary.open(packet)).toMatchObject({ reason: "undecryptable" })
    })
  )
}

it.scoped("a direct message sent before the graph is known is flooded, and arrives once", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("a b c d")
    const [sender, addressee] = yield* Effect.forEach([nodes.a, nodes.d], directOf)
    for (const node of Object.values(nodes)) node[NodeKey].router.records.graph.nextHop = () => undefined
    for (const [from, to] of ["ab", "ac", "bd", "cd"]) yield* network.connect(from, to)
    yield* settle
    const carried = [nodes.b, nodes.c].map(carriedBy)
    yield* sender.send(nodes.d.id, bytes("hello"))
    yield* settle
    expect([carried.map(({ length }) => length), addressee.got.map(text)]).toEqual([[1, 1], ["hello"]])
  })
)

it.scoped("direct messages keep their order, ignore the default ttl, and leave no hole in the main stream", () =>
  Effect.gen(function* () {
    const { start, network, nodes } = yield* mesh("bc")
    const a = yield* start("a", { ttl: 0 })
    yield* network.connect("a", "b")
    const [sender, other, addressee] = yield* Effect.forEach([a, nodes.b, nodes.c], directOf)
    yield* settle
    for (let i = 0; i < 50; i++) {
      yield* sender.send(nodes.c.id, bytes(`${i}`))
      yield* other.send(a.id, bytes(`${i}`))
      yield* nodes.b.publish(bytes(`${i}`))
    }
    yield* settle
    const all = [...Array(50).keys()]
    expect(addressee.got.map(text)).toEqual(all.map(String))
    expect(nodes.c.received.map(({ index }) => index)).toEqual(all)
  })
)

it.scoped("a node can send to itself with no link, and sees what it sent to others only if it asks", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("a b")).nodes
    const direct = yield* directOf(a)
    const all = yield* record(yield* direct.subscribe({ own: true }))
    for (const note of ["one", "two"]) yield* direct.send(a.id, bytes(note))
    yield* a.flush
    yield* direct.send(b.id, bytes("three"))
    yield* settle
    expect(direct.got.map(text)).toEqual(["one", "two"])
    expect(new Set(all.map(({ id }) => id)).size).toBe(3)
  })
)

it.scoped("an addressee that is not a node's id, or a message too large, is a tagged error", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab", { maxMessageBytes: 10 })).nodes
    const { send } = yield* directOf(a)
    for (const peer of ["bob", b.id.toUpperCase(), "00".repeat(32), "ff".repeat(32), undefined]) {
      expect(yield* Effect.flip(send(peer, bytes("x")))).toMatchObject({ _tag: "InvalidOption", option: "peer" })
    }
    expect(yield* Effect.flip(send(b.id, new Uint8Array(11)))).toMatchObject({ limit: "maxMessageBytes" })
  })
)

it.scoped("a logged service shows its node's id and none of its keys", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a", { secret: Redacted.make("fm1_".padEnd(47, "x")) })).nodes
    const { inspect } = yield* Effect.promise(() => import("node:util"))
    expect(inspect(a[NodeKey], { depth: null })).toBe(inspect({ _id: "Node", id: a.id }))
  })
)
