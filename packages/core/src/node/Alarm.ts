import type * as Clock from "effect/Clock"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { Time } from "../base/Time.js"
import { isLive } from "./Machine.js"

/**
 * The most timers that may run at once. A busy node alternates between a few deadlines, so keeping a timer for each
 * saves setting new timers all the time.
 */
const MAX_TIMERS = 4
/** The longest delay that `setTimeout` accepts, in milliseconds. */
const MAX_DELAY = 2 ** 31 - 1

/**
 * Wakes the node's main loop at its next deadline. Timers that are no longer needed are mostly left running, because
 * replacing a timer is slower than waking the loop for nothing.
 */
export class Alarm {
  /** The running timers, sorted so that the earliest is last. */
  private readonly timers: Array<{ readonly at: number; readonly cancel: () => void }> = []

  constructor(
    private readonly clock: Clock.Clock,
    private readonly fork: (effect: Effect.Effect<void>) => () => void,
    private readonly wake: () => void
  ) {}

  /** Makes sure that the node's main loop is woken no later than when `time.now()` reaches `at`. */
  set(at: number, time: Time): void {
    const { timers } = this
    if (at >= (timers.at(-1)?.at ?? Number.POSITIVE_INFINITY)) return
    if (timers.length === MAX_TIMERS) timers.pop()?.cancel()
    const ring = (): void => {
      timers.splice(timers.indexOf(timer), 1)
      this.wake()
    }
    const timer = { at, cancel: this.after(Math.min(MAX_DELAY, Math.max(1, Math.ceil(at - time.now()))), ring) }
    timers.push(timer)
  }

  stop(): void {
    for (const { cancel } of this.timers.splice(0)) cancel()
  }

  /**
   * Calls `ring` after `millis`, and returns a function that cancels the call. With the real clock this uses
   * `setTimeout`, because sleeping on an Effect `Clock` needs a new fiber, which is slow.
   */
  private after(millis: number, ring: () => void): () => void {
    if (!isLive(this.clock)) {
      return this.fork(Effect.map(this.clock.sleep(Duration.millis(millis)), ring))
    }
    const timeout = setTimeout(ring, millis)
    return () => clearTimeout(timeout)
  }
}
