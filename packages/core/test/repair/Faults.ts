/** `FLOODMESH_SEEDS=1000-1999` runs those seeds in place of the usual ones. */
import { describe, expect, it } from "vitest"
import { Simulator } from "../simulator/Simulator.js"
import { randomConnected } from "../simulator/Topology.js"

/** By speaker, the time at which each of its broadcasts left its outbox. */
export const recordPublishing = (sim, speakers) => {
  const published = new Map(speakers.map((node) => [node, []]))
  for (const [{ router }, times] of published) {
    const originate = router.originate.bind(router)
    router.originate = (packet, draft, now) => {
      if (!packet.to) for (let index = packet.first; index < packet.end; index++) times[index] = sim.now
      originate(packet, draft, now)
    }
  }
  return published
}

/** Half a minute of publishing amid faults, and then a healed mesh. A third of the nodes are relays.
 * With `slow`, a fifth of the links have rates, which differ by direction and change, and some messages are large. */
const storm = (seed, settings) => {
  const sim = new Simulator({ seed, settings })
  const { random, nodes } = sim
  const size = settings.slow ? random.between(8, 30) : random.between(25, 100)
  const { edges } = randomConnected(size, random.between(0, size >> 1), random)
  for (let i = 0; i < size; i++)
    sim.add({ relay: i % 3 === 0, ...(settings.routing === "mixed" && { routing: i % 2 ? "tree" : "flood" }) })
  const slowest = random.pick([5, 50, 300])
  const links = new Map()
  const rate = () => 125 * random.pick([64, 256, 1000, 20_000])
  const mend = (edge) => {
    const [a, b] = edge.map((i) => nodes[i])
    if (links.get(edge)?.closed === false || !a.running || !b.running) return
    const delay = random.between(1, slowest)
    const rated = settings.slow && random.next() < 0.2
    links.set(edge, rated ? sim.connectRated(a, b, delay, [rate(), rate()]) : sim.connect(a, b, delay))
  }
  const notice = () => random.pick([0, random.between(0, 300), random.between(0, 7500)])
  const cut = (edge) => links.get(edge).closed || links.get(edge).cut(notice(), notice())
  const members = () => nodes.filter((node) => !node.isRelay)
  const speakers = members().slice(0, random.between(1, 4))
  const revive = (node) => node.running || sim.restart(node)

  const published = recordPublishing(sim, speakers)
  const faults = [
    () => cut(random.pick(edges)),
    () => {
      const side = new Set([random.between(0, size - 1)])
      for (const [a, b] of edges) if (side.has(a) && random.next() < 0.8) side.add(b)
      for (const edge of edges) if (side.has(edge[0]) !== side.has(edge[1])) cut(edge)
    },
    () => {
      const node = random.pick(nodes.filter((node) => !published.has(node)))
      if (node.running) sim.crash(node, notice())
    },
    () => nodes.forEach(revive),
    () => edges.filter(() => random.next() < 0.5).forEach(mend),
    () => edges.forEach(mend)
  ]
  const changeRates = () => {
    for (const end of sim.ratedLinks.flatMap(({ ends }) => ends)) if (random.next() < 0.5) end.rate = rate()
  }
  if (settings.slow) faults.push(changeRates)
  const payload = () => new Uint8Array(settings.slow && random.next() < 0.1 ? random.between(1000, 40_000) : 8)
  edges.forEach(mend)
  for (let step = 0; step < 30; step++) {
    const speaker = random.pick(speakers)
    for (let count = random.between(1, 3); count > 0; count--) speaker.publish(payload())
    sim.run(random.between(0, 2 * slowest))
    random.pick(faults)()
    sim.run(random.pick([0, random.between(0, 2000)]))
  }
  nodes.forEach(revive)
  edges.forEach(mend)
  sim.run(settings.slow ? 120_000 : 30_000)
  const broken = sim.ratedLinks.find(({ endedByItself }) => endedByItself)
  if (broken) throw new Error(`a slow link was closed: ${broken.endedByItself}`)
  return { members: members(), published }
}

/** Counts what members were owed and did not get, and fails on any other departure from the guarantee. */
export const audit = ({ members, published }) => {
  const total = { owed: 0, missed: 0, unreported: 0 }
  for (const node of members) {
    for (const [speaker, times] of published) {
      if (node === speaker) continue
      const of = (list) => list.filter(({ origin }) => origin === speaker.id)
      const [got, ordered] = [node.deliveries, node.ordered].map((list) => of(list).map(({ index }) => index))
      const gaps = of(node.events)
      if (new Set(got).size < got.length) throw new Error(`a message came twice: ${got}`)
      if (node.settings.repair !== false && ordered.some((index, i) => index <= ordered[i - 1])) {
        throw new Error(`out of order: ${ordered}`)
      }
      for (const [index, at] of times.entries()) {
        if (at < node.since) continue
        total.owed++
        if (got.includes(index) && ordered.includes(index)) continue
        total.missed++
        if (!gaps.some(({ first, last }) => first <= index && index <= last)) total.unreported++
      }
      if (gaps.length > 0 && node.settings.retention > 60_000 && node.settings.maxStoreBytes > 2 ** 20) {
        throw new Error(`a gap within the bounds: ${JSON.stringify(gaps)}`)
      }
    }
  }
  return total
}

export const forSeeds = async (count, settings, check, run = (seed) => audit(storm(seed, settings))) => {
  const [first, last = first] = process.env.FLOODMESH_SEEDS?.split("-").map(Number) ?? [1, count]
  const sum = { owed: 0, missed: 0 }
  for (let seed = first; seed <= last; seed++) {
    // Lets the test runner hear from this worker.
    await new Promise(setImmediate)
    try {
      const total = run(seed)
      check(total)
      sum.owed += total.owed
      sum.missed += total.missed
    } catch (error) {
      error.message = `FLOODMESH_SEEDS=${seed}: ${error.message}`
      throw error
    }
  }
  if (process.env.FLOODMESH_SEEDS) console.log(settings, sum)
  return sum
}

/** Declares the tests, each of which runs the seeds from 1 to its count. */
export const testFaults = (seeds: {
  withinBounds: number
  beyondBounds: number
  withoutRepair: number
  slow: number
}) => {
  describe.each(["flood", "tree", "mixed"])("routing: %s", (routing) => {
    it("through cuts, partitions and crashes, every node gets all that was published in its time, once and in order", async () => {
      expect(
        (await forSeeds(seeds.withinBounds, { routing }, ({ missed }) => expect(missed).toBe(0))).owed
      ).toBeGreaterThan(1000)
    }, 600_000)

    it.each([{ retention: 3000 }, { maxStoreBytes: 8000 }])(
      "beyond the bounds (%o), each missing message is in a gap event",
      async (bounds) => {
        expect(
          (await forSeeds(seeds.beyondBounds, { ...bounds, routing }, ({ unreported }) => expect(unreported).toBe(0)))
            .missed
        ).toBeGreaterThan(0)
      },
      600_000
    )
  })

  it.each([{}, { retention: 5000 }, { maxStoreBytes: 100_000, routing: "mixed" }])(
    "with slow links among the faults (%o), nothing comes twice, and each missing message is in a gap event",
    async (bounds) => {
      const total = await forSeeds(seeds.slow, { ...bounds, slow: true }, ({ unreported }) =>
        expect(unreported).toBe(0)
      )
      expect(total.owed).toBeGreaterThan(1000)
    },
    600_000
  )

  it("with repair switched off, the same faults lose messages", async () => {
    expect((await forSeeds(seeds.withoutRepair, { repair: false }, () => {})).missed).toBeGreaterThan(0)
  }, 600_000)
}
