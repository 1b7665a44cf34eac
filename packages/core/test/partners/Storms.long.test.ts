/** Seeded runs of real nodes with relays and direct links, slow and fast, and messages of every size, amid faults. */
import { expect, it } from "vitest"
import { field, from, kbit } from "../Field.js"
import { Random } from "../simulator/Random.js"

const storm = async (seed) => {
  const random = new Random(seed)
  const { time, relay, member, link, cut, act, network } = await field()
  const options = { retention: "10 minutes" }
  const relays = { r: await relay("r", options), s: await relay("s", options) }
  const names = [..."abcde"]
  const members = []
  for (const name of names) members.push(await member(name, options))
  const direct = names.flatMap((a, i) => names.slice(i + 1).map((b) => a + b)).filter(() => random.pick([0, 1, 1]))
  const edges = ["rs", ...names.map((name) => name + random.pick([..."rs"])), ...direct]
  const mend = (edge) => link(edge, { delay: random.between(1, 150), rate: kbit(random.pick([256, 1000, 50_000])) })
  for (const edge of edges) await mend(edge)
  await time.run(5000)
  const faults = [
    () => cut(random.pick(edges)),
    () => mend(random.pick(edges)),
    () => act(network.silence(...random.pick(edges))),
    async () => {
      const name = random.pick([..."rs"])
      await Promise.all([relays[name].stop(), time.run(random.between(1, 4000))])
      relays[name] = await relay(name, options)
    }
  ]
  const round = async () => {
    for (const { say } of members) await say(random.pick([0, 0, 0, 9000, 20_000, 100_000]))
    await time.run(random.between(0, 1500))
  }
  for (let step = 0; step < 8; step++) {
    await round()
    await random.pick(faults)()
  }
  // One leaves as soon as its flush has returned, so that a false confirmation shows as a loss.
  await round()
  const [leaver, ...stayers] = members
  const left = leaver.run(leaver.node.flush).then(leaver.stop)
  await time.run(random.between(0, 10_000))
  await act(network.heal)
  for (const edge of edges) await mend(edge)
  await time.run(180_000)
  await left
  for (const reader of stayers) {
    for (const author of members.filter((it) => it !== reader)) {
      const inOrder = from(reader.ordered, author).map(({ index }) => index)
      expect([inOrder, from(reader.messages, author).length]).toEqual([[...Array(9).keys()], 9])
    }
    expect(reader.eventsOf("Gap")).toEqual([])
  }
}

const [first, last = first] = process.env.FLOODMESH_SEEDS?.split("-").map(Number) ?? [1, 20]
it.each(Array.from({ length: last - first + 1 }, (_, i) => first + i))("all arrives once and in order (seed %i)", storm)
