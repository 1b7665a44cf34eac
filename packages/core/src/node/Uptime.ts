/**
 * A node's two clocks.
 *
 * The monotonic clock stands still while the machine sleeps. The date goes on, but it can also be set. So `now` is time
 * that has certainly passed, and `slept` is time that may have passed besides: all by which the date has run ahead of
 * the monotonic clock. `router/Timeline.ts` says which reading counts where.
 */
import type * as Clock from "effect/Clock"

/** The two clocks are read one after the other, and the date is coarse, so a smaller difference means nothing. */
const JUMP = 1000

export class Uptime {
  private readonly start: bigint
  /** The date less `now`, as of the last jump. */
  private offset: number
  private jumps = 0

  constructor(private readonly clock: Clock.Clock) {
    this.start = clock.unsafeCurrentTimeNanos()
    this.offset = clock.unsafeCurrentTimeMillis()
  }

  /** Milliseconds awake since the node started. */
  readonly now = (): number => Number(this.clock.unsafeCurrentTimeNanos() - this.start) / 1e6

  /** Milliseconds since the node started, counting sleep. */
  readonly elapsed = (): number => {
    const now = this.now()
    return now + this.slept(now)
  }

  /** Milliseconds asleep since the node started, at most. A date that is set back takes nothing away. */
  readonly slept = (now: number = this.now()): number => {
    const offset = this.clock.unsafeCurrentTimeMillis() - now
    if (Math.abs(offset - this.offset) >= JUMP) {
      this.jumps += Math.max(0, offset - this.offset)
      this.offset = offset
    }
    return this.jumps
  }
}
