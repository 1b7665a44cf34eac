import { describe, expect, it } from "@effect/vitest"
import { Lanes } from "../../src/router/queue/Lanes.js"
import { Entry } from "../../src/router/queue/Store.js"

const PACE = { batchBytes: 1000, slices: true }

const entryOf = (size, lane) =>
  new Entry({ bytes: new Uint8Array(size), fields: {}, first: 0, end: 1 }, { at: 7 }, undefined, true, "owner", lane)

const holding = (entry) => {
  const lanes = new Lanes(({ packet }) => ({ envelope: { packet: packet.bytes } }))
  lanes.push(entry.lane, entry)
  return lanes
}

describe("a packet that is alone in a link's queue", () => {
  it("counts as its lane's backlog until it leaves", () => {
    const entry = entryOf(10, "own")
    const lanes = holding(entry)
    const state = () => [[...lanes.names], lanes.has("own"), lanes.backlog("own"), lanes.length, lanes.ownBytes]
    expect(state()).toEqual([["own"], true, { bytes: entry.cost, since: 7 }, 1, entry.cost])
    expect(lanes.pull(PACE, 0)).toEqual([{ envelope: { packet: entry.packet.bytes } }])
    expect(state()).toEqual([[], false, undefined, 0, 0])
  })

  it("is sent before what is queued after it", () => {
    const [first, second] = [entryOf(1, "a"), entryOf(2, "a")]
    const lanes = holding(first)
    lanes.push("b", { mark: 1 })
    lanes.push("a", second)
    expect(lanes.backlog("a").bytes).toBe(first.cost + second.cost)
    expect(lanes.pull(PACE, 0).map(({ envelope }) => envelope?.packet.length)).toEqual([1, undefined, 2])
    expect([lanes.length, lanes.bytes]).toEqual([0, 0])
  })

  it("is sent in slices if it is large", () => {
    const lanes = holding(entryOf(2500, "a"))
    const sizes = []
    while (lanes.length > 0) {
      for (const { slice, envelope } of lanes.pull(PACE, 0)) sizes.push((slice?.data ?? envelope.packet).length)
    }
    expect(sizes).toEqual([1000, 1000, 500])
  })

  it("is given back when the link closes", () => {
    const entry = entryOf(10, "a")
    const lanes = holding(entry)
    expect([...lanes.clear()]).toEqual([entry])
    expect([lanes.length, lanes.bytes]).toEqual([0, 0])
  })
})
