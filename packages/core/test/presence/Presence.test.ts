import { expect, it } from "@effect/vitest"
import { Effect, Fiber, Option, Stream, TestClock } from "effect"
import Graph from "graphology"
import { generateSecret, Presence, PresenceLive } from "../../src/index.js"
import { record, settle, startNode } from "../Mesh.js"
import { room } from "./Room.js"

const GRACE = 1500

it.scoped("ready waits for a neighbour, and ends only once the whole roster is there", () =>
  Effect.gen(function* () {
    const { network, c } = yield* room("aR bR c")
    const ready = yield* Effect.fork(Effect.zipRight(c.presence.ready, c.roster))
    yield* TestClock.adjust("1 minute")
    expect(yield* Fiber.poll(ready)).toEqual(Option.none())
    expect(yield* c.roster).toBe("c")
    yield* network.connect("c", "R", { delay: 20 })
    yield* TestClock.adjust(500)
    expect(yield* ready).toBe("abc")
  })
)

it.scoped("ready ends in a room with nobody else, and fails if the node stops first", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR b")
    yield* a.presence.ready
    const waiting = yield* Effect.fork(b.presence.ready)
    yield* settle
    yield* b.stop
    expect(yield* Effect.flip(waiting)).toMatchObject({ _tag: "NodeStopped", reason: "closed" })
  })
)

it.scoped("online is everyone reachable, this node first, and no relay", () =>
  Effect.gen(function* () {
    const { a, b, c } = yield* room("aR cbR d")
    expect([yield* a.roster, yield* c.roster]).toEqual(["abc", "abc"])
    const [first, ...others] = yield* c.presence.online
    expect(first).toEqual({ id: c.id, self: true, state: { name: "c" }, topics: [] })
    expect(others.map(({ self }) => self)).toEqual([false, false])
    expect(yield* c.peers).toEqual([b.id])
  })
)

it.scoped("a node that never asks for Presence is online, and has the roster when it does ask", () =>
  Effect.gen(function* () {
    const { network, a } = yield* room("aR")
    const plain = yield* startNode(network.transport("p"))
    yield* network.connect("p", "R")
    yield* settle
    expect((yield* a.presence.online)[1]).toEqual({ id: plain.id, self: false, state: undefined, topics: [] })
    const provided = plain.provide(Effect.provide(Presence, PresenceLive))
    const presence = yield* provided
    yield* presence.ready
    expect((yield* presence.online).map(({ id }) => id)).toEqual([plain.id, a.id])
    expect(yield* provided).toBe(presence)
  })
)

it.scoped("events begin with those online, then tell each join, change and leave, and are no messages", () =>
  Effect.gen(function* () {
    const { network, start, nameOf, a } = yield* room("aR bR")
    const events = yield* record(Stream.filter(a.presence.events, (event) => "peer" in event))
    const sizes = yield* record(Stream.map(a.presence.online.changes, (peers) => peers.length))
    yield* settle
    const c = yield* start("c")
    yield* network.connect("c", "R")
    yield* settle
    yield* c.people.merge({ x: 1 })
    yield* TestClock.adjust(50)
    yield* c.stop
    yield* settle
    expect(events.map(({ _tag, peer }) => [_tag, nameOf(peer.id), peer.state])).toEqual([
      ["Joined", "a", { name: "a" }],
      ["Joined", "b", { name: "b" }],
      ["Joined", "c", { name: "c" }],
      ["Changed", "c", { name: "c", x: 1 }],
      ["Left", "c", { name: "c", x: 1 }]
    ])
    expect(sizes).toEqual([2, 3, 3, 2])
    expect(a.received).toEqual([])
  })
)

it.scoped("a link that returns within the grace period causes no flicker on either side", () =>
  Effect.gen(function* () {
    const { network, a, b } = yield* room("aR bR")
    yield* network.disconnect("b", "R")
    yield* TestClock.adjust(GRACE - 1)
    yield* network.connect("b", "R")
    yield* TestClock.adjust(10_000)
    expect([a.news(), b.news()]).toEqual([[], []])
  })
)

it.scoped("a peer that stays away leaves when the grace period ends", () =>
  Effect.gen(function* () {
    const { network, a, b } = yield* room("aR bR")
    yield* network.disconnect("b", "R")
    yield* TestClock.adjust(GRACE - 1)
    expect([yield* a.roster, yield* b.roster]).toEqual(["ab", "ab"])
    yield* TestClock.adjust(1)
    expect([a.news(), b.news()]).toEqual([["Left b"], ["Left a"]])
  })
)

it.scoped("a goodbye skips the grace period, for the one who says it and not for those behind it", () =>
  Effect.gen(function* () {
    const { a, b } = yield* room("aR cbR")
    yield* b.stop
    yield* settle
    expect(a.news()).toEqual(["Left b"])
    yield* TestClock.adjust(GRACE)
    expect(a.news()).toEqual(["Left c"])
  })
)

it.scoped("a peer whose link goes silent is off every roster within 10 seconds", () =>
  Effect.gen(function* () {
    const { network, a, b, c } = yield* room("aR bR cR")
    yield* network.silence("c", "R")
    yield* TestClock.adjust(9999)
    expect([yield* a.roster, yield* b.roster, yield* c.roster]).toEqual(["ab", "ab", "c"])
  })
)

it.scoped("graphology imports the graph as it is, relays included", () =>
  Effect.gen(function* () {
    const { nameOf, a } = yield* room("aR bR cba")
    const graph = Graph.from(yield* a.presence.graph)
    expect([graph.type, graph.order, graph.size]).toEqual(["undirected", 4, 4])
    const described = graph.mapNodes((id, attributes) => [
      nameOf(id),
      { ...attributes, links: graph.neighbors(id).map(nameOf).sort().join("") }
    ])
    expect(Object.fromEntries(described)).toEqual({
      a: { relay: false, self: true, links: "Rb" },
      b: { relay: false, self: false, links: "Rac" },
      c: { relay: false, self: false, links: "b" },
      R: { relay: true, self: false, links: "ab" }
    })
  })
)

it.scoped("what a layout writes into an imported graph is not in the next one", () =>
  Effect.gen(function* () {
    const { network, a } = yield* room("ab c")
    Graph.from(yield* a.presence.graph).setNodeAttribute(a.id, "x", 1)
    yield* network.connect("c", "b")
    yield* settle
    expect(Graph.from(yield* a.presence.graph).getNodeAttributes(a.id)).toEqual({ relay: false, self: true })
  })
)

it.scoped("a link that changes anywhere is an event at once, with no grace period", () =>
  Effect.gen(function* () {
    const { network, a } = yield* room("abcd")
    const sizes = yield* record(Stream.map(a.presence.graph.changes, ({ edges }) => edges.length))
    yield* settle
    yield* network.connect("d", "b")
    yield* settle
    expect(a.news(/./)).toEqual(["Linked bd"])
    yield* network.disconnect("c", "d")
    yield* settle
    expect(a.news(/./)).toEqual(["Unlinked cd"])
    yield* network.disconnect("b", "d")
    yield* settle
    expect(a.news(/./)).toEqual(["Unlinked bd"])
    expect(sizes).toEqual([3, 4, 3, 2])
  })
)

it.scoped("the members of a private room see each other's state and topics", () =>
  Effect.gen(function* () {
    const { a, c } = yield* room("abc", { secret: generateSecret() })
    yield* c.presence.join("#x")
    yield* settle
    expect(yield* a.people.online).toContainEqual({ id: c.id, self: false, state: { name: "c" }, topics: ["#x"] })
  })
)

it.scoped("once the node has stopped its streams end and its changes fail", () =>
  Effect.gen(function* () {
    const { a } = yield* room("ab")
    const { events, online, graph, topics, join, leave } = a.presence
    const streams = [events, online.changes, graph.changes, topics.changes]
    const readers = yield* Effect.forkAll(streams.map(Stream.runDrain))
    yield* settle
    yield* a.stop
    yield* readers
    yield* Effect.forEach(streams, Stream.runDrain)
    for (const change of [join("#x"), leave("#x"), a.people.set({ name: "z" }), a.people.merge({ x: 1 })]) {
      expect(yield* Effect.flip(change)).toMatchObject({ _tag: "NodeStopped" })
    }
  })
)
