/** Timers that run on the node's own clock, so that journals follow a test's virtual time as the node does. */
import type { Running, TakingTurns } from "../node/Node.js"

export class Timers {
  /** Each journal has a few at most. */
  private readonly pending = new Set<{ readonly at: number; readonly ring: () => void }>()

  constructor(private readonly node: Running & TakingTurns) {}

  /** Calls `ring` after so many milliseconds, unless the returned function is called first. */
  after(millis: number, ring: () => void): () => void {
    const timer = { at: this.node.time.now() + millis, ring }
    this.pending.add(timer)
    this.node.wake()
    return () => void this.pending.delete(timer)
  }

  /** Rings the timers that are due, and returns the time of the next. */
  tick(now: number): number {
    let deadline = Number.POSITIVE_INFINITY
    for (const timer of this.pending) {
      if (timer.at > now) deadline = Math.min(deadline, timer.at)
      else if (this.pending.delete(timer)) timer.ring()
    }
    return deadline
  }
}
