/**
 * A node's time, in milliseconds since it started.
 *
 * A machine's monotonic clock stands still while the machine sleeps, but its date keeps advancing. The date also jumps
 * ahead if somebody sets it, and a node cannot tell that from a sleep. So there are two readings: `now` is the least
 * time that can have passed, and `elapsed` is the most.
 */
export interface Time {
  /**
   * The milliseconds since the node started during which the machine was certainly awake. Used for timeouts and
   * deadlines.
   */
  readonly now: () => number
  /**
   * The milliseconds since the node started, including any time that the machine may have slept. Used for limits on
   * age.
   */
  readonly elapsed: () => number
}
