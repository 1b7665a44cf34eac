import { type Eventually, stopped } from "@floodmesh/core/internal"
import { Sequence } from "./Sequence.js"

/** All that a room sends. It keeps its order while a validator takes its time, and `close` waits for it. */
export class Outgoing extends Sequence {
  private readonly unfinished = new Set<Promise<unknown>>()
  private isClosed = false

  override add<A, B>(input: () => Eventually<A>, step: (value: A) => Eventually<B>): Promise<B> {
    return this.isClosed ? Promise.reject(stopped()) : this.addEvenIfClosing(input, step)
  }

  /** For ports. A library on one gathers its changes until the next microtask, and the app may have closed by then. */
  async addEvenIfClosing<A, B>(input: () => Eventually<A>, step: (value: A) => Eventually<B>): Promise<B> {
    const call = super.add(input, step)
    this.unfinished.add(call)
    try {
      return await call
    } finally {
      this.unfinished.delete(call)
    }
  }

  /** Waits for what it has, and what ports add in this tick, and then for the node's `flush`. */
  async flush(flush: () => Promise<void>): Promise<void> {
    if (this.isClosed) throw stopped()
    await Promise.resolve()
    await Promise.allSettled(this.unfinished)
    return flush()
  }

  /** Takes no more, and flushes. It may never finish, so the caller needs a timeout. */
  close(flush: () => Promise<void>): Promise<void> {
    const flushed = this.flush(flush)
    this.isClosed = true
    return flushed
  }
}
