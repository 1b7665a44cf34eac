import * as Channel from "effect/Channel"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { Fifo } from "./Fifo.js"

/**
 * A reader is handed about this much at a time. What it was handed no longer counts against its queue, so with no cap a
 * slow reader could hold twice `maxBytes`.
 */
const CHUNK_BYTES = 4 * 2 ** 20

export interface Reading<A> {
  readonly filter?: ((element: A) => boolean) | undefined
  /** Runs in the reader's fiber, just before the first element that follows a loss. */
  readonly onMissed?: ((count: number) => Effect.Effect<void>) | undefined
}

/** A stream that can also be read without Effect's stream runner, which would add 10 kB to a page. */
export interface Outlet<A> extends Stream.Stream<A> {
  /** Calls `take` with each batch, until it returns `true` or the stream ends. Gives whether `take` stopped it. */
  readonly each: (take: (batch: ReadonlyArray<A>) => unknown) => Effect.Effect<boolean>
}

type Chunks<A> = Channel.Channel<Chunk.Chunk<A>, unknown, never, unknown, void, unknown>

interface Reader<A> extends Reading<A> {
  readonly queue: Fifo<A>
  readonly arrived: Effect.Latch
  bytes: number
  missed: number
}

/**
 * Hands elements to any number of readers. Each has a bounded queue of its own, so one that stalls loses its oldest
 * elements, is told how many, and holds up nobody. Effect's `PubSub` either holds up the publisher or drops without a
 * count.
 */
export class Fanout<A> {
  private readonly readers = new Set<Reader<A>>()
  private ended = false

  constructor(
    private readonly maxBytes: number,
    private readonly sizeOf: (element: A) => number,
    /** Told how many elements a reader has lost, when that reader next reads. */
    private readonly lagged: (missed: number) => void
  ) {}

  /** Whether it has any reader. */
  get active(): boolean {
    return this.readers.size > 0
  }

  push(elements: ReadonlyArray<A>): void {
    if (elements.length > 0) for (const reader of this.readers) this.offer(reader, elements)
  }

  /** Ends every stream once its reader has had what is queued. */
  end(): void {
    this.ended = true
    for (const reader of this.readers) reader.arrived.unsafeOpen()
  }

  /** Adds a reader until the scope closes. Its stream has the elements that `first` gives, and then all later ones. */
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
   * A stream that is a reader for as long as it runs. `view` gives each run its function for mapping chunks. That costs far less
   * than a further stage of the stream.
   */
  stream(first: () => ReadonlyArray<A>): Outlet<A>
  stream<B>(first: () => ReadonlyArray<A>, view: () => (elements: Array<A>) => Array<B>): Outlet<B>
  stream(first: () => ReadonlyArray<A>, view = (): ((elements: Array<A>) => Array<unknown>) => same): Outlet<unknown> {
    const join = this.join({}, first)
    const leave = (reader: Reader<A>): Effect.Effect<void> => this.leave(reader)
    const each: Outlet<unknown>["each"] = (take) => {
      const read = (reader: Reader<A>, map = view()): Effect.Effect<boolean> =>
        this.each(reader, (batch) => take(map(batch)))
      return Effect.acquireUseRelease(join, read, leave)
    }
    const chunks = Channel.acquireUseRelease(join, (reader) => this.read(reader, view()), leave)
    return Object.assign(Stream.fromChannel(chunks), { each })
  }

  private join(reading: Reading<A>, first?: () => ReadonlyArray<A>): Effect.Effect<Reader<A>> {
    return Effect.sync(() => {
      const { filter, onMissed } = reading
      const reader = { filter, onMissed, queue: new Fifo<A>(), arrived: Effect.unsafeMakeLatch(), bytes: 0, missed: 0 }
      this.readers.add(reader)
      this.offer(reader, first?.() ?? [])
      return reader
    })
  }

  private leave(reader: Reader<A>): Effect.Effect<void> {
    return Effect.sync(() => {
      this.readers.delete(reader)
      reader.arrived.unsafeOpen()
    })
  }

  private offer(reader: Reader<A>, elements: ReadonlyArray<A>): void {
    for (const element of elements) {
      if (reader.filter?.(element) === false) continue
      reader.queue.push(element)
      reader.bytes += this.sizeOf(element)
    }
    for (; reader.bytes > this.maxBytes && reader.queue.length > 1; reader.missed++) this.shift(reader)
    if (reader.queue.length > 0) reader.arrived.unsafeOpen()
  }

  private shift(reader: Reader<A>): A | undefined {
    const element = reader.queue.shift()
    if (element !== undefined) reader.bytes -= this.sizeOf(element)
    return element
  }

  /** Takes the reader's next batch out of its queue. With none to take, it readies the reader to wait. */
  private batchOf(reader: Reader<A>): Array<A> | "wait" | "end" {
    if (reader.queue.length === 0) {
      if (this.ended || !this.readers.has(reader)) return "end"
      reader.arrived.unsafeClose()
      return "wait"
    }
    const elements: Array<A> = []
    for (const rest = reader.bytes - CHUNK_BYTES; reader.bytes > rest; ) {
      const element = this.shift(reader)
      if (element === undefined) break
      elements.push(element)
    }
    return elements
  }

  /** Reports what the reader has lost since its last batch, and gives the effect that is to run before the next. */
  private lossOf(reader: Reader<A>): Effect.Effect<void> | undefined {
    const { missed } = reader
    if (missed === 0) return undefined
    reader.missed = 0
    this.lagged(missed)
    return reader.onMissed?.(missed)
  }

  private read<B>(reader: Reader<A>, view: (elements: Array<A>) => Array<B>): Chunks<B> {
    const next = (): Chunks<B> => {
      const batch = this.batchOf(reader)
      if (typeof batch === "string") return batch === "wait" ? wait : Channel.void
      const chunk = Channel.flatMap(Channel.write(Chunk.unsafeFromArray(view(batch))), next)
      const loss = this.lossOf(reader)
      return loss ? Channel.flatMap(Channel.fromEffect(loss), () => chunk) : chunk
    }
    const wait = Channel.flatMap(Channel.fromEffect(reader.arrived.await), next)
    return Channel.suspend(next)
  }

  private each(reader: Reader<A>, take: (batch: Array<A>) => unknown): Effect.Effect<boolean> {
    const next = (): Effect.Effect<boolean> => {
      const batch = this.batchOf(reader)
      if (typeof batch === "string") return batch === "wait" ? wait : Effect.succeed(false)
      return Effect.flatMap(this.lossOf(reader) ?? Effect.void, () =>
        take(batch) === true ? Effect.succeed(true) : next()
      )
    }
    const wait = Effect.flatMap(reader.arrived.await, next)
    return Effect.suspend(next)
  }
}

const same = <A>(value: A): A => value
