/**
 * One direction of a simulated link. Like a kernel's send buffer, it accepts every frame into a queue that the sender
 * cannot see. Frames leave the queue one after another, as fast as the link's bandwidth allows. Each frame then takes
 * its own `delay` to reach the other end.
 */
import { Fifo } from "../base/Fifo.js"

export class Line<A> {
  private queue = new Fifo<{ readonly load: A; readonly bytes: number; readonly at: number; readonly delay: number }>()
  /**
   * The time at which the last byte of the most recently delivered frame left the sender. The next frame cannot start
   * to leave before then.
   */
  private freeAt = Number.NEGATIVE_INFINITY

  /**
   * `rate` returns bytes per second. It is called for each frame, so a new rate also applies to frames already queued.
   */
  constructor(private readonly rate: () => number) {}

  push(load: A, bytes: number, delay: number, now: number): void {
    this.queue.push({ load, bytes, at: now, delay })
  }

  /** The time at which the first queued frame reaches the other end, or `undefined` if the queue is empty. */
  get dueAt(): number | undefined {
    const first = this.queue.peek()
    return first && this.leftAt(first) + first.delay
  }

  shift(): A | undefined {
    const first = this.queue.shift()
    if (first !== undefined) this.freeAt = this.leftAt(first)
    return first?.load
  }

  clear(): void {
    this.queue = new Fifo()
  }

  private leftAt({ at, bytes }: { readonly at: number; readonly bytes: number }): number {
    return Math.max(at, this.freeAt) + (1000 * bytes) / this.rate()
  }
}
