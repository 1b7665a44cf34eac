/** Seeded runs in which nodes sleep for seconds or days and have their dates set, amid cuts and crashes. */
import { expect, it } from "vitest"
import { Simulator } from "../simulator/Simulator.js"
import { randomConnected } from "../simulator/Topology.js"
import { forSeeds, recordPublishing } from "./Faults.js"

const HOUR = 3_600_000

const run = (seed) => {
  const sim = new Simulator({ seed, settings: { presence: true } })
  const { random, nodes } = sim
  const size = random.between(4, 14)
  const { edges } = randomConnected(size, random.between(0, size >> 1), random)
  for (let i = 0; i < size; i++) sim.add({ relay: i % 3 === 0 })
  const links = new Map()
  const mend = (edge) => {
    const ends = edge.map((i) => nodes[i])
    if (links.get(edge)?.closed === false || ends.some((node) => !node.running || !node.machine.awake)) return
    links.set(edge, sim.connect(...ends, random.between(1, 150)))
  }
  const notice = () => random.pick([0, random.between(0, 7500)])
  const cut = (link) => link.closed || link.cut(notice(), notice())
  // The speakers never crash, so that each message has someone who knows of it.
  const speakers = nodes.filter((node) => !node.isRelay).slice(0, 3)
  const posts = new Map(speakers.map((node) => [node, { ...node.direct(), sent: [] }]))
  const published = recordPublishing(sim, speakers)
  const awake = () => nodes.filter((node) => node.running && node.machine.awake)
  const revive = () => {
    for (const node of nodes) node.running ? node.machine.resume() : sim.restart(node)
  }
  const long = () => random.pick([5000, 90_000, 600_000, 2 * HOUR, 72 * HOUR]) * (0.5 + random.next())
  // A date that is set back during a sleep hides that much of the sleep, so the node believes that it started later.
  // So does a sleep of under a second, which a node takes for noise.
  const hidden = new Map()
  const faults = [
    () => cut(links.get(random.pick(edges))),
    () => {
      const node = random.pick(nodes)
      if (node.running && !published.has(node)) sim.crash(node, notice())
    },
    () => {
      const node = random.pick(nodes)
      // A sleeper learns that its links are dead from testing them, a second after it wakes.
      for (const link of sim.linksOf(node)) cut(link)
      node.machine.suspend()
      if (!hidden.has(node)) hidden.set(node, 1000)
      sim.run(random.pick([0, long()]))
    },
    () => {
      const [node, by] = [random.pick(nodes), random.pick([-1, 1]) * random.between(1, 30) * HOUR]
      node.machine.shiftDate(by)
      if (by < 0 && !node.machine.awake) hidden.set(node, (hidden.get(node) ?? 0) - by)
    },
    revive,
    () => edges.filter(() => random.next() < 0.5).forEach(mend),
    () => edges.forEach(mend)
  ]
  edges.forEach(mend)
  for (let step = 0; step < 40; step++) {
    for (const speaker of awake().filter((node) => published.has(node) && random.next() < 0.5)) {
      speaker.publish(new Uint8Array(8))
      const to = random.pick(speakers.filter((other) => other !== speaker))
      posts.get(speaker).sent.push(posts.get(speaker).send(to.id))
    }
    sim.run(random.between(0, 300))
    random.pick(faults)()
    sim.run(random.pick([0, random.between(0, 3000)]))
  }
  revive()
  edges.forEach(mend)
  sim.run(300_000)

  const total = { owed: 0, missed: 0 }
  const check = (what, got, isExcused) => {
    total.owed++
    total.missed += got ? 0 : 1
    if (!got && !isExcused()) throw new Error(`${what} was lost with no word`)
  }
  const expectRising = (indexes) => expect(indexes).toEqual([...new Set(indexes)].sort((a, b) => a - b))
  for (const node of nodes.filter((node) => !node.isRelay)) {
    for (const [speaker, times] of [...published].filter(([speaker]) => speaker !== node)) {
      const of = (list) => list.filter(({ origin }) => origin === speaker.id)
      const [got, ordered] = [node.deliveries, node.ordered].map((list) => of(list).map(({ index }) => index))
      expect(new Set(got).size).toBe(got.length)
      expectRising(ordered)
      for (const [index, at] of times.entries()) {
        const inGap = () => of(node.events).some(({ first, last }) => first <= index && index <= last)
        const what = `message ${index} from node ${nodes.indexOf(speaker)} to node ${nodes.indexOf(node)}`
        // Ages travel in whole milliseconds, so a message from the very millisecond of a restart may count as earlier.
        if (at >= (node.since && node.since + 1) + (hidden.get(node) ?? 0))
          check(what, got.includes(index) && ordered.includes(index), inGap)
      }
      if (!posts.has(node)) continue
      const letters = of(posts.get(node).got)
      expectRising(letters.map(({ index }) => index))
      for (const { id } of posts.get(speaker).sent.filter(({ to }) => to === node.id)) {
        const named = () => speaker.events.some(({ ids }) => ids?.includes(id))
        check(
          `the direct message ${id}`,
          letters.some((letter) => letter.id === id),
          named
        )
      }
    }
  }
  return total
}

export const testSleeps = (seeds: number) =>
  it("through sleeps and changed dates nothing comes twice, and each loss is in a Gap or an Undelivered event", async () => {
    const { owed, missed } = await forSeeds(seeds, "sleeps", () => {}, run)
    expect([owed > 1000, missed > 0, missed < owed / 2]).toEqual([true, true, true])
  }, 600_000)
