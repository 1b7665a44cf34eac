import { expect, it } from "vitest"
import { SimRoom } from "./SimRoom.js"

/** A member with no roster is sent no records, which keeps the test quick. `FLOODMESH_ROSTERS=500` gives all one. */
const ROSTERS = Number(process.env.FLOODMESH_ROSTERS ?? 20)

const measure = (size) => {
  const room = new SimRoom({ countBytes: true })
  const relay = room.relay()
  const join = (roster) => {
    const node = roster ? room.watch(room.add()) : room.add()
    room.connect(node, relay)
    room.say(node, { state: { name: "guest", colour: "#3366ff" } })
    return node
  }
  const members = Array.from({ length: size }, (_, i) => join(i < ROSTERS)).slice(0, ROSTERS)
  room.quiet()
  const { frames } = room.traffic
  room.run(3_600_000)
  const idle = room.traffic.frames - frames

  const bytesOf = ({ directions: [up, down] }) => up.bytes + down.bytes
  const before = room.links.map(bytesOf)
  join(true)
  room.quiet()
  const member = Math.max(...before.map((bytes, i) => bytesOf(room.links[i]) - bytes))
  expect(new Set(members.map((node) => room.online(node).length))).toEqual(new Set([size + 1]))
  return { size, idle, member, newcomer: bytesOf(room.links[size]) }
}

it("an idle room of 500 sends nothing, and a join costs each member what it does in a room of 50", () => {
  const [small, large] = [measure(50), measure(500)]
  if (process.env.FLOODMESH_ROSTERS) console.table([small, large])
  expect([small.idle, large.idle]).toEqual([0, 0])
  expect(small.member).toBeGreaterThan(0)
  expect(large.member).toBeLessThan(small.member * 1.05)
}, 120_000)
