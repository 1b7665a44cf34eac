import { expect, it } from "vitest"
import { SimRoom } from "../presence/SimRoom.js"

const tablesOf = (node) => node.router.records.graph.tables

/** Another run of a node, whose name is greater or less than that of the first. */
const twin = (room, node, greater) => {
  for (;;) {
    const other = room.add({}, node.id)
    if (other.real.run > node.real.run === greater) return other
    room.nodes.pop()
  }
}

it("a node with one link and no roster is sent no records, and is seen all the same", () => {
  const room = new SimRoom()
  const relay = room.relay()
  const [member, plain] = [room.member(relay), room.add()]
  room.connect(plain, relay)
  room.quiet()
  expect([tablesOf(plain).size, room.online(member).length]).toEqual([1, 2])
  room.member(plain)
  room.quiet()
  room.expectTruth()
})

it("a slow link is sent only the latest version of a record", () => {
  const room = new SimRoom()
  const relay = room.relay()
  const [writer, reader] = [room.member(relay), room.member(relay)]
  room.quiet()
  const down = room.between(relay, reader).from(relay)
  const sent = []
  down.tap = (items) => sent.push(...items)
  down.pause()
  for (let x = 0; x < 20; x++) {
    room.say(writer, { state: { x } })
    room.run(100)
  }
  down.resume()
  room.quiet()
  expect(sent).toHaveLength(1)
  room.expectTruth()
})

it("fast changes leave once per stateInterval, and the latest wins", () => {
  const room = new SimRoom({ settings: { stateInterval: 50 } })
  const writer = room.member(room.member())
  room.quiet()
  const up = room.links[0].from(writer)
  const before = up.frames
  for (let x = 0; x < 1000; x++) {
    room.say(writer, { state: { x } })
    room.run(1)
  }
  room.quiet()
  expect(up.frames - before).toBe(21)
  room.expectTruth()
})

it.each([true, false])("a restarted node replaces its old run, whose name is the lesser: %s", (greater) => {
  const room = new SimRoom()
  const relay = room.relay()
  const [old] = [room.member(relay), room.member(relay)]
  room.say(old, { state: { run: "old" }, topics: ["#old"] })
  room.quiet()
  room.crash(old)
  const next = twin(room, old, greater)
  room.connect(next, relay)
  room.run(200)
  room.expectTruth()
})

it("a node with no roster outbids a dead run that a heal brings in as if alive", () => {
  // next - west | east - old, and east has yet to notice that old is dead.
  const room = new SimRoom()
  const [west, east] = [room.member(), room.member()]
  const old = room.member(east)
  room.quiet()
  room.crash(old)
  room.connect(twin(room, old, false), west)
  room.run(200)
  // West takes in all that east has to say in one turn.
  const link = room.connect(west, east)
  room.run(15)
  link.from(east).pause()
  room.run(100)
  link.from(east).resume()
  room.quiet()
  room.expectTruth()
})

it("of two live nodes with one identity both are told, one stops, and the other is on every roster", () => {
  const room = new SimRoom()
  const relay = room.relay()
  const [first] = [room.member(relay), room.member(relay)]
  const both = [first, twin(room, first, true)]
  room.connect(both[1], relay)
  room.run(10_000)
  expect(both.filter((node) => node.running)).toHaveLength(1)
  for (const { events } of both) expect(events).toContainEqual({ _tag: "IdentityConflict" })
  room.expectTruth()
})

it("at maxPresenceBytes newcomers are refused with an event, and leaves are still seen", () => {
  const room = new SimRoom()
  const relay = room.relay()
  const small = room.watch(room.add({ maxPresenceBytes: 20_000 }))
  room.connect(small, relay)
  const members = Array.from({ length: 10 }, () => {
    room.quiet()
    return room.member(relay)
  })
  room.quiet()
  expect(small.router.records.graph.bytes).toBeLessThan(22_000)
  expect(small.events).toContainEqual(expect.objectContaining({ _tag: "Dropped", reason: "limit" }))
  expect(room.online(small)).toContain(members[0].id)
  room.stop(members[0])
  room.quiet()
  expect(room.online(small)).not.toContain(members[0].id)
})

it("a link that comes back is announced even if the neighbour's roster never ends", () => {
  const room = new SimRoom()
  const [a, b] = [room.member(), room.member()]
  const c = room.member(b)
  room.connect(a, b)
  room.quiet()
  room.between(a, b).cut()
  room.quiet()
  room.connect(a, b).from(a).tap = (items) => {
    const last = items.findIndex(({ roster }) => roster === 3)
    if (last >= 0) items.splice(last, 1)
  }
  room.run(6000)
  expect(room.online(c)).toHaveLength(3)
})

it("records that are sent again just before they would be forgotten are kept", () => {
  // a - hub - b: the hub forgets b after 30 s, and a would a second later, while its own link is coming back.
  const room = new SimRoom()
  const hub = room.member()
  const [a, b] = [room.member(hub), room.member(hub)]
  room.quiet()
  room.between(hub, b).cut()
  room.between(hub, a).cut(1000)
  room.run(30_650)
  room.connect(a, hub, 100)
  room.run(150)
  room.connect(b, hub, 1)
  room.quiet()
  room.expectTruth()
})
