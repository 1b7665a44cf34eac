/** Timers that run on the node's own clock, so that journals follow a test's virtual time as the node does. */
import type { Running, TakingTurns } from "../node/Node.js"

export class Timers {
  /** The timers that have not fired yet. Each journal has only a few, so a plain set is fast enough. */
  private readonly pending = new Set<{ readonly at: number; readonly ring: () => void }>()

  constructor(private readonly node: Running & TakingTurns) {}

  /** Calls `ring` after `millis` milliseconds. Returns a function that cancels the timer. */
  after(millis: number, ring: () => void): () => void {
    const timer = { at: this.node.time.now() + millis, ring }
    this.pending.add(timer)
    this.node.wake()
    return () => void this.pending.delete(timer)
  }

  /** Fires the timers that are due. Returns the time at which the next timer is due, or infinity if there is none. */
  tick(now: number): number {
    let deadline = Number.POSITIVE_INFINITY
    for (const timer of this.pending) {
      if (timer.at > now) deadline = Math.min(deadline, timer.at)
      else if (this.pending.delete(timer)) timer.ring()
    }
    return deadline
  }
}
