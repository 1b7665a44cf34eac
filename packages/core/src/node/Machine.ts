/**
 * All that a `Driver` needs from the world around it. `Start.ts` makes it from Effect's services and the platform's
 * cryptography. The simulator makes its own from virtual time, and so runs the same turn as a real node does.
 */
import type * as Clock from "effect/Clock"
import type * as Effect from "effect/Effect"
import type { Time } from "../base/Time.js"
import type { verify } from "../crypto/Ed25519.js"
import type { introduce } from "../link/Handshake.js"

/** A machine's two clocks, in milliseconds. */
export interface Clocks {
  /** Never goes back, and stands still while the machine sleeps. It may start at any value. */
  readonly monotonic: () => number
  /** The time since 1970. It goes on while the machine sleeps, and somebody may set it. */
  readonly date: () => number
}

export interface Machine extends Clocks {
  /** Has `Driver.turn` called soon, but not from inside this call. Several calls before then may share one turn. */
  readonly wake: () => void
  /** Makes sure of a turn no later than when `time.now` shows `at`. */
  readonly wakeAt: (at: number, time: Time) => void
  /** Runs an effect for as long as the node lives at most, and returns the function that interrupts it. */
  readonly fork: (effect: Effect.Effect<void>) => () => void
  readonly random: (length: number) => Uint8Array
  /** Checks a signature. */
  readonly verify: typeof verify
  /** Has the two ends of a new link prove who they are. */
  readonly introduce: typeof introduce
}

export const clocksOf = (clock: Clock.Clock): Clocks => {
  // The clock's nanoseconds are too many for a number to hold exactly, so they are counted from here.
  const start = clock.unsafeCurrentTimeNanos()
  return {
    monotonic: () => Number(clock.unsafeCurrentTimeNanos() - start) / 1e6,
    date: () => clock.unsafeCurrentTimeMillis()
  }
}
