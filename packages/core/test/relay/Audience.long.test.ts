import { Effect } from "effect"
import { expect, it } from "vitest"
import { nodeOf } from "../../src/broadcast/Broadcast.js"
import { presenceOf } from "../../src/presence/Presence.js"
import { relays } from "./Relays.js"

const authorize = ({ login }) => ({ user: login, spectate: true })
const presence = ({ node }) => presenceOf(nodeOf(node))
const count = (client) => Effect.runSync(presence(client).spectators)

it.each([
  ["peered", Number(process.env.FLOODMESH_SPECTATORS ?? 1000)],
  ["bus", 200]
] as const)("%s: %i spectators cost 20 members and a newcomer nothing but the count", async (medium, size) => {
  const { time, relay, client, finish } = await relays(medium)
  const both = [await relay({ authorize }), await relay({ authorize })]
  const watch = (i: number) => client(both[i % 2], { spectator: true, login: `fan-${`${i}`.padStart(4, "0")}` })
  const members = []
  for (let i = 0; i < 20; i++) members.push(await client(both[i % 2], { login: `member-${i}` }))
  for (const member of members) presence(member)
  /** What a new spectator downloads until it has the whole roster, and for a second more. */
  const entryCost = async () => {
    const fan = await watch(0)
    await finish(presence(fan).ready)
    await time.run(1000)
    expect(Effect.runSync(presence(fan).online)).toHaveLength(20)
    await fan.stop()
    return fan.downloaded
  }
  const downloadsDuring = async (work: () => Promise<unknown>) => {
    const [start, before] = [time.now, members.map(({ downloaded }) => downloaded)]
    await work()
    return { millis: time.now - start, most: Math.max(...members.map(({ downloaded }, i) => downloaded - before[i])) }
  }
  await time.run(6000)
  const alone = await entryCost()
  await time.run(6000)
  const quiet = await downloadsDuring(() => time.run(20_000))

  const fans = []
  const crowded = await downloadsDuring(async () => {
    for (let i = 0; i < size; i += 100)
      fans.push(...(await Promise.all(Array.from({ length: 100 }, (_, k) => watch(i + k)))))
    await time.run(5100)
  })
  expect([...new Set(members.map(count))]).toEqual([size])
  // A relay states its count in a record of under 250 bytes, and only when it has changed, which is seldom here.
  const counts = 2 * (crowded.millis / 5000 + 1) * 250
  expect(crowded.most).toBeLessThanOrEqual(quiet.most * (crowded.millis / quiet.millis) + counts)
  // The newcomer also gets the other relay's count, which it would not have stated with no spectator.
  const amongMany = await entryCost()
  expect(amongMany).toBeLessThanOrEqual(alone + 250)

  await members[0].say("hello")
  await time.until(() => fans.every(({ heard }) => heard.length === 1))
  const listed = await finish(both[0].peers("room"))
  expect([listed.length, listed.filter(({ spectator }) => spectator).length]).toEqual([size + 20, size])
  await both[1].stop()
  await time.run(10_000)
  expect(count(members[0])).toBe(size / 2)
})
