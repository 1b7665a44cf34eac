/** Members round a relay that also have direct links. */
import { expect, it } from "vitest"
import { fromUtf8 } from "../../src/wire/Bytes.js"
import { SimRoom } from "../presence/SimRoom.js"
import { randomRegular } from "../simulator/Topology.js"

const roomOf = (direct: boolean, seed = 1) => {
  const room = new SimRoom({ seed, countBytes: true })
  const relay = room.relay()
  const members = Array.from({ length: 12 }, () => room.member(relay))
  for (const [a, b] of direct ? randomRegular(12, 4, room.random).edges : []) {
    room.connect(members[a], members[b], room.random.between(3, 15))
  }
  room.quiet()
  let moves = 0
  /** Each member that runs changes its state and the fact of a port, and sends a transient message, 20 times a second. */
  const move = (seconds) => {
    for (const end = moves + 20 * seconds; moves < end; moves++) {
      for (const member of members.filter(({ running }) => running)) {
        room.say(member, { state: { x: moves }, port: `${moves}` })
        member.publish(Uint8Array.of(moves >> 8, moves), { transient: true })
        room.run(4)
      }
      room.run(2)
    }
  }
  return { room, relay, members, move }
}

it("direct links add little to the bytes of cursors, as states, as facts of ports and as transient messages", () => {
  const [star, mesh] = [false, true].map((direct) => {
    const { room, move } = roomOf(direct)
    move(1)
    const before = room.traffic.bytes
    move(3)
    return room.traffic.bytes - before
  })
  expect(mesh / star).toBeLessThan(1.3)
})

it.each([
  ["the relay", 0],
  ["the relay", 7500],
  ["a member", 0],
  ["a member", 7500]
])("when %s dies and is noticed after %i ms, no move is lost among the others", (who, noticedAfter) => {
  for (const seed of [1, 2]) {
    const { room, relay, members, move } = roomOf(true, seed)
    move(1)
    room.crash(who === "the relay" ? relay : members[0], noticedAfter)
    move(1)
    room.run(12_000)
    room.expectTruth()
    for (const member of members.slice(1)) {
      expect(member.deliveries.filter(({ origin }) => origin !== members[0].id)).toHaveLength(10 * 40)
      const { directory } = member.real
      for (const { id } of members.slice(1)) expect(directory.fact(id, "port notes", fromUtf8)?.value).toBe("39")
    }
  }
})

it("the trees of members that have been still for an hour are forgotten, and their next moves arrive", () => {
  const { room, relay, members, move } = roomOf(true)
  const sizes = () => {
    const parts = [relay, ...members].map(({ router }) => router.sparing)
    const tables = [
      parts.map(({ sources }) => sources),
      parts.flatMap(({ outlets }) => [...outlets.values()].map(({ origins }) => origins))
    ]
    return tables.map((all) => all.reduce((sum, { size }) => sum + size, 0))
  }
  move(1)
  expect(Math.min(...sizes())).toBeGreaterThan(100)
  room.run(2 * 3_600_000)
  expect(sizes()).toEqual([0, 0])
  move(1)
  room.run(2000)
  for (const member of members) expect(member.deliveries).toHaveLength(11 * 40)
})
