import { expect, it } from "vitest"
import { Entry, Store, StorePool } from "../../src/router/queue/Store.js"
import { makePacket } from "../../src/wire/Packet.js"
import { Simulator } from "../simulator/Simulator.js"
import { line, star } from "../simulator/Topology.js"

const packet = makePacket({ seqno: Uint8Array.of(1), origin: Uint8Array.of(1), data: new Uint8Array(100) })
const { cost } = new Entry(packet, { at: 0 }, undefined, true)
const held = (entries) => entries.map((entry) => entry.packet !== undefined)

const fill = (store, births, kept = true) =>
  births.map((born) => {
    const entry = new Entry(packet, { at: born }, undefined, kept, "origin")
    store.add(entry, born)
    return entry
  })

it("beyond its bytes the store lets the oldest packets go, and says which", () => {
  const evicted = []
  const store = new Store(1000, 2 * cost, (entry) => evicted.push(entry.born))
  expect(held(fill(store, [0, 1, 2, 3]))).toEqual([false, false, true, true])
  expect([store.bytes, evicted]).toEqual([2 * cost, [0, 1]])
})

it("a packet leaves the store when it is as old as the retention", () => {
  const store = new Store(1000, 10 * cost, () => {})
  const entries = fill(store, [0, 500])
  store.expire(999)
  expect(held(entries)).toEqual([true, true])
  store.expire(1000)
  expect([held(entries), store.deadline]).toEqual([[false, true], 1500])
})

it("only a kept packet stays once the last link has sent it", () => {
  const store = new Store(1000, 10 * cost, () => {})
  const entries = [...fill(store, [0], true), ...fill(store, [0], false)]
  for (const entry of entries) entry.queued = 2
  for (const entry of entries) store.release(entry)
  expect(held(entries)).toEqual([true, true])
  for (const entry of entries) store.release(entry)
  expect([held(entries), store.bytes]).toEqual([[true, false], cost])
})

it("in a full pool the largest store gives way, and a closed one gives its share back", () => {
  const pool = new StorePool(4 * cost)
  const [quiet, busy] = [0, 1].map(() => new Store(1000, 10 * cost, () => {}, pool))
  fill(quiet, [0])
  fill(busy, [1, 2, 3, 4, 5, 6])
  expect([quiet.bytes, busy.bytes]).toEqual([cost, 3 * cost])
  busy.close()
  expect(pool.bytes).toBe(cost)
})

//  origin - hub - fast
//            |
//           slow
it("a link that falls off the store's end holds nobody up, and what it missed is counted", () => {
  const sim = new Simulator({ settings: { maxStoreBytes: 50_000 } })
  const [hub, origin, fast, slow] = sim.build(star(4))
  const stalled = sim.linksOf(slow)[0].from(hub)
  stalled.pause()
  for (let i = 0; i < 100; i++) {
    origin.publish(new Uint8Array(1000))
    sim.run(1)
    expect(hub.router.store.bytes).toBeLessThanOrEqual(50_000)
  }
  sim.settle()
  expect(fast.deliveries).toHaveLength(100)
  stalled.resume()
  sim.settle()
  const missed = slow.deliveries[0].index
  expect(missed).toBeGreaterThan(50)
  expect(slow.deliveries).toHaveLength(100 - missed)
  expect(hub.events.filter(({ _tag }) => _tag === "Dropped")).toMatchObject([
    { reason: "overrun", peer: slow.id, detail: expect.stringContaining(`${missed} messages`) }
  ])
})

it("a publisher's full link holds its outbox back, so nothing of its own is overrun", () => {
  const sim = new Simulator({ settings: { maxStoreBytes: 2 ** 20 } })
  const [a, b] = sim.build(line(2))
  sim.links[0].from(a).pause()
  for (let i = 0; i < 300; i++) a.publish(new Uint8Array(10_000))
  sim.settle()
  expect(a.real.outbox.taken).toBeLessThan(50)
  sim.links[0].from(a).resume()
  sim.settle()
  expect(b.deliveries.map(({ index }) => index)).toEqual([...Array(300).keys()])
})

it("in a full store a flood pushes out only itself", () => {
  const store = new Store(1000, 100 * cost, () => {})
  const modest = new Entry(packet, { at: 0 }, undefined, true, "modest")
  store.add(modest, 0)
  const flood = fill(store, Array(500).fill(1))
  expect([held([modest]), held(flood).filter(Boolean).length]).toEqual([[true], 99])
})
