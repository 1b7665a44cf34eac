/** Busy rooms beside a quiet one on a shared socket, in virtual time. `FLOODMESH_FIGURES=1` prints what was measured. */
import { expect, it } from "vitest"
import { slowSocket } from "./SlowSocket.js"

/** The busy rooms send what the line carries in so many seconds. Meanwhile the quiet room chats, and another room is joined. */
const measure = async ({ kbits, roundTrip, rooms, way, seconds }) => {
  const { time, join } = await slowSocket(kbits, roundTrip)
  const all = []
  while (all.length <= rooms) all.push(await join(`room-${all.length}`))
  await time.run(3000)
  const [quiet, ...busy] = all
  const [from, to] = way === "down" ? ["far", "near"] : ["near", "far"]
  const count = Math.ceil((125 * kbits * seconds) / rooms / 2 ** 20)
  const size = Math.floor((125 * kbits * seconds) / rooms / count)
  const senders = busy.flatMap((room) => (way === "both" ? [room.near, room.far] : room[from]))
  for (const sender of senders) for (let i = 0; i < count; i++) sender.say(size)
  const start = time.now
  let wait = 0
  let joined: Awaited<ReturnType<typeof join>>
  const isRunning = () => busy.some((room) => room[to].heardAt.length < count) && time.now < start + 4000 * seconds
  while (isRunning()) {
    await time.run(300)
    const [heard, saidAt] = [quiet[to].heardAt.length, time.now]
    quiet[from].say(20)
    await time.until(() => quiet[to].heardAt.length > heard)
    wait = Math.max(wait, time.now - saidAt)
    if (time.now > start + 500 * seconds) joined ??= await join("new")
  }
  const end = Math.max(...busy.map((room) => room[to].heardAt[count - 1] ?? Number.POSITIVE_INFINITY))
  const figures = { wait, join: joined.took, share: (1000 * seconds) / (end - start) }
  if (process.env.FLOODMESH_FIGURES) console.log(JSON.stringify({ kbits, roundTrip, rooms, way, ...figures }))
  expect(new Set([...all, joined].flatMap(({ near }) => near.events))).toEqual(new Set(["LinkUp"]))
  return figures
}

const slow = [64, 1000].flatMap((kbits) =>
  [5, 20].flatMap((rooms) => ["up", "down"].map((way) => ({ kbits, rooms, way })))
)

it.each(slow)("busy rooms fill a slow line, yet a quiet one is heard and a new one joins: %o", async (conditions) => {
  // A window measures the line anew after 30 s, which the longer runs include.
  const { wait, join, share } = await measure({ ...conditions, roundTrip: 40, seconds: conditions.kbits > 64 ? 6 : 30 })
  expect(wait).toBeLessThan(1000)
  expect(join).toBeLessThan(2000)
  expect(share).toBeGreaterThan(0.8)
})

it("rooms that are busy both ways on a slow line keep their links", async () => {
  const { wait, share } = await measure({ kbits: 64, roundTrip: 300, rooms: 20, way: "both", seconds: 30 })
  expect(wait).toBeLessThan(1500)
  expect(share).toBeGreaterThan(0.5)
})

it.each([1, 20])("%i busy rooms fill a fast line with a long round trip", async (rooms) => {
  const { wait, share } = await measure({ kbits: 8000, roundTrip: 200, rooms, way: "down", seconds: 12 })
  expect(wait).toBeLessThan(400)
  expect(share).toBeGreaterThan(0.9)
})
