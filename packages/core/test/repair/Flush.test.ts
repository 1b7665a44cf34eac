import { expect, it } from "@effect/vitest"
import { Effect, Fiber, Logger, TestClock } from "effect"
import { bytes, settle } from "../Mesh.js"
import { members, range } from "./Members.js"

it.scoped("flush waits for a link, and for its neighbour's answer", () =>
  Effect.gen(function* () {
    const { a, b, link } = yield* members("a b", {}, { delay: 50 })
    yield* a.say(3)
    const flushed = yield* Effect.fork(Effect.map(a.flush, b.got))
    yield* Effect.all([TestClock.adjust("1 minute"), link("ab"), TestClock.adjust("1 second")])
    expect(yield* Fiber.join(flushed)).toEqual([0, 1, 2])
  })
)

it.scoped("flush covers publishes that were not awaited, and that wait for room in the outbox", () =>
  Effect.gen(function* () {
    const { a, b, link } = yield* members("a b", { maxOutboxBytes: 2 ** 16 }, { delay: 50 })
    for (const _ of range(0, 60)) yield* Effect.fork(a.say(1, { size: 2 ** 16 }))
    yield* settle
    const flushed = yield* Effect.fork(Effect.map(a.flush, b.got))
    yield* Effect.all([settle, link("ab"), TestClock.adjust("5 seconds")])
    expect(yield* Fiber.join(flushed)).toEqual(range(0, 60))
  })
)

it.scoped.each(["ab", "ac"])(
  "after a link broke with packets in flight, flush waits for their repair over %s",
  (next) =>
    Effect.gen(function* () {
      const all = yield* members("ab c", {}, { delay: 50 })
      const { a, link, cut } = all
      yield* TestClock.adjust("1 second")
      // More than a link's window, so that the repair takes several round trips.
      yield* a.say(50, { size: 60_000 })
      const flushed = yield* Effect.fork(Effect.map(a.flush, all[next[1]].inOrder))
      yield* Effect.all([settle, cut("ab"), link(next), TestClock.adjust("3 seconds")])
      expect(yield* Fiber.join(flushed)).toEqual(range(0, 50))
    })
)

it.scoped("a closing scope waits until what was published has been repaired", () =>
  Effect.gen(function* () {
    const { a, b, network } = yield* members("ab", { closeTimeout: "1 minute" })
    yield* network.silence("a", "b")
    yield* a.say(2)
    const closed = yield* Effect.fork(Effect.map(a.stop, b.got))
    yield* Effect.all([TestClock.adjust("1 second"), network.heal, TestClock.adjust("1 second")])
    expect(yield* Fiber.join(closed)).toEqual([0, 1])
  })
)

it.scoped("a closing scope gives up after closeTimeout, and says how much was not confirmed", () => {
  const lines: Array<string> = []
  const logger = Logger.make(({ message }) => lines.push(`${message}`))
  return Effect.gen(function* () {
    const { a, network } = yield* members("ab", { closeTimeout: 20 })
    yield* network.silence("a", "b")
    yield* a.publish(bytes("lost"))
    yield* a.stop
    expect(lines).toEqual([expect.stringContaining("1 messages that no neighbour confirmed")])
  }).pipe(Effect.provide(Logger.replace(Logger.defaultLogger, logger)))
})

it.scoped("a closing scope also waits for what is published while it waits, and then has nothing to warn of", () => {
  const lines: Array<string> = []
  const logger = Logger.make(({ message }) => lines.push(`${message}`))
  return Effect.gen(function* () {
    const { a, b } = yield* members("ab", { closeTimeout: "1 minute" }, { delay: 100 })
    yield* TestClock.adjust("2 seconds")
    yield* a.say(1)
    const closed = yield* Effect.fork(Effect.map(a.stop, b.got))
    yield* Effect.all([TestClock.adjust(150), a.say(1), TestClock.adjust("1 second")])
    expect([yield* Fiber.join(closed), lines]).toEqual([[0, 1], []])
  }).pipe(Effect.provide(Logger.replace(Logger.defaultLogger, logger)))
})
