import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"

/**
 * Waits for `work`, and interrupts it after `millis` of real time. This is safe in a finalizer. Finalizers are
 * uninterruptible, which would stop the timeout from working, so `work` and the timer race in a fiber of their own.
 */
export const waitAtMost = (millis: number, work: Effect.Effect<unknown>): Effect.Effect<void> => {
  const race = Effect.raceFirst(work, Effect.withClock(Effect.sleep(millis), Clock.make()))
  return Effect.asVoid(Effect.flatten(Effect.forkDaemon(Effect.interruptible(race))))
}
