import * as Channel from "effect/Channel"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { Fifo } from "./Fifo.js"

/**
 * Roughly the most bytes that a reader takes from its queue in one batch. A batch that has been taken no longer counts
 * against the queue's size limit. Without this cap, a slow reader could hold a whole queue's worth in its batch while
 * the queue fills again.
 */
const CHUNK_BYTES = 4 * 2 ** 20

export interface Reading<A> {
  readonly filter?: ((element: A) => boolean) | undefined
  /**
   * Called with the number of elements dropped because the reader fell behind. It runs in the reader's fiber, just
   * before the reader gets the next element.
   */
  readonly onMissed?: ((count: number) => Effect.Effect<void>) | undefined
}

/**
 * A stream that can also be read through a callback. That avoids Effect's stream runner, which would add 10 kB to a
 * browser bundle.
 */
export interface Outlet<A> extends Stream.Stream<A> {
  /**
   * Calls `take` with each batch of elements, until `take` returns `true` or the stream ends. The result is `true` in
   * the first case and `false` in the second.
   */
  readonly each: (take: (batch: ReadonlyArray<A>) => unknown) => Effect.Effect<boolean>
}

type Chunks<A> = Channel.Channel<Chunk.Chunk<A>, unknown, never, unknown, void, unknown>

interface Reader<A> extends Reading<A> {
  readonly queue: Fifo<A>
  /** The fibers that are reading the queue. There is normally one. */
  readonly takers: Set<Taker>
  bytes: number
  missed: number
}

/**
 * A fiber that is reading from a queue, and the means to wake it. Effect's `Latch` could do this, but it sets up an
 * interruption handler at every wait, which takes longer than delivering the message. A `Taker` is instead cleaned up
 * just once, when the fiber stops reading.
 */
interface Taker {
  /** The callback that wakes the fiber. It is set only while the fiber waits for its queue to change. */
  resume: ((next: Effect.Effect<void>) => void) | undefined
}

const wake = ({ takers }: { readonly takers: Set<Taker> }): void => {
  for (const taker of takers) {
    const { resume } = taker
    taker.resume = undefined
    resume?.(Effect.void)
  }
}

/**
 * Hands elements to any number of readers. Each reader has its own bounded queue, so a stalled reader delays nobody
 * else. It loses its oldest elements instead, and is told how many. Effect's `PubSub` cannot do this: it either blocks
 * the publisher or drops elements without counting them.
 */
export class Fanout<A> {
  private readonly readers = new Set<Reader<A>>()
  private ended = false

  constructor(
    private readonly maxBytes: number,
    private readonly sizeOf: (element: A) => number,
    /** Called with the number of elements dropped from a slow reader's queue, the next time that reader reads. */
    private readonly lagged: (missed: number) => void
  ) {}

  /** Whether anyone is subscribed. */
  get active(): boolean {
    return this.readers.size > 0
  }

  push(elements: ReadonlyArray<A>): void {
    if (elements.length > 0) for (const reader of this.readers) this.offer(reader, elements)
  }

  /** Ends every reader's stream, after the reader has taken what is still in its queue. */
  end(): void {
    this.ended = true
    for (const reader of this.readers) wake(reader)
  }

  /**
   * Adds a reader until the scope closes. Its stream starts with the elements that `first` returns, followed by
   * everything pushed from now on.
   */
  subscribe(reading: Reading<A> = {}, first?: () => ReadonlyArray<A>): Effect.Effect<Outlet<A>, never, Scope.Scope> {
    return Effect.map(
      Effect.acquireRelease(this.join(reading, first), (reader) => this.leave(reader)),
      (reader): Outlet<A> =>
        Object.assign(Stream.fromChannel(this.read(reader, same)), {
          each: (take: (batch: ReadonlyArray<A>) => unknown) => this.each(reader, take)
        })
    )
  }

  /**
   * Returns a stream that subscribes when it is run and unsubscribes when it ends. It starts with the elements that
   * `first` returns. `view` is called each time the stream is run, and returns a function that transforms each batch.
   * Using `view` is much cheaper than adding a `Stream.map` stage.
   */
  stream(first: () => ReadonlyArray<A>): Outlet<A>
  stream<B>(first: () => ReadonlyArray<A>, view: () => (elements: Array<A>) => Array<B>): Outlet<B>
  stream(first: () => ReadonlyArray<A>, view = (): ((elements: Array<A>) => Array<unknown>) => same): Outlet<unknown> {
    // Most streams are never run, so the reader and its queue are created only when this stream is run.
    const leave = (reader: Reader<A>): Effect.Effect<void> => this.leave(reader)
    const each: Outlet<unknown>["each"] = (take) => {
      const read = (reader: Reader<A>, map = view()): Effect.Effect<boolean> =>
        this.each(reader, (batch) => take(map(batch)))
      return Effect.acquireUseRelease(this.join({}, first), read, leave)
    }
    const chunks = Channel.suspend(() =>
      Channel.acquireUseRelease(this.join({}, first), (reader) => this.read(reader, view()), leave)
    )
    return Object.assign(Stream.fromChannel(chunks), { each })
  }

  private join(reading: Reading<A>, first?: () => ReadonlyArray<A>): Effect.Effect<Reader<A>> {
    return Effect.sync(() => {
      const { filter, onMissed } = reading
      const reader = { filter, onMissed, queue: new Fifo<A>(), takers: new Set<Taker>(), bytes: 0, missed: 0 }
      this.readers.add(reader)
      this.offer(reader, first?.() ?? [])
      return reader
    })
  }

  private leave(reader: Reader<A>): Effect.Effect<void> {
    return Effect.sync(() => {
      this.readers.delete(reader)
      wake(reader)
    })
  }

  private offer(reader: Reader<A>, elements: ReadonlyArray<A>): void {
    for (const element of elements) {
      if (reader.filter?.(element) === false) continue
      reader.queue.push(element)
      reader.bytes += this.sizeOf(element)
    }
    for (; reader.bytes > this.maxBytes && reader.queue.length > 1; reader.missed++) this.shift(reader)
    if (reader.queue.length > 0) wake(reader)
  }

  private shift(reader: Reader<A>): A | undefined {
    const element = reader.queue.shift()
    if (element !== undefined) reader.bytes -= this.sizeOf(element)
    return element
  }

  /**
   * Takes the next batch out of a reader's queue. If the queue is empty, it returns "end" when nothing more will come,
   * and otherwise "wait".
   */
  private batchOf(reader: Reader<A>): Array<A> | "wait" | "end" {
    if (reader.queue.length === 0) return this.isOver(reader) ? "end" : "wait"
    const elements: Array<A> = []
    for (const rest = reader.bytes - CHUNK_BYTES; reader.bytes > rest; ) {
      const element = this.shift(reader)
      if (element === undefined) break
      elements.push(element)
    }
    return elements
  }

  /**
   * Reports any elements dropped from a reader's queue since its last batch. Returns the reader's `onMissed` effect,
   * which the caller must run before it hands over the next batch.
   */
  private lossOf(reader: Reader<A>): Effect.Effect<void> | undefined {
    const { missed } = reader
    if (missed === 0) return undefined
    reader.missed = 0
    this.lagged(missed)
    return reader.onMissed?.(missed)
  }

  private isOver(reader: Reader<A>): boolean {
    return this.ended || !this.readers.has(reader)
  }

  /**
   * Registers a fiber that will read from a reader's queue. Returns two effects: `arrival` waits until the queue has an
   * element or the stream has ended, and `stop` unregisters the fiber.
   */
  private takerOf(reader: Reader<A>): { readonly arrival: Effect.Effect<void>; readonly stop: Effect.Effect<unknown> } {
    const taker: Taker = { resume: undefined }
    const arrival = Effect.async<void>((resume) => {
      if (reader.queue.length > 0 || this.isOver(reader)) resume(Effect.void)
      else taker.resume = resume
    })
    reader.takers.add(taker)
    return { arrival, stop: Effect.sync(() => reader.takers.delete(taker)) }
  }

  private read<B>(reader: Reader<A>, view: (elements: Array<A>) => Array<B>): Chunks<B> {
    return Channel.suspend(() => {
      const { arrival, stop } = this.takerOf(reader)
      const next = (): Chunks<B> => {
        const batch = this.batchOf(reader)
        if (typeof batch === "string") return batch === "wait" ? wait : Channel.void
        const chunk = Channel.flatMap(Channel.write(Chunk.unsafeFromArray(view(batch))), next)
        const loss = this.lossOf(reader)
        return loss ? Channel.flatMap(Channel.fromEffect(loss), () => chunk) : chunk
      }
      const wait = Channel.flatMap(Channel.fromEffect(arrival), next)
      return Channel.ensuring(Channel.suspend(next), stop)
    })
  }

  private each(reader: Reader<A>, take: (batch: Array<A>) => unknown): Effect.Effect<boolean> {
    const loop = (arrival: Effect.Effect<void>): Effect.Effect<boolean> => {
      const next = (): Effect.Effect<boolean> => {
        const batch = this.batchOf(reader)
        if (typeof batch === "string") return batch === "wait" ? wait : Effect.succeed(false)
        return Effect.flatMap(this.lossOf(reader) ?? Effect.void, () =>
          take(batch) === true ? Effect.succeed(true) : next()
        )
      }
      const wait = Effect.flatMap(arrival, next)
      return next()
    }
    const start = Effect.sync(() => this.takerOf(reader))
    return Effect.acquireUseRelease(
      start,
      ({ arrival }) => loop(arrival),
      ({ stop }) => stop
    )
  }
}

const same = <A>(value: A): A => value
