import { expect, it } from "vitest"
import { Seen, STREAM_AGE } from "../../src/router/seen/Seen.js"
import { Random } from "../simulator/Random.js"

const addId = (seen, id, now) => seen.add(id, true, 0, 1, now)
const hasId = (seen, id, now) => seen.has(id, true, 0, 1, now)

it("a stream knows exactly the counters added, at one entry per unbroken range", () => {
  for (let seed = 0; seed < 50; seed++) {
    const random = new Random(seed)
    const seen = new Seen(1000, 1000)
    const model = Array(110).fill(false)
    for (let step = 0; step < 40; step++) {
      const first = random.between(0, 100)
      const end = first + random.between(1, 6)
      expect(seen.has("s", false, first, end, 0), `seed ${seed}`).toBe(model.slice(first, end).every(Boolean))
      seen.add("s", false, first, end, 0)
      model.fill(true, first, end)
      expect(seen.size, `seed ${seed}`).toBe(model.filter((had, i) => had && !model[i - 1]).length)
    }
  }
})

it("an opaque id expires maxAge after its last sighting, which is no early eviction", () => {
  const seen = new Seen(1000, 10)
  addId(seen, "a", 0)
  addId(seen, "b", 0)
  hasId(seen, "a", 600)
  expect(seen.deadline).toBe(1001)
  expect(seen.prune(1001)).toBe(0)
  expect([seen.size, seen.deadline, hasId(seen, "b", 1001)]).toEqual([1, 1601, false])
  seen.prune(1601)
  expect([seen.size, seen.deadline]).toEqual([0, Number.POSITIVE_INFINITY])
})

it("a stream outlives maxAge, and expires in the end", () => {
  const seen = new Seen(1000, 10)
  seen.add("s", false, 0, 5, 0)
  seen.prune(STREAM_AGE)
  expect(seen.size).toBe(1)
  seen.prune(STREAM_AGE + 1)
  expect(seen.has("s", false, 0, 1, STREAM_AGE + 1)).toBe(false)
})

it("beyond maxSize the least recently seen goes, id or stream, and is reported once", () => {
  const seen = new Seen(1000, 3)
  addId(seen, "a", 0)
  seen.add("s", false, 0, 1, 1)
  addId(seen, "b", 2)
  hasId(seen, "a", 3)
  addId(seen, "c", 4)
  expect(seen.has("s", false, 0, 1, 4)).toBe(false)
  addId(seen, "d", 5)
  expect(["a", "b", "c", "d"].filter((id) => hasId(seen, id, 5))).toEqual(["a", "c", "d"])
  expect([seen.prune(5), seen.prune(5)]).toEqual([2, 0])
})

it("a lowered maxSize takes effect and stays", () => {
  const seen = new Seen(1000, 10)
  for (let i = 0; i < 10; i++) addId(seen, `${i}`, i)
  seen.maxSize = 4
  expect(seen.prune(10)).toBe(6)
  addId(seen, "more", 11)
  expect(seen.size).toBe(4)
})

it("a stream with over 1,024 ranges gives up its oldest hole, and reports it", () => {
  const seen = new Seen(1000, 100_000)
  for (let i = 0; i <= 1024; i++) seen.add("s", false, 2 * i, 2 * i + 1, 0)
  expect([seen.size, seen.prune(0)]).toEqual([1024, 1])
  expect([1, 3].map((hole) => seen.has("s", false, hole, hole + 1, 0))).toEqual([true, false])
})
