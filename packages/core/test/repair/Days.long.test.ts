import { expect, it } from "vitest"
import { HOUR, room } from "./Pair.js"

it("a node that sleeps for days is told of what it missed from a peer that is still there, and of its absence", async () => {
  const r = await room({ linkTimeout: HOUR })
  await r.sleep(r.b, "b", () => r.repeat(2, 24 * HOUR, () => r.a.say()))
  await r.time.run(5000)
  expect(r.b.eventsOf("Gap")).toMatchObject([{ origin: r.a.id, first: 0, last: 1 }])
  expect(r.b.eventsOf("Absent")[0].millis).toBeGreaterThanOrEqual(48 * HOUR)
})
