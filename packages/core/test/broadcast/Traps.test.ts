import { describe, expect, it } from "@effect/vitest"
import { Context, Effect, Layer, Logger, Redacted, TestClock } from "effect"
import {
  Broadcast,
  BroadcastLive,
  Channels,
  ChannelsLive,
  Direct,
  DirectLive,
  generateSecret,
  Presence,
  PresenceLive,
  Relay,
  Transport
} from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"
import { bytes, mesh, record, settle, startNode, text } from "../Mesh.js"

const warningsOf = (effect) =>
  Effect.gen(function* () {
    const lines = []
    const logger = Logger.make(({ message }) => lines.push(String(message)))
    yield* Effect.provide(effect, Logger.replace(Logger.defaultLogger, logger))
    return lines
  })

describe("layers", () => {
  const A = Context.GenericTag("A")
  const B = Context.GenericTag("B")
  const room = (tag, node, transport) =>
    Layer.effect(tag, Effect.all({ node: Broadcast, presence: Presence, direct: Direct, channels: Channels })).pipe(
      Layer.provide([PresenceLive, DirectLive, ChannelsLive]),
      Layer.provide(node),
      Layer.provide(transport)
    )
  const both = (...layers) =>
    Effect.map(Layer.build(Layer.mergeAll(...layers)), (context) => [A, B].map((tag) => Context.get(context, tag)))

  it.scoped.each([
    { name: "BroadcastLive", layer: BroadcastLive },
    { name: "one Broadcast.layer", layer: Broadcast.layer({ closeTimeout: 0 }) }
  ])("$name over two transports gives two nodes, and the services follow theirs", ({ layer }) =>
    Effect.gen(function* () {
      const { network, nodes } = yield* mesh("x y")
      const [a, b] = yield* both(room(A, layer, network.transport("a")), room(B, layer, network.transport("b")))
      yield* network.connect("a", "x")
      yield* network.connect("b", "y")
      const heard = yield* record(yield* b.direct.subscribe({ own: true }))
      yield* a.node.publish(bytes("for x"))
      yield* b.node.publish(bytes("for y"))
      yield* a.direct.send(nodes.x.id, bytes("from a"))
      yield* b.direct.send(nodes.y.id, bytes("from b"))
      yield* TestClock.adjust(1000)
      expect([nodes.x.texts(), nodes.y.texts(), heard.map(text)]).toEqual([["for x"], ["for y"], ["from b"]])
      expect((yield* b.presence.online).map(({ id }) => id)).toEqual([b.node.id, nodes.y.id])
      expect(a.channels).not.toBe(b.channels)
    })
  )

  it.scoped("the same transport twice gives one node", () =>
    Effect.gen(function* () {
      const transport = (yield* MemoryNetwork.make()).transport("a")
      const [a, b] = yield* both(room(A, BroadcastLive, transport), room(B, BroadcastLive, transport))
      expect(a.node).toBe(b.node)
    })
  )

  it.scoped("a fresh layer, or a second build, gives a second node on the same transport", () =>
    Effect.gen(function* () {
      const transport = Layer.succeed(Transport, { open: () => Effect.void })
      const layers = [room(A, BroadcastLive, transport), room(B, Layer.fresh(BroadcastLive), transport)]
      const rooms = [...(yield* both(...layers)), ...(yield* both(...layers))]
      expect(new Set(rooms.map(({ node }) => node.id)).size).toBe(4)
    })
  )
})

describe("options", () => {
  const start = (options) => startNode(Layer.succeed(Transport, { open: () => Effect.void }), options)

  it.scoped.each([
    `${generateSecret()}`,
    JSON.stringify(generateSecret()),
    `room-${generateSecret()}`,
    `${{}}`,
    `${undefined}`
  ])("the secret %s is refused, and the error names Redacted.value", (accident) =>
    Effect.gen(function* () {
      const secret = Redacted.make(accident)
      for (const make of [start({ secret }), start({ identity: secret }), Relay.make({ token: secret })]) {
        expect(yield* Effect.flip(make)).toMatchObject({
          _tag: "InvalidOption",
          message: expect.stringContaining("Redacted.value")
        })
      }
    })
  )

  it.scoped.each([{ authenticate: true }, { validate: { chat: true } }, { secret: Redacted.make(generateSecret()) }])(
    "%j cannot be meant, and is an error",
    (options) => Effect.map(Effect.flip(start(options)), (error) => expect(error._tag).toBe("InvalidOption"))
  )

  it.scoped.each([
    [{ secert: "x" }, "no option secert, and ignores it. Did you mean secret?"],
    [{ retension: 5 }, "Did you mean retention?"],
    [{ history: "1 hour" }, "longer than retention"],
    [{ secret: Redacted.make("swordfish\r") }, "secret starts or ends with white space"],
    [{ encrypt: "false" }, "encrypt is not true or false"],
    [{ validate: () => true }, "validate is a function"]
  ])("%j gets one warning", ([options, warning]) =>
    Effect.map(warningsOf(start(options)), (lines) => expect(lines).toEqual([expect.stringContaining(warning)]))
  )

  it.scoped("a relay warns of a member's options, and good options get no warning", () =>
    Effect.gen(function* () {
      expect(yield* warningsOf(Relay.make({ history: 1 }))).toEqual([expect.stringContaining("no option history")])
      expect(yield* warningsOf(Relay.make({ maxRooms: 1, retention: 1000 }))).toEqual([])
      expect(yield* warningsOf(start({ room: "a", history: 1000, secret: generateSecret() }))).toEqual([])
    })
  )

  it.scoped("a misspelt option of publish gets one warning, however often it is passed", () =>
    Effect.gen(function* () {
      const node = yield* start({})
      const twice = Effect.forEach([1, 2], () => node.publish(bytes("x"), { topics: "chat" }))
      expect(yield* warningsOf(twice)).toEqual([expect.stringContaining("Did you mean topic?")])
    })
  )

  it.scoped("so does one of a relay's publish", () =>
    Effect.gen(function* () {
      const relay = yield* Relay.make()
      const twice = Effect.forEach([1, 2], () => relay.publish("lobby", bytes("x"), { topics: "chat" }))
      expect(yield* warningsOf(twice)).toEqual([expect.stringContaining("Did you mean topic?")])
    })
  )

  it.scoped.each([
    { name: "a boolean", answer: (yes) => yes },
    { name: "a Promise", answer: async (yes) => yes }
  ])("authenticate may return $name", ({ answer }) =>
    Effect.gen(function* () {
      const { network, start, nodes } = yield* mesh("f s")
      const gate = yield* start("g", { authenticate: ({ id }) => answer(id === nodes.f.id) })
      for (const name of "fs") yield* network.connect(name, "g")
      yield* TestClock.adjust(1000)
      expect(yield* gate.peers).toEqual([nodes.f.id])
      expect(nodes.s.reported).toMatchObject([{ _tag: "LinkFailed", permanent: true }])
    })
  )
})

it.effect("merged transports count as a message broker only if each of them is one", () =>
  Effect.gen(function* () {
    const [bus, other] = [true, undefined].map((isBus) => Layer.succeed(Transport, { isBus, open: () => Effect.void }))
    const isBus = (...layers) =>
      Effect.provide(Transport, Transport.merge(...layers)).pipe(Effect.map((it) => it.isBus))
    expect(yield* Effect.all([isBus(bus, bus), isBus(bus, other), isBus()])).toEqual([true, false, false])
  })
)

it.scoped("a node stops, and says why, once every one of its transports has been refused for good", () =>
  Effect.gen(function* () {
    const hosts = []
    const transport = () => Layer.succeed(Transport, { open: (host) => Effect.sync(() => hosts.push(host)) })
    const node = yield* startNode(Transport.merge(transport(), transport()))
    hosts[0].gaveUp({ reason: "no" })
    yield* settle
    yield* node.publish(bytes("the other may yet work"))
    hosts[1].gaveUp({ reason: "you are banned" })
    yield* settle
    for (const call of [node.publish(bytes("x")), node.flush, node.awaitPeers(1)]) {
      expect(yield* Effect.flip(call)).toMatchObject({ reason: "refused", message: expect.stringContaining("banned") })
    }
  })
)
