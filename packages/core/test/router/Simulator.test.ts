import { expect, it } from "vitest"
import { Random } from "../simulator/Random.js"
import { Simulator } from "../simulator/Simulator.js"
import * as Topology from "../simulator/Topology.js"

const data = new Uint8Array(100)
const linkDown = (node) => node.events.some(({ _tag }) => _tag === "LinkDown")

it("a seed decides the whole run", () => {
  const run = (seed) => {
    const sim = new Simulator({ seed, countBytes: true })
    sim.build(Topology.randomConnected(20, 20, sim.random), () => sim.random.between(1, 99))[0].publish(data)
    sim.settle()
    expect(sim.traffic.bytes).toBeGreaterThan(sim.traffic.copies * (data.length + 64))
    return [sim.traffic, sim.nodes.map((node) => node.deliveries)]
  }
  expect(run(1)).toEqual(run(1))
  expect(run(1)).not.toEqual(run(2))
})

it.each([
  ["line", Topology.line(10), 9],
  ["ring", Topology.ring(10), 10],
  ["star", Topology.star(10), 9],
  ["complete", Topology.complete(10), 45],
  ["random connected", Topology.randomConnected(50, 30, new Random(1)), 79],
  ["random regular", Topology.randomRegular(50, 5, new Random(1)), 125],
  ["Watts-Strogatz", Topology.wattsStrogatz(50, 4, 0.3, new Random(1)), 100]
])("a %s graph is connected, with no edge twice", (_, topology, edges) => {
  expect(new Set(topology.edges.map((edge) => `${edge.toSorted()}`)).size).toBe(edges)
  const sim = new Simulator()
  sim.build(topology)[0].publish(data)
  sim.settle()
  expect(sim.nodes.filter((node) => node.deliveries.length === 1)).toHaveLength(topology.size - 1)
})

it("a random regular graph gives every node the same degree", () => {
  const sim = new Simulator()
  const nodes = sim.build(Topology.randomRegular(50, 5, sim.random))
  expect(nodes.map((node) => sim.linksOf(node).length)).toEqual(Array(50).fill(5))
})

it("a cut loses the frames in flight, and each end learns of it in its own time", () => {
  const sim = new Simulator()
  const [a, b] = sim.build(Topology.line(2))
  a.publish(data)
  sim.run(5)
  sim.links[0].cut(100, 200)
  sim.run(150)
  expect([a, b].map(linkDown)).toEqual([true, false])
  sim.settle()
  expect([linkDown(b), sim.now, sim.traffic.copies, b.deliveries]).toEqual([true, 205, 1, []])
})

it.each([
  ["stop", 1, 10],
  ["crash", 0, 7500]
])("after a %s the neighbour has %i messages, and knows in %i ms", (how, count, time) => {
  const sim = new Simulator()
  const [a, b] = sim.build(Topology.line(2))
  a.publish(data)
  sim[how](a)
  sim.settle()
  expect([b.deliveries.length, linkDown(b), sim.now]).toEqual([count, true, time])
})
