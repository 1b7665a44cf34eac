/**
 * A journal with a promise-based API, for code that does not use Effect. It can be opened before the node has started.
 */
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

/** An observable value that is computed only when someone reads it, or while it has subscribers. */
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
      // A journal opened with `latest: 0` does not load entries or watch for changes until the app first uses its
      // `entries` or `status`. If the app did that before the journal opened, start now.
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

  /**
   * Returns the journal's changes. Each `for await` loop over the result gets its own reader. Ending a loop cancels its
   * wait for the next change at once, which a plain async generator would not do.
   */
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
   * Runs `work` on the journal. An app need not await the returned promise, so we suppress the unhandled rejection in
   * two cases: the failure is already visible in `entries`, or the journal or its node closed after the call was made.
   * Any other failure is left as an unhandled rejection, because it would otherwise go unnoticed.
   */
  private call<B>(work: (journal: OpenJournal<A>) => Promise<B>): Promise<B> {
    const wasClosed = this.isClosed
    // Reject calls made after the journal or its node was closed. Otherwise a write would be saved in local storage,
    // and be sent when the node next starts.
    const done = this.journal?.isClosed ? Promise.reject(closedError()) : this.inTurn(work)
    const result: Promise<B> = done.catch((error: JournalError) => {
      if (error.code === "NodeStopped" ? !wasClosed : this.journal?.hasFailed(error)) result.catch(() => {})
      throw error
    })
    return result
  }

  /**
   * Runs `work` synchronously if the journal is open and no earlier call is waiting, so that a write shows in `entries`
   * straight away. Otherwise `work` waits for the journal to open, behind the earlier calls.
   */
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
    // Update the entries first, so that they are complete by the time a listener sees the status change to `current`.
    this.entries.refresh()
    this.status.refresh()
  }
}
