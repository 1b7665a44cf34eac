/**
 * Which reading of time counts where.
 *
 * The router's `now` counts only the time that the machine was certainly awake. `slept` is what may have passed besides,
 * if the date did not merely get set. Each rule takes the reading under which a mistake costs a Gap, and never a silent
 * loss or a repeat:
 *
 * - This node may have started as early as `slept` allows, so it asks for all since then.
 * - A packet's age is its least. Too high an age would make a node take a message for one from before its time.
 * - Beside that age travels the `slept` of the nodes that held it. If the two together reach back to what a node has
 *   forgotten, it cannot tell whether it had the message, and reports a Gap instead of delivering it.
 * - The seen cache and the tracks are forgotten by `now` alone.
 * - The store counts the sleep, unless a link has outlived it, which shows that only the date changed.
 */
export class Timeline {
  slept = 0

  constructor(
    /** When this node started, and from when on it wants messages, which is earlier if it asked for history. */
    private readonly start: { readonly startedAt: number; readonly since: number }
  ) {}

  /** Messages published from this time on may be owed to this node. */
  get since(): number {
    return this.start.since - this.slept
  }

  /** The latest that `since` can be. A node that started after this certainly started after this node. */
  get latestSince(): number {
    return this.start.since
  }

  /** What was published before this time is history, and no Gap is reported for it. */
  get historyEnd(): number {
    const { since, startedAt } = this.start
    return since < startedAt ? startedAt - this.slept : Number.NEGATIVE_INFINITY
  }
}
