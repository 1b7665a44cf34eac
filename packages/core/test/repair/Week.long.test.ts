/** A week of 30 visitors an hour, each of whom says one thing and goes. A resident reconnects twice an hour. */
import { expect, it } from "vitest"
import { Simulator } from "../simulator/Simulator.js"

/** The number of elements in each kind of collection that a value holds, by its path. */
const tablesOf = (value, path = "", found = {}, seen = new Set()) => {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return found
  seen.add(value)
  const collection = value instanceof Map || value instanceof Set || Array.isArray(value)
  if (collection) found[path] = (found[path] ?? 0) + [...value].length
  const parts = collection ? [...value.values()].map((part) => ["*", part]) : Object.entries(value)
  // An `Lru` also chains its cells, and its map has them all.
  for (const [key, part] of parts)
    if (!/^(older|newer|first|last)$/.test(key)) tablesOf(part, `${path}.${key}`, found, seen)
  return found
}

it.each([
  ["one relay", 1, []],
  ["two relays", 2, ["01"]],
  ["a mesh with cycles", 4, ["01", "12", "23", "30", "02"]]
])("on %s, the last day costs no more than the first", async (_, size, edges) => {
  const sim = new Simulator({ countBytes: true, settings: { presence: true } })
  const hubs = Array.from({ length: size }, () => sim.add({ relay: size < 3 }))
  const resident = sim.add()
  const pairs = [[resident, hubs[0]], ...edges.map(([a, b]) => [hubs[a], hubs[b]])]
  const links = pairs.map((pair) => sim.connect(...pair))
  // One link of the mesh lasts all week, so that what is kept for a link shows too.
  if (size > 2) for (const list of [pairs, links]) list.pop()
  const cost = (link) => link.directions[0].bytes + link.directions[1].bytes
  const days = []
  for (let day = 0; day < 7; day++) {
    const bytes = { join: 0, reconnect: 0 }
    for (let visit = 0; visit < 720; visit++) {
      const visitor = sim.add()
      const link = sim.connect(visitor, hubs[visit % size])
      sim.run(1000)
      bytes.join = cost(link)
      visitor.publish(new Uint8Array(20))
      sim.run(1000)
      sim.stop(visitor)
      sim.nodes.pop()
      sim.links.pop()
      // The other links between those who stay are made anew, so that they can remind each other of what they know.
      for (const [i, pair] of visit % 15 === 14 ? pairs.entries() : []) {
        links[i].cut()
        links[i] = sim.connect(...pair)
      }
      sim.run(118_000)
      if (visit % 15 === 14) bytes.reconnect = links.reduce((sum, link) => sum + cost(link), 0)
    }
    days.push({ bytes, tables: tablesOf([resident, ...hubs].map(({ router }) => router)) })
    await new Promise(setImmediate)
  }
  const [first, last] = [days[0], days[6]]
  if (process.env.FLOODMESH_FIGURES) console.log(JSON.stringify([first.bytes, last.bytes]))
  expect([resident.ordered.length, resident.events.filter(({ _tag }) => _tag === "Gap")]).toEqual([7 * 720, []])
  expect(Object.entries(last.tables).filter(([path, size]) => size > (first.tables[path] ?? 0))).toEqual([])
  // Versions and uptimes are numbers that grow, by a byte in a long while.
  expect(last.bytes.join).toBeLessThanOrEqual(first.bytes.join + 8)
  expect(last.bytes.reconnect).toBeLessThanOrEqual(first.bytes.reconnect * 1.005)
})
