/**
 * Works out how long a node has been running, with and without the time that its machine was asleep, by comparing the
 * monotonic clock with the date.
 */
import type { Time } from "../base/Time.js"
import type { Clocks } from "./Machine.js"

/**
 * The date must move against the monotonic clock by at least this many milliseconds to count as a sleep or a clock
 * change. A smaller difference is noise: the date is coarse, and the two clocks are not read at the same instant.
 */
const JUMP = 1000

export class Uptime implements Time {
  private readonly start: number
  /**
   * The date minus the node's monotonic time, in milliseconds, as measured at the start or when the date last jumped. A
   * change in this difference shows that the machine slept or that its date was set.
   */
  private offset: number
  /** The total milliseconds by which the machine's date has jumped ahead of its monotonic clock. */
  private jumps = 0

  constructor(private readonly clocks: Clocks) {
    this.start = clocks.monotonic()
    this.offset = clocks.date()
  }

  readonly now = (): number => this.clocks.monotonic() - this.start

  readonly elapsed = (): number => {
    const now = this.now()
    return now + this.slept(now)
  }

  /**
   * An upper bound on the milliseconds that the machine has slept since the node started. Setting the date back does
   * not lower it.
   */
  readonly slept = (now: number = this.now()): number => {
    const offset = this.clocks.date() - now
    if (Math.abs(offset - this.offset) >= JUMP) {
      this.jumps += Math.max(0, offset - this.offset)
      this.offset = offset
    }
    return this.jumps
  }
}
