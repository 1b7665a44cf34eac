/** `FLOODMESH_FIGURES=1` prints what each scenario counted. */
import { expect, it } from "vitest"
import { Swarm } from "./Swarm.js"

const show = (figures) => process.env.FLOODMESH_FIGURES && console.log(JSON.stringify(figures))

it("1,000 nodes under churn stay connected within the bound, and a delivery costs at most 1.5 copies", () => {
  const swarm = new Swarm()
  for (let i = 0; i < 1000; i++) swarm.join()
  swarm.pass(15_000)
  const senders = swarm.alive.slice(0, 5)
  const delivered = () => swarm.nodes.reduce((sum, { deliveries }) => sum + deliveries.length, 0)
  let [sent, splits] = [0, 0]
  // Each second two nodes die and two join, and two messages are published. The first of each sender is counted too.
  swarm.pass(60_000, () => {
    swarm.kill(swarm.random.pick(swarm.alive.slice(senders.length)))
    swarm.join()
    senders[sent++ % senders.length].node.publish(new Uint8Array(8))
    const isSettled = ({ ticks }) => ticks > 20
    splits += Number(new Set(swarm.alive.filter(isSettled).map(({ part }) => part)).size > 1)
  })
  swarm.pass(15_000)
  const copies = swarm.traffic.copies / delivered()
  show({ copies, splits, mostLinks: swarm.mostLinks })
  expect([splits, swarm.parts().length]).toEqual([0, 1])
  expect(swarm.mostLinks).toBeLessThanOrEqual(8)
  expect(copies).toBeLessThanOrEqual(1.5)
  const stayers = swarm.nodes.slice(senders.length, 1000).filter(({ running }) => running)
  expect(new Set(stayers.map(({ ordered }) => ordered.length))).toEqual(new Set([sent]))
}, 600_000)

it("two halves of 500 that formed apart merge, by a few links", () => {
  const swarm = new Swarm()
  for (let i = 0; i < 1000; i++) swarm.join(i % 2)
  swarm.canReach = (a, b) => a.side === b.side
  swarm.pass(20_000)
  expect(swarm.parts().map(({ size }) => size)).toEqual([500, 500])
  const [links, start] = [swarm.links.length, swarm.now]
  swarm.canReach = () => true
  while (swarm.parts().length > 1 && swarm.now < start + 15_000) swarm.pass(500)
  const took = swarm.now - start
  swarm.pass(10_000)
  show({ took, added: swarm.links.length - links })
  expect(swarm.parts()).toHaveLength(1)
  expect(swarm.links.length - links).toBeLessThan(20)
  expect(swarm.mostLinks).toBeLessThanOrEqual(8)
})
