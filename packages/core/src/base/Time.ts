/**
 * A node's time, in milliseconds since it started.
 *
 * A machine's monotonic clock stands still while the machine sleeps. Its date goes on, but the date can also be set by
 * hand, and the two cases look the same. So there are two readings: the least and the most time that can have passed.
 */
export interface Time {
  /** The time for which the machine was certainly awake. Timeouts and deadlines go by this reading. */
  readonly now: () => number
  /** The time including all that may have been sleep. Rules about how old something can be go by this reading. */
  readonly elapsed: () => number
}
