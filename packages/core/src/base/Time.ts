/**
 * A node's time, in milliseconds since it started.
 *
 * A machine's monotonic clock stands still while the machine sleeps. Its date goes on, but the date can also be set by
 * hand, and the two cases look the same. So there are two readings: the least and the most time that can have passed.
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
