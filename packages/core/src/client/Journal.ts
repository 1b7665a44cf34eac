/** A journal for code that does not use Effect, which can be opened before the hub's node has started. */
import * as Effect from "effect/Effect"
import type { InvalidMessage } from "../base/Errors.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import type { Decode } from "../journal/Decoder.js"
import { engineOf } from "../journal/Engine.js"
import { checkJournal, LOADING, OpenJournal } from "../journal/OpenJournal.js"
import { closedError } from "../journal/Relays.js"
import {
  type AppendOptions,
  type JournalChange,
  type JournalEntry,
  type JournalError,
  type JournalOptions,
  type JournalStatus,
  journalError,
  type ReadOptions
} from "../journal/Values.js"
import type { Hub } from "./Hub.js"
import { Cell } from "./Listeners.js"

const NO_ENTRIES: ReadonlyArray<never> = []

/** A value that is only worked out while somebody reads it or has subscribed. */
class Lazy<A> {
  private readonly cell: Cell<A>
  private subscribers = 0

  constructor(
    readonly get: () => A,
    initial: A
  ) {
    this.cell = new Cell(initial)
  }

  readonly subscribe = (listener: (value: A) => void): (() => void) => {
    this.cell.set(this.get())
    const stop = this.cell.subscribe(listener)
    let count = 1
    this.subscribers += count
    return () => {
      stop()
      this.subscribers -= count
      count = 0
    }
  }

  refresh(): void {
    if (this.subscribers > 0) this.cell.set(this.get())
  }
}

export class PlainJournal<A, Input = A> {
  readonly entries = new Lazy<ReadonlyArray<JournalEntry<A>>>(() => this.used()?.entries ?? NO_ENTRIES, NO_ENTRIES)
  readonly status = new Lazy<JournalStatus>(() => this.used()?.status ?? this.unopened, LOADING)
  private readonly opening: Promise<OpenJournal<A>>
  private journal: OpenJournal<A> | undefined
  private unopened = LOADING
  /** How many calls wait for the journal to open. */
  private waiting = 0
  private isUsed = false
  private isClosed = false

  /** Throws a `JournalError` if the name or an option is not usable. */
  constructor(
    hub: Hub,
    name: string,
    private readonly encode: (value: Input) => Uint8Array | InvalidMessage,
    decode: Decode<A>,
    options: JournalOptions | undefined
  ) {
    const fault = checkJournal(name, options)
    if (fault !== undefined) throw fault
    const open = Effect.map(Broadcast, (broadcast) => {
      this.journal = new OpenJournal(engineOf(nodeOf(broadcast)), name, decode, options, () => this.refresh())
      // The first use of a store is what makes a journal with `latest: 0` follow.
      if (this.isUsed) this.journal.start()
      return this.journal
    })
    this.opening = hub.lifecycle.run(open).catch(({ message }) => {
      this.unopened = { ...LOADING, state: "failed", reason: message }
      throw journalError("NodeStopped", message)
    })
    const refresh = (): void => this.refresh()
    this.opening.then(refresh, refresh)
  }

  readonly append = (value: Input, options?: AppendOptions): Promise<JournalEntry<A>> => {
    const data = this.encode(value)
    return this.call((journal) => journal.append(data, options))
  }

  readonly edit = (id: string, value: Input): Promise<JournalEntry<A>> => {
    const data = this.encode(value)
    return this.call((journal) => journal.edit(id, data))
  }

  readonly remove = (id: string): Promise<void> => this.call((journal) => journal.remove(id))

  readonly loadOlder = (count?: number): Promise<void> => this.call((journal) => journal.loadOlder(count))

  /** Each iteration starts anew. Leaving one ends its wait at once, which a generator alone would not. */
  readonly read = (options?: ReadOptions): AsyncIterable<JournalChange<A>> => ({
    [Symbol.asyncIterator]: () => {
      const leaving = new AbortController()
      const changes = this.changes(options, leaving.signal)
      const iterator = {
        next: () => changes.next(),
        return: () => {
          leaving.abort()
          return changes.return()
        },
        [Symbol.asyncIterator]: () => iterator
      }
      return iterator
    }
  })

  readonly close = (): void => {
    this.isClosed = true
    this.inTurn(async (journal) => journal.close()).catch(() => {})
  }

  private async *changes(
    options: ReadOptions | undefined,
    leaving: AbortSignal
  ): AsyncGenerator<JournalChange<A>, void> {
    const journal = await this.opening
    const reader = journal.reader(options)
    try {
      for (;;) {
        for (const change of await reader.next([leaving, journal.signal])) {
          if (this.isClosed) return
          yield change
        }
      }
    } catch (error) {
      if (!leaving.aborted && !journal.isClosedBy(error)) throw error
    }
  }

  /**
   * An app may leave a call's promise alone. That is no unhandled rejection if the failure shows in `entries`, or if the
   * app has closed something since. Any other failure would go unnoticed, so it stays one.
   */
  private call<B>(work: (journal: OpenJournal<A>) => Promise<B>): Promise<B> {
    const wasClosed = this.isClosed
    // A write that is made after the node was closed must not reach the storage, from which the next run would send it.
    const done = this.journal?.isClosed ? Promise.reject(closedError()) : this.inTurn(work)
    const result: Promise<B> = done.catch((error: JournalError) => {
      if (error.code === "NodeStopped" ? !wasClosed : this.journal?.hasFailed(error)) result.catch(() => {})
      throw error
    })
    return result
  }

  /** Runs `work` at once if the journal is open, so that `entries` shows a write straight after the call. */
  private inTurn<B>(work: (journal: OpenJournal<A>) => Promise<B>): Promise<B> {
    if (this.journal !== undefined && this.waiting === 0) return work(this.journal)
    this.waiting++
    return this.opening.then((journal) => {
      this.waiting--
      return work(journal)
    })
  }

  private used(): OpenJournal<A> | undefined {
    this.isUsed = true
    return this.journal
  }

  private refresh(): void {
    if (this.isClosed) return
    // In this order, a listener that hears of the status `current` finds the entries already shown.
    this.entries.refresh()
    this.status.refresh()
  }
}
