import { Effect } from "effect"
import { expect, it } from "vitest"
import { bytes } from "../Mesh.js"
import { authorize, type Medium, relays } from "./Relays.js"

it.each<Medium>(["peered", "bus"])("a full relay takes every message, and keeps its clients (%s)", async (medium) => {
  const { time, finish, relay, client, logs } = await relays(medium)
  const options = { maxTotalStateBytes: 2 ** 20 }
  const [other, full] = [await relay(options), await relay(options)]
  const [near, far] = [await client(full), await client(other, { room: "far" })]
  const evicted = full.metric("evicted_rooms_total")
  const rooms = Array.from({ length: 100 }, (_, i) => (i === 50 ? "far" : `${i}`))
  await finish(Effect.forEach(rooms, (room) => full.publish(room, bytes("news")), { concurrency: "unbounded" }))
  await time.run(2000)
  expect(full.held().length).toBeLessThan(30)
  expect(full.metric("evicted_rooms_total") - evicted).toBeGreaterThan(70)
  expect(logs.some((line) => /WARN.*closes idle rooms that still store messages/.test(line))).toBe(true)
  expect([near.saw("LinkDown"), far.saw("LinkDown"), far.heard]).toEqual([[], [], ["news"]])
})

it("resting rooms make way before those that store messages, and with no warning", async () => {
  const { time, relay, logs } = await relays("peered")
  const lone = await relay({ maxRooms: 3 })
  await lone.post("resting", "old")
  await time.run(130_000)
  for (const room of ["a", "b", "c"]) await lone.post(room, "new")
  expect([lone.held(), logs]).toEqual([["a", "b", "c"], []])
})

it("a room is kept for a client whose handshake is slow", async () => {
  const { time, relay, client } = await relays("peered")
  const lone = await relay({ maxRooms: 2, authenticate: () => Effect.as(Effect.sleep(8000), true) })
  const joining = client(lone)
  await time.until(() => lone.held().length > 0)
  for (const room of ["a", "b", "c"]) await lone.post(room, "new")
  const { saw } = await joining
  expect([saw("LinkFailed"), saw("LinkDown")]).toEqual([[], []])
})

it.each([
  ["a minute apart", 60_000, {}],
  ["in a rush", 300, {}],
  ["with logins", 5000, { authorize }]
])("visitors %s are forgotten before a resident is cut, and nothing comes twice", async (_, pause, options) => {
  const { time, relay, client, logs } = await relays("peered")
  const lone = await relay({ ...options, maxTotalStateBytes: 60_000 })
  const resident = await client(lone, { login: "resident" })
  const first = await client(lone, { login: "first" })
  await first.say("first")
  first.on = undefined
  const said = ["first"]
  for (let i = 0; i < 60; i++) {
    const visitor = await client(lone, { login: `${i}` })
    await visitor.say(`${i}`)
    await visitor.stop()
    said.push(`${i}`)
    await time.run(pause)
  }
  first.on = lone
  await first.say("back")
  await time.run(5000)
  expect([resident.saw("LinkDown"), resident.saw("Gap"), resident.heard]).toEqual([[], [], [...said, "back"]])
  expect(logs.some((line) => /WARN.*forgets clients that have left/.test(line))).toBe(true)
})
