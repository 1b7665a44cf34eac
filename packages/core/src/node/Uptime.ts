/** Works out a node's `Time` from the two clocks of its machine. */
import type { Time } from "../base/Time.js"
import type { Clocks } from "./Machine.js"

/** The two clocks are read one after the other, and the date is coarse, so a smaller difference means nothing. */
const JUMP = 1000

export class Uptime implements Time {
  private readonly start: number
  /** How far the date was ahead of `now` when it last jumped. */
  private offset: number
  /** All the time by which the date has jumped ahead. */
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

  /** Milliseconds asleep since the node started, at most. A date that is set back takes nothing away. */
  readonly slept = (now: number = this.now()): number => {
    const offset = this.clocks.date() - now
    if (Math.abs(offset - this.offset) >= JUMP) {
      this.jumps += Math.max(0, offset - this.offset)
      this.offset = offset
    }
    return this.jumps
  }
}
