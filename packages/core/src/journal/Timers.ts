/** Timers that run on the node's own clock, so that journals follow a test's virtual time as the node does. */
import type { Running, TakingTurns } from "../node/Node.js"

interface Timer {
  readonly at: number
  readonly ring: () => void
  /**
   * If this is set, it is called when the node stops before the timer has fired, with the milliseconds that are left.
   */
  readonly stopped?: (left: number) => void
}

export class Timers {
  /** The timers that have not fired yet. Each journal has only a few, so a plain set is fast enough. */
  private readonly pending = new Set<Timer>()

  constructor(private readonly node: Running & TakingTurns) {}

  /**
   * Calls `ring` after `millis` milliseconds, unless the node stops first. Returns a function that cancels the timer.
   */
  after(millis: number, ring: () => void): () => void {
    return this.add({ at: this.node.time.now() + millis, ring })
  }

  /**
   * Like `after`, but if the node stops, a timer of the platform takes over. Use it for work that has to end even then,
   * such as a call to the app's storage.
   */
  surelyAfter(millis: number, ring: () => void): () => void {
    let timeout: ReturnType<typeof setTimeout> | undefined
    const stopped = (left: number): void => {
      timeout = setTimeout(ring, left)
    }
    const cancel = this.add({ at: this.node.time.now() + millis, ring, stopped })
    return () => {
      cancel()
      clearTimeout(timeout)
    }
  }

  /** Call this once the node has stopped. */
  end(): void {
    const now = this.node.time.now()
    for (const { at, stopped } of this.pending) stopped?.(Math.max(0, at - now))
    this.pending.clear()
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

  private add(timer: Timer): () => void {
    this.pending.add(timer)
    if (this.node.stopped === undefined) this.node.wake()
    else this.end()
    return () => void this.pending.delete(timer)
  }
}
