/** How long a room's first client waits for its roster. */
import { expect, it } from "vitest"
import { nodeOf } from "../../src/broadcast/Broadcast.js"
import { relays } from "./Relays.js"

/** The virtual milliseconds from the client's link to its roster. */
const waitOn = async ({ time, client }, relay) => {
  const node = nodeOf((await client(relay)).node)
  const start = time.now
  node.directory.follow()
  node.wake()
  await time.until(() => node.directory.synced)
  return time.now - start
}

it("a relay with no peer, or whose peer has stopped, hands over the roster at once", async () => {
  const [alone, peered] = [await relays("peered"), await relays("peered")]
  expect(await waitOn(alone, await alone.relay())).toBeLessThan(10)
  const [a, b] = [await peered.relay(), await peered.relay()]
  await peered.time.run(500)
  await a.stop()
  expect(await waitOn(peered, b)).toBeLessThan(10)
})

it("a peer that is up and cannot open the room is waited for, but no longer than 3 s", async () => {
  const world = await relays("peered")
  const [a, b] = [await world.relay({ maxRooms: 1 }), await world.relay()]
  await world.client(a, { room: "other" })
  await world.time.run(500)
  const waited = await waitOn(world, b)
  expect(waited).toBeGreaterThan(2500)
  expect(waited).toBeLessThan(3100)
})
