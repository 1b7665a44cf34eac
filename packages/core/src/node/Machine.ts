/**
 * What a node's main loop, `Driver`, needs from its environment: clocks, timers, fibers, randomness and cryptography.
 * `Start.ts` provides these from Effect's services and the platform. The simulator provides its own, with virtual time,
 * and so runs the same main loop as a real node.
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
  /**
   * Reads the monotonic clock, in milliseconds. This clock never goes back, and stands still while the machine sleeps.
   * It may start at any value.
   */
  readonly monotonic: () => number
  /**
   * Milliseconds since 1970. This clock keeps running while the machine sleeps, and jumps if somebody sets the date.
   */
  readonly date: () => number
}

export interface Machine extends Clocks {
  /**
   * Schedules a pass of the node's main loop (`Driver.turn`) to run soon, but never synchronously. Several calls before
   * the pass begins may lead to just one pass.
   */
  readonly wake: () => void
  /** Makes sure that the node's main loop runs again no later than when `time.now()` reaches `at`. */
  readonly wakeAt: (at: number, time: Time) => void
  /**
   * Runs an effect in the background, and returns a function that interrupts it. The effect never outlives the node.
   */
  readonly fork: (effect: Effect.Effect<void>) => () => void
  readonly random: (length: number) => Uint8Array
  /** Checks a signature. */
  readonly verify: typeof verify
  /** Runs the part of a new link's handshake in which the two ends prove their identities. */
  readonly introduce: typeof introduce
}

/** Whether this is the platform's own clock, and not one that a test has put in its place. */
export const isLive = (clock: Clock.Clock): boolean => clock === Context.get(liveServices, Clock.Clock)

export const clocksOf = (clock: Clock.Clock): Clocks => {
  // Read the real clocks directly. An Effect `Clock` allocates big integers for each reading, and a node reads the time
  // several times for each frame.
  if (isLive(clock)) return { monotonic: () => performance.now(), date: () => Date.now() }
  // The clock's absolute time in nanoseconds is too large for a `number` to hold exactly. So `monotonic` returns the
  // time since this call instead.
  const start = clock.unsafeCurrentTimeNanos()
  return {
    monotonic: () => Number(clock.unsafeCurrentTimeNanos() - start) / 1e6,
    date: () => clock.unsafeCurrentTimeMillis()
  }
}
