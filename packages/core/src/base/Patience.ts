import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"

/**
 * Waits for `work`, and interrupts it after `millis` of real time. It may be used in a finalizer: a race needs to be
 * interruptible and a finalizer is not, so the race runs in a fiber of its own.
 */
export const waitAtMost = (millis: number, work: Effect.Effect<unknown>): Effect.Effect<void> => {
  const race = Effect.raceFirst(work, Effect.withClock(Effect.sleep(millis), Clock.make()))
  return Effect.asVoid(Effect.flatten(Effect.forkDaemon(Effect.interruptible(race))))
}
