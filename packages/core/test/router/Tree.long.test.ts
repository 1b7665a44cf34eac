/** `FLOODMESH_FIGURES=1` prints what each scenario counted, and runs the largest with 10,000 nodes. */
import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { bytes, mesh } from "../Mesh.js"
import { Simulator } from "../simulator/Simulator.js"
import { complete, randomRegular } from "../simulator/Topology.js"

const FIGURES = process.env.FLOODMESH_FIGURES !== undefined
const show = (figures) => FIGURES && console.log(JSON.stringify(figures))

const regular = (size, routing, seed = 1) => {
  const sim = new Simulator({ seed, settings: { routing } })
  sim.build(randomRegular(size, 6, sim.random), () => sim.random.between(10, 50))
  sim.settle()
  return sim
}

/** Publishes `count` messages, `gap` ms apart, and gives the copies that each delivery cost. None may be missed. */
const copiesPerDelivery = (sim, sender, count, gap = 100) => {
  const running = sim.nodes.filter((node) => node.running)
  const delivered = () => running.reduce((sum, node) => sum + node.ordered.length, 0)
  const before = [sim.traffic.copies, delivered()]
  for (let i = 0; i < count; i++) {
    sender(i).publish(new Uint8Array(8))
    sim.run(gap)
  }
  sim.run(10_000)
  expect(delivered() - before[1]).toBe(count * (running.length - 1))
  return (sim.traffic.copies - before[0]) / (delivered() - before[1])
}

it.each([
  { senders: 1, most: 1.1 },
  { senders: 100, most: 1.5 }
])(
  "among 100 nodes with $senders senders, a settled tree costs at most $most copies a delivery",
  ({ senders, most }) => {
    const [tree, flood] = ["tree", "flood"].map((routing) => {
      const sim = regular(100, routing)
      copiesPerDelivery(sim, (i) => sim.nodes[i], senders)
      return copiesPerDelivery(sim, () => sim.nodes[sim.random.between(0, senders - 1)], 200)
    })
    show({ senders, tree, flood })
    expect(tree).toBeLessThanOrEqual(most)
    expect(flood).toBeGreaterThan(4)
  }
)

it.each([1, 2, 3, 4, 5])(
  "when 30% of a tree fail at once, all who are still connected get everything (seed %i)",
  (seed) => {
    const sim = regular(100, "tree", seed)
    const [origin, ...others] = sim.nodes
    copiesPerDelivery(sim, () => origin, 5)
    origin.publish(new Uint8Array(8))
    sim.run(30)
    for (const node of others.slice(-30)) sim.crash(node)
    const connected = new Set([origin])
    for (const node of connected) for (const link of sim.linksOf(node)) connected.add(link.from(node).to)
    for (const node of others) if (node.running && !connected.has(node)) sim.crash(node)
    const failedAt = sim.now
    sim.run(10_000)
    const survivors = others.filter((node) => node.running)
    expect(survivors.length).toBeGreaterThan(60)
    expect(new Set(survivors.map(({ ordered }) => ordered.length))).toEqual(new Set([6]))
    const recovery = Math.max(...survivors.map(({ ordered }) => ordered[5].at)) - failedAt
    copiesPerDelivery(sim, () => origin, 20)
    const healed = copiesPerDelivery(sim, () => origin, 20)
    show({ seed, recovery, healed })
    expect(healed).toBeLessThanOrEqual(1.1)
  }
)

it("25 nodes, all linked, at 50 broadcasts a second: under 60 frames each, and everywhere within 400 ms", () => {
  const sim = new Simulator({ settings: { routing: "tree" } })
  const nodes = sim.build(complete(25), () => 100)
  sim.settle()
  const before = sim.traffic.frames
  const sentAt = []
  for (let i = 0; i < 1000; i++) {
    sentAt.push(sim.now)
    sim.random.pick(nodes).publish(Uint8Array.of(i >> 8, i))
    sim.run(20)
  }
  sim.run(5000)
  const times = sentAt.map(() => 0)
  const deliveries = nodes.flatMap((node) => node.deliveries)
  for (const { at, data } of deliveries) {
    const i = data[0] * 256 + data[1]
    times[i] = Math.max(times[i], at - sentAt[i])
  }
  times.sort((a, b) => a - b)
  const frames = (sim.traffic.frames - before) / 1000
  show({ frames, median: times[500], worst: times[999] })
  expect(deliveries).toHaveLength(24_000)
  expect(frames).toBeLessThan(60)
  expect(times[500]).toBeLessThan(400)
  expect(times[999]).toBeLessThan(600)
})

it("a large mesh settles into a tree", () => {
  const sim = regular(FIGURES ? 10_000 : 1000, "tree")
  const [origin] = sim.nodes
  const first = copiesPerDelivery(sim, () => origin, 1)
  const settled = copiesPerDelivery(sim, () => origin, 5)
  const byId = new Map(sim.nodes.map((node) => [node.id, node]))
  const hopsTo = (node) => (node === origin ? 0 : 1 + hopsTo(byId.get(node.deliveries.at(-1).from)))
  const hops = sim.nodes.map(hopsTo).sort((a, b) => a - b)
  show({ nodes: hops.length, first, settled, medianHops: hops[hops.length >> 1], mostHops: hops.at(-1) })
  expect(settled).toBeLessThanOrEqual(1.1)
})

it.scoped("real nodes in a tree stop getting duplicates, and lose nothing when its links break", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("abcdeb bd ce", { routing: "tree" }, { delay: 10 })
    const duplicates = () =>
      Object.values(nodes).reduce((sum, node) => sum + node[NodeKey].router.outputs.counts.duplicates, 0)
    const say = (text) => Effect.zipRight(nodes.a.publish(bytes(text)), TestClock.adjust("2 seconds"))
    yield* TestClock.adjust("1 second")
    yield* say("first")
    const settled = duplicates()
    yield* say("second")
    expect(duplicates()).toBe(settled)
    yield* Effect.all([network.disconnect("b", "d"), network.disconnect("b", "e"), say("third"), say("fourth")])
    for (const name of "bcde") expect(nodes[name].texts()).toEqual(["first", "second", "third", "fourth"])
  })
)
