/**
 * All that a `Driver` needs from the world around it. `Start.ts` makes it from Effect's services and the platform's
 * cryptography. The simulator makes its own from virtual time, and so runs the same turn as a real node does.
 */
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import { liveServices } from "effect/DefaultServices"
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

/** Whether this is the platform's own clock, and not one that a test has put in its place. */
export const isLive = (clock: Clock.Clock): boolean => clock === Context.get(liveServices, Clock.Clock)

export const clocksOf = (clock: Clock.Clock): Clocks => {
  // A node reads the time several times for each frame, and a `Clock` allocates big integers for each reading.
  if (isLive(clock)) return { monotonic: () => performance.now(), date: () => Date.now() }
  // The clock's nanoseconds are too many for a number to hold exactly, so they are counted from here.
  const start = clock.unsafeCurrentTimeNanos()
  return {
    monotonic: () => Number(clock.unsafeCurrentTimeNanos() - start) / 1e6,
    date: () => clock.unsafeCurrentTimeMillis()
  }
}
