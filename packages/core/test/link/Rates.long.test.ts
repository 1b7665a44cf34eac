/** The window on links of many rates. `FLOODMESH_FIGURES=1` prints what was measured. */
import { expect, it } from "vitest"
import { delays, field, from, kbit, stateDelays, worst } from "../Field.js"

/**
 *     bulk ─┐
 *           R ── slow        `opposed`: the slow member also sends in bulk, over an uplink of this many kbit/s.
 *     chat ─┘
 */
const measure = async ({ rate, roundTrip, drops = false, opposed = 0 }) => {
  const { member, relay, link, repeat, time } = await field()
  const [bulk, chat, slow] = [await member("b"), await member("c"), await member("s"), await relay("R")]
  const [cursor, watcher] = [await chat.presence(), await slow.presence()]
  const setRate = (down) => link("sR", { rate: { down: kbit(down), up: kbit(opposed || down) }, delay: roundTrip / 2 })
  await Promise.all([link("bR"), link("cR"), setRate(rate)])
  await time.run(3000)

  /** Sends what the link carries in so many seconds, as twelve or more messages, and gives the share that they took. */
  const transfer = async (seconds, kbits, meanwhile) => {
    const count = Math.max(12, Math.ceil((seconds * kbit(kbits)) / 2 ** 20))
    const size = Math.floor((seconds * kbit(kbits)) / count)
    const start = time.now
    for (let i = 0; i < count; i++) bulk.say(size)
    await meanwhile()
    await time.until(() => from(slow.messages, bulk).length === count)
    return { bytes: count * size, start, end: from(slow.messages, bulk).at(-1).at }
  }
  const talk = async (seconds) => {
    watcher.news.length = 0
    await repeat(seconds, 997, () => [chat.say(), cursor.move()])
    await time.run(roundTrip + 500)
    const waits = [...delays(from(slow.messages, chat)), ...stateDelays(watcher.news)]
    expect(waits).toHaveLength(2 * seconds)
    return worst(waits)
  }

  let wait = 0
  for (let i = 0; i < 16 && opposed > 0; i++) slow.say(kbit(opposed))
  // With a drop, 5 s pass at the full rate, and the rest would take 4 s more at that rate.
  const { bytes, start, end } = await transfer(drops ? 9 : 12, rate, async () => {
    await time.run(drops ? 5000 : 3000)
    if (drops) await Promise.all([setRate(rate / 10), time.run(6000)])
    wait = await talk(drops ? 30 : 8)
  })
  const capacity = (kbit(rate) * (drops ? 5000 + (end - start - 5000) / 10 : end - start)) / 1000
  // The chat's own payloads are left out, and so count against the share.
  const share = bytes / capacity
  if (process.env.FLOODMESH_FIGURES) console.log(JSON.stringify({ rate, roundTrip, drops, opposed, share, wait }))
  return { share, wait, cuts: slow.eventsOf("LinkDown") }
}

const grid = [256, 1000, 20_000].flatMap((rate) =>
  [20, 300].flatMap((roundTrip) => [false, true].map((drops) => ({ rate, roundTrip, drops })))
)
const lopsided = [20, 300].flatMap((roundTrip) => [256, 4000].map((opposed) => ({ rate: 4000, roundTrip, opposed })))

it.each([...grid, ...lopsided])("a transfer fills the link, and chat and cursors pass it: %o", async (conditions) => {
  const { share, wait, cuts } = await measure(conditions)
  // A full uplink delays the acknowledgements by a varying time.
  expect(share).toBeGreaterThan(conditions.opposed ? 2 / 3 : 0.8)
  expect(wait).toBeLessThan(conditions.roundTrip + 500)
  expect(cuts).toEqual([])
})
