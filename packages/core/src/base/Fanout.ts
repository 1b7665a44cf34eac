import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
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
  subscribe(
    reading: Reading<A> = {},
    first?: () => ReadonlyArray<A>
  ): Effect.Effect<Stream.Stream<A>, never, Scope.Scope> {
    const join = Effect.sync(() => {
      const reader: Reader<A> = {
        ...reading,
        queue: new Fifo(),
        arrived: Effect.unsafeMakeLatch(),
        bytes: 0,
        missed: 0
      }
      this.readers.add(reader)
      this.offer(reader, first?.() ?? [])
      return reader
    })
    const leave = (reader: Reader<A>): Effect.Effect<void> =>
      Effect.zipRight(
        Effect.sync(() => this.readers.delete(reader)),
        reader.arrived.open
      )
    return Effect.map(Effect.acquireRelease(join, leave), (reader) => Stream.repeatEffectChunkOption(this.next(reader)))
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

  private next(reader: Reader<A>): Effect.Effect<Chunk.Chunk<A>, Option.Option<never>> {
    return Effect.suspend(() => {
      if (reader.queue.length === 0) {
        if (this.ended || !this.readers.has(reader)) return Effect.fail(Option.none())
        reader.arrived.unsafeClose()
        return Effect.zipRight(reader.arrived.await, this.next(reader))
      }
      const { missed } = reader
      const elements: Array<A> = []
      for (const rest = reader.bytes - CHUNK_BYTES; reader.bytes > rest; ) {
        const element = this.shift(reader)
        if (element === undefined) break
        elements.push(element)
      }
      const chunk = Effect.succeed(Chunk.unsafeFromArray(elements))
      if (missed === 0) return chunk
      reader.missed = 0
      this.lagged(missed)
      return Effect.zipRight(reader.onMissed?.(missed) ?? Effect.void, chunk)
    })
  }
}
