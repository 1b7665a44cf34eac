import { getEventListeners } from "node:events"
import { expect, it } from "vitest"
import { onAbort } from "../../src/base/Abort.js"

it("calls that wait on one signal share a listener, and an abort reaches those that still wait", () => {
  const controller = new AbortController()
  const called: Array<number> = []
  const stops = Array.from({ length: 20 }, (_, i) => onAbort(controller.signal, () => called.push(i)))
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1)
  for (const stop of stops.slice(2)) stop()
  controller.abort()
  expect(called).toEqual([0, 1])
  for (const stop of stops) stop()
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(0)
})
