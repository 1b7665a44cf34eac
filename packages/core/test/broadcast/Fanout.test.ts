import { expect, it } from "@effect/vitest"
import { Chunk, Effect, Fiber, Stream } from "effect"
import { Fanout } from "../../src/base/Fanout.js"

const newFanout = () =>
  new Fanout(
    100,
    () => 1,
    () => {}
  )

const takers = (fanout) => [...fanout.readers].reduce((sum, { takers }) => sum + takers.size, 0)

/** Lets the fibers that have been forked run until they wait. */
const settle = Effect.repeatN(Effect.yieldNow(), 20)

const WAYS = {
  "as a stream": (outlet, take) => Stream.runForEach(outlet, (element) => Effect.sync(() => take(element))),
  "with each": (outlet, take) => outlet.each((batch) => batch.forEach(take))
}

for (const [way, read] of Object.entries(WAYS)) {
  it.scoped(`readings ${way} that are interrupted while they wait leave nothing behind, and take nothing`, () =>
    Effect.gen(function* () {
      const fanout = newFanout()
      const outlet = yield* fanout.subscribe()
      for (let i = 0; i < 5; i++) {
        const fiber = yield* Effect.fork(read(outlet, () => {}))
        yield* settle
        expect(takers(fanout)).toBe(1)
        yield* Fiber.interrupt(fiber)
      }
      expect(takers(fanout)).toBe(0)
      fanout.push([1, 2])
      fanout.end()
      expect(Chunk.toArray(yield* Stream.runCollect(outlet))).toEqual([1, 2])
    })
  )

  it.scoped(`two readings ${way} of one subscription get each element once between them, and both end`, () =>
    Effect.gen(function* () {
      const fanout = newFanout()
      const outlet = yield* fanout.subscribe()
      const taken = []
      const fibers = yield* Effect.forEach([0, 1], () =>
        Effect.fork(read(outlet, (element) => void taken.push(element)))
      )
      for (const element of [1, 2, 3]) {
        yield* settle
        fanout.push([element])
      }
      yield* settle
      expect(taken).toEqual([1, 2, 3])
      fanout.end()
      yield* Fiber.joinAll(fibers)
    })
  )
}
