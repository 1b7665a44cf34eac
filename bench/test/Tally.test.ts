import { afterEach, expect, test, vi } from "vitest"
import { Tally } from "../src/harness/Tally.js"

afterEach(() => {
  vi.unstubAllGlobals()
  vi.useRealTimers()
})

test("the benchmark fails on a message that is repeated, echoed, damaged or from an earlier wave", async () => {
  vi.stubGlobal("queueMicrotask", (task) => task())
  const tally = new Tally(3)
  let earlier = new Uint8Array()
  await tally.wave([0], async ([payload]) => {
    tally.take(1, payload)
    expect(() => tally.take(1, payload)).toThrow("twice")
    expect(() => tally.take(0, payload)).toThrow("from itself")
    expect(() => tally.take(2, payload.subarray(0, 100))).toThrow("damaged")
    tally.take(2, payload)
    earlier = payload
  })
  await tally.wave([0], async ([payload]) => {
    expect(() => tally.take(1, earlier)).toThrow("twice")
    for (const node of [1, 2]) tally.take(node, payload)
  })
  expect(tally.deliveries).toBe(4)
})

test("the benchmark fails on a message that never arrives", async () => {
  vi.useFakeTimers()
  const tally = new Tally(3)
  const wave = tally.wave([0], async ([payload]) => tally.take(1, payload))
  await Promise.all([expect(wave).rejects.toThrow("1 deliveries never came"), vi.runAllTimersAsync()])
})
