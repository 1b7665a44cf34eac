import { expect, it } from "vitest"
import { PartnerRule, TICK } from "../../src/partners/Rule.js"
import { Swarm } from "./Swarm.js"

const swarmOf = (size, seed = 1, degree = 4) => {
  const swarm = new Swarm({ seed }, degree)
  for (let i = 0; i < size; i++) swarm.join(i % 2)
  return swarm
}

it.each([1, 2, 4])("with degree %i, nodes that start at once become one mesh, which is then left alone", (degree) => {
  for (let seed = 1; seed <= 10; seed++) {
    const swarm = swarmOf(30, seed, degree)
    swarm.pass(degree === 1 ? 120_000 : 20_000)
    expect(swarm.parts(), `seed ${seed}`).toHaveLength(1)
    expect(Math.min(...swarm.alive.map(({ links }) => links.size))).toBeGreaterThanOrEqual(degree)
    expect(swarm.mostLinks).toBeLessThanOrEqual(2 * degree)
    const dials = swarm.dials.length
    swarm.pass(60_000)
    expect(swarm.dials).toHaveLength(dials)
  }
})

it("two nodes that choose each other get one link", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const swarm = swarmOf(2, seed)
    swarm.pass(30_000)
    expect([swarm.dials.length, swarm.links.length, swarm.links[0].closed]).toEqual([2, 1, false])
  }
})

it("when a third are killed, the rest are one mesh with enough links within 15 s", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const swarm = swarmOf(30, seed)
    swarm.pass(20_000)
    for (const member of swarm.alive.slice(20)) swarm.kill(member)
    swarm.pass(15_000)
    expect(
      swarm.parts().map(({ size }) => size),
      `seed ${seed}`
    ).toEqual([20])
    expect(Math.min(...swarm.alive.map(({ links }) => links.size))).toBeGreaterThanOrEqual(2)
  }
})

it("a candidate that cannot be reached is dialled eleven times, though it stays listed for two days", () => {
  const swarm = swarmOf(3)
  swarm.alive[2].node.machine.isOn = false
  swarm.pass(48 * 3_600_000)
  const tries = swarm.dials.filter(({ from, to }) => from === swarm.alive[0] && !to.node.running)
  expect(tries).toHaveLength(11)
})

/** Runs a rule with one candidate for `millis`, and gives the times of its dials. `each` sees the partner at each tick. */
const dialsOf = (millis, each) => {
  const [times, dropped] = [[], []]
  let now = 0
  const rule = new PartnerRule("self", 1, () => 0, { dial: () => times.push(now), drop: () => dropped.push(now) })
  for (; now < millis; now += TICK) {
    rule.learn("peer", now)
    rule.tick({ part: new Set(["self"]), isAlone: false }, now)
    for (const partner of rule.partners.values()) each(rule, partner, now)
  }
  return { times, dropped }
}

it("a candidate is dialled again after its path was blocked for an hour", () => {
  const { times } = dialsOf(3 * 3_600_000, () => {})
  expect(times.at(-1)).toBeGreaterThan(3_600_000)
})

it("a path whose links open and soon go silent is dialled ever less often", () => {
  const { times } = dialsOf(600_000, (rule, partner, now) => {
    partner.open = rule.place(partner, now)
    if (now - partner.since > 12_000) rule.ended(partner, false, now)
  })
  expect(times).toHaveLength(6)
})

it("a dial that connects late is left to finish its handshake", () => {
  const { times, dropped } = dialsOf(60_000, (rule, partner, now) => {
    if (now - partner.since === 18_000) rule.place(partner, now)
    partner.open = now - partner.since >= 26_000
  })
  expect([times, dropped]).toEqual([[0], []])
})

it("a node whose own network was down for hours is back within a minute", () => {
  const swarm = swarmOf(2)
  const [a, b] = swarm.alive
  swarm.canReach = () => false
  swarm.pass(3 * 3_600_000, () => a.rule.learn(b.node.id, swarm.now))
  swarm.canReach = () => true
  b.rule.tick = () => {}
  swarm.pass(60_000)
  expect(swarm.parts()).toHaveLength(1)
})

it("callers cannot take the places of the partners that a node chose", () => {
  const swarm = swarmOf(30)
  swarm.pass(20_000)
  const { rule } = swarm.alive.find(({ links }) => [...links.keys()].some(({ outbound }) => outbound))
  const chosen = () => [...rule.partners.values()].filter(({ outbound }) => outbound)
  const before = chosen()
  for (let i = 0; i < 1000; i++) rule.accept(`caller ${i}`, swarm.now + 100 * i)
  expect([chosen(), rule.partners.size]).toEqual([before, 8])
})

it("a full node ends no link for a caller until that has connected, and lets one such caller wait", () => {
  const dropped = []
  const rule = new PartnerRule("self", 1, () => 0, { dial: () => {}, drop: ({ address }) => dropped.push(address) })
  for (const address of ["a", "b"]) rule.accept(address, 0)
  const caller = rule.accept("behind a NAT", 0, false)
  expect([rule.accept("another", 0, false), dropped]).toEqual([undefined, []])
  expect([rule.place(caller, 100), dropped, rule.partners.size]).toEqual([true, ["a"], 2])
})
