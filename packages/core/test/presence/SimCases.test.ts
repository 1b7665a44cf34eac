import { expect, it } from "vitest"
import { GRACE } from "../../src/presence/Roster.js"
import * as Topology from "../simulator/Topology.js"
import { SimRoom } from "./SimRoom.js"

const ids = (...nodes) => nodes.map(({ id }) => id).sort()

const line = (size, options = {}) => {
  const room = new SimRoom(options)
  const nodes = room.build(Topology.line(size)).map((node) => room.watch(node))
  room.quiet()
  for (const node of nodes) room.comings(node)
  return [room, ...nodes]
}

it.each([0, 5000, 60_000])("a line of 6 that splits, and heals %i ms later, counts 6 everywhere", (wait) => {
  const [room, ...nodes] = line(6)
  const counts = () => nodes.map((node) => room.online(node).length)
  room.between(nodes[2], nodes[3]).cut()
  room.quiet()
  expect(counts()).toEqual([3, 3, 3, 3, 3, 3])
  room.run(wait)
  room.connect(nodes[2], nodes[3])
  room.quiet()
  expect(counts()).toEqual([6, 6, 6, 6, 6, 6])
  room.expectTruth()
})

it("a lost word of a disconnect leaves no ghost", () => {
  // a - b - c - d: c's word that d has gone is lost with the link to b, which is replaced before either notices.
  const [room, a, b, c, d] = line(4)
  room.between(b, c).cut(7500)
  room.crash(d, 0)
  room.run(1000)
  room.connect(b, c)
  room.quiet()
  expect(room.comings(a)).toEqual([["Left", d.id]])
  room.expectTruth()
})

it("when a diamond loses one relay, only that relay leaves", () => {
  //    left
  //  a      b
  //    right
  const room = new SimRoom()
  const [left, right] = [room.relay(), room.relay()]
  const [a, b] = [room.member(left, right), room.member(left, right)]
  room.quiet()
  for (const node of [a, b]) room.comings(node)
  room.crash(left)
  room.quiet()
  expect([room.comings(a), room.comings(b), room.online(a)]).toEqual([[], [], ids(a, b)])
  room.expectTruth()
})

it.each([0, 60_000])("an old snapshot that arrives %i ms after a leave brings nobody back", (wait) => {
  // a - b - c - d: a is cut off without knowing it, so it offers b the room as it was.
  const [room, a, b, c, d] = line(4)
  room.between(a, b).cut(wait + 7500, 0)
  room.stop(d)
  room.run(wait + 2000)
  for (const node of [b, c]) room.comings(node)
  room.connect(a, b)
  room.quiet()
  for (const node of [b, c]) expect(room.comings(node)).toEqual([["Joined", a.id]])
  room.expectTruth()
})

it.each(["the same link", "another link"])("a heal by %s does not bring back a peer that left meanwhile", (how) => {
  // a - b | c - d - e
  const [room, a, b, c, d, e] = line(5)
  room.between(b, c).cut()
  room.quiet()
  room.stop(e)
  room.say(d, { state: { name: "new" } })
  room.quiet()
  for (const node of [a, b]) room.comings(node)
  room.connect(b, how === "the same link" ? c : d)
  room.quiet()
  for (const node of [a, b]) {
    const seen = room.views.get(node).events.map(({ _tag, peer }) => [_tag, peer.id, peer.state])
    expect(seen.sort()).toEqual(
      [
        ["Joined", c.id, undefined],
        ["Joined", d.id, { name: "new" }]
      ].sort()
    )
  }
})

it("a link that returns within the grace period causes no flicker", () => {
  const [room, a, b, c, d] = line(4)
  room.between(b, c).cut()
  room.run(GRACE - 200)
  room.connect(b, c)
  room.quiet()
  expect([a, b, c, d].flatMap((node) => room.comings(node))).toEqual([])
  room.expectTruth()
})

it("a goodbye skips the grace period, and a crash does not", () => {
  const [room, a, b, c, d] = line(4)
  room.stop(d)
  room.run(100)
  expect(room.online(a)).toEqual(ids(a, b, c))
  room.crash(c, 0)
  room.run(GRACE)
  expect(room.online(a)).toEqual(ids(a, b, c))
  room.run(100)
  expect(room.online(a)).toEqual(ids(a, b))
})

it("five restarts with one identity show as one entry, with the last state", () => {
  const [room, a, b, first] = line(3)
  let node = first
  for (let run = 1; run <= 5; run++) {
    node = room.watch(room.restart(node))
    room.say(node, { state: { run } })
    room.connect(node, b)
    room.run(300)
  }
  room.quiet()
  expect(room.comings(a)).toEqual([])
  room.expectTruth()
})

it("1,000 cycles of join, update and leave bring the roster and the bookkeeping back to where they began", () => {
  const room = new SimRoom()
  const relay = room.watch(room.relay())
  const resident = room.member(relay)
  /** The sizes of all collections that can be reached from a value, by their path. */
  const sizes = (value, path = "", found = {}, seen = new Set()) => {
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return found
    seen.add(value)
    const collection = value instanceof Map || value instanceof Set || Array.isArray(value)
    if (collection) found[path] = (found[path] ?? 0) + [...value].length
    for (const [key, part] of collection ? [...value.values()].map((part) => ["*", part]) : Object.entries(value)) {
      // A node's `time` leads to its machine, and from there to the whole simulation.
      if (key !== "events" && key !== "time") sizes(part, `${path}.${key}`, found, seen)
    }
    return found
  }
  const cycles = (count) => {
    for (let i = 0; i < count; i++) {
      const guest = room.member(relay)
      room.run(100)
      room.say(guest, { state: { i }, topics: [`#${i}`] })
      room.run(100)
      expect(room.views.get(resident).roster.peers.get(guest.id)).toMatchObject({ state: { i }, topics: [`#${i}`] })
      if (i % 2 === 0) room.stop(guest)
      else room.crash(guest, 500)
    }
    room.run(35_000)
    room.expectTruth()
    return [relay, resident].map((node) => sizes(room.views.get(node).roster))
  }
  // A relay keeps the record of the link that closed last, so the count begins after one guest.
  const before = cycles(1)
  expect(before[1][".directory.records.graph.tables"]).toBe(2)
  cycles(1000)
  expect(cycles(1)).toEqual(before)
})
