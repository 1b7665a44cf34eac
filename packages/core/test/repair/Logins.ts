/** Seeded runs of a room with short logins, in which members have direct links beside their relays, amid faults. */
import { expect, it, vi } from "vitest"
import { Confirmations } from "../../src/router/confirm/Confirmations.js"
import { EPOCH } from "../simulator/SimMachine.js"
import { Simulator } from "../simulator/Simulator.js"
import { audit, forSeeds, recordPublishing } from "./Faults.js"

const HOUR = 3_600_000

const authorize = ({ login }) => JSON.parse(login)

export const run = (seed) => {
  const sim = new Simulator({ seed, settings: { presence: true } })
  const { random, nodes } = sim
  const relays = Array.from({ length: random.between(1, 3) }, () => nodes.indexOf(sim.add({ relay: true, authorize })))
  const members = Array.from({ length: random.between(3, 6) }, (_, i) => {
    const life = random.between(3000, 20_000)
    const login = () => JSON.stringify({ user: `user ${i}`, expiresAt: EPOCH + Math.floor(sim.now) + life })
    return nodes.indexOf(sim.add({ login }))
  })
  const edges = [
    ...relays.slice(1).map((relay) => [relay - 1, relay]),
    ...members.flatMap((member) => [...new Set([random.pick(relays), random.pick(relays)])].map((to) => [member, to])),
    ...members.flatMap((a) => members.filter((b) => a < b && random.next() < 0.5).map((b) => [a, b]))
  ]
  const links = new Map()
  const rate = () => 125 * random.pick([256, 1000, 50_000])
  const mend = (edge) => {
    const [a, b] = edge.map((i) => nodes[i])
    if (links.get(edge)?.closed === false || !a.running || !b.running) return
    links.set(edge, sim.connectRated(a, b, random.between(1, 150), [rate(), rate()]))
  }
  const notice = () => random.pick([0, random.between(0, 300), random.between(0, 7500)])
  const cut = (edge) => links.get(edge).closed || links.get(edge).cut(notice(), notice())
  const revive = () => relays.map((i) => nodes[i].running || sim.restart(nodes[i]))
  const faults = [
    () => cut(random.pick(edges)),
    () => {
      const member = random.pick(members)
      for (const edge of edges) if (edge[0] === member && relays.includes(edge[1])) cut(edge)
    },
    () => {
      const relay = nodes[random.pick(relays)]
      if (relay.running) sim.crash(relay, notice())
    },
    // A date that is set forward can pass for sleep, which may cost a Gap. `Sleeps.ts` covers that.
    () => nodes[random.pick(members)].machine.shiftDate(-random.between(1, 9) * HOUR),
    revive,
    () => edges.filter(() => random.next() < 0.5).forEach(mend),
    () => edges.forEach(mend)
  ]
  const speakers = members.map((i) => nodes[i])
  const published = recordPublishing(sim, speakers)
  edges.forEach(mend)
  sim.run(3000)
  for (let step = 0; step < 15; step++) {
    for (const speaker of speakers.filter(() => random.next() < 0.5)) {
      speaker.publish(new Uint8Array(random.next() < 0.1 ? random.between(5000, 40_000) : 8))
    }
    sim.run(random.between(0, 300))
    random.pick(faults)()
    sim.run(random.between(0, 3000))
  }
  revive()
  // A member refuses a direct link to one whose login has run out, so links are dialled again, as a transport would.
  for (let round = 0; round < 8; round++) {
    edges.forEach(mend)
    sim.run(5000)
  }
  for (const { deliveries } of speakers) {
    const misnamed = deliveries.filter(
      ({ origin, user }) => user !== `user ${speakers.findIndex(({ id }) => id === origin)}`
    )
    expect(misnamed).toEqual([])
  }
  expect(speakers.map(({ real }) => real.unconfirmed)).toEqual(speakers.map(() => 0))
  return audit({ members: speakers, published })
}

export const testLogins = (seeds: number) =>
  it("with short logins and direct links, through cuts and restarts, all arrives once, in order and with its user", async () => {
    const pauses = vi.spyOn(Confirmations.prototype, "pause")
    const { owed } = await forSeeds(seeds, "logins", ({ missed }) => expect(missed).toBe(0), run)
    expect(owed).toBeGreaterThan(100)
    // Large messages were left to the relays, so that part of the router has run too.
    expect(pauses.mock.calls.length).toBeGreaterThan(0)
    pauses.mockRestore()
  }, 3_600_000)
