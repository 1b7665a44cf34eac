/** Seeded runs of real nodes with short logins, on three relays that restart, amid cut links. */
import { expect, it } from "vitest"
import { from } from "../Field.js"
import { Random } from "../simulator/Random.js"
import { guarded, usersOn } from "./Logins.js"

const storm = async (seed) => {
  const random = new Random(seed)
  const { time, relay, user, link, cut } = await guarded()
  const relays = { r: await relay("r"), s: await relay("s"), t: await relay("t") }
  const names = [..."abcde"]
  const edges = ["rs", "st", ...names.map((name) => name + random.pick([..."rst"])), "ab", "bc"]
  const members = []
  for (const name of names) members.push(await user(name, "", { life: random.between(3000, 20_000) }))
  const mend = (edge) => link(edge, { delay: random.between(1, 100) })
  const rosters = await Promise.all(members.map((member) => member.presence()))
  for (const edge of edges) await mend(edge)
  await time.run(5000)
  const faults = [
    () => cut(random.pick(edges)),
    () => mend(random.pick(edges)),
    () => random.pick(members).shiftDate(random.between(-9, 9) * 3_600_000),
    async () => {
      const name = random.pick([..."rst"])
      await Promise.all([relays[name].stop(), time.run(random.between(1, 8000))])
      relays[name] = await relay(name)
    }
  ]
  for (let step = 0; step < 12; step++) {
    for (const member of members) await member.say()
    await time.run(random.between(0, 200))
    await random.pick(faults)()
    await time.run(random.between(0, 2000))
  }
  for (const edge of edges) await mend(edge)
  await time.run(20_000)
  for (const [i, member] of members.entries()) {
    expect(await usersOn(rosters[i])).toEqual(names)
    for (const [j, author] of members.entries()) {
      if (author === member) continue
      const got = from(member.messages, author)
      expect(new Set(got.map(({ id }) => id)).size).toBe(got.length)
      expect(got.every(({ user }) => user === names[j])).toBe(true)
      const inOrder = from(member.ordered, author).map(({ index }) => index)
      const gaps = from(member.eventsOf("Gap"), author)
      expect({ inOrder, gaps }).toEqual({ inOrder: [...Array(12).keys()], gaps: [] })
    }
  }
}

export const testStorms = (count: number) => {
  const [first, last = first] = process.env.FLOODMESH_SEEDS?.split("-").map(Number) ?? [1, count]
  const seeds = Array.from({ length: last - first + 1 }, (_, i) => first + i)
  it.each(seeds)(
    "with short logins, through restarts and cuts, all arrives once, in order and with its user (seed %i)",
    storm,
    120_000
  )
}
