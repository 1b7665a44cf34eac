/**
 * Keeps the latest stored entries of one journal in memory, and up to date. It loads the latest page of entries, which
 * comes with a cursor, and then keeps asking for the changes after that cursor. So no entry can be missed between the
 * first load and the live updates.
 */
import type { Line } from "../node/Node.js"
import { type Cursor, MAX_PAGE_ROWS, type Page, type Read } from "../wire/JournalFrame.js"
import type { Decoder } from "./Decoder.js"
import type { Engine } from "./Engine.js"
import type { Stored } from "./Seals.js"
import { JournalError, type JournalStatus, journalError } from "./Values.js"
import { MAX_WINDOW, Window } from "./Window.js"

/** A position beyond the end of any journal. Asking for the entries before it returns the latest ones. */
const END = 2 ** 48
/** How many milliseconds pass before a relay that gave an unusable answer is asked again. */
const PAUSE = 2000

interface Fetched {
  readonly page: Page & { readonly cursor: Cursor }
  readonly entries: ReadonlyArray<Stored>
  readonly line: Line | undefined
  /** The sequence number of the request that fetched this page. */
  readonly request: number
}

export class Follower {
  readonly window = new Window()
  /**
   * This node's own writes that a relay has acknowledged, but that have not yet appeared in a fetched page. The key is
   * the entry's position. `request` is the sequence number of the last page request made before the acknowledgement.
   */
  readonly acknowledged = new Map<number, { readonly entry: Stored; readonly request: number }>()
  /** True from the arrival of the first page of entries until the rest of the initial load has been fetched. */
  isFilling = false
  /**
   * How far the journal's changes have been read. It is unset until the first page has arrived, and while the entries
   * are being reloaded from scratch.
   */
  private cursor: Cursor | undefined
  /** The position of the oldest entry that has not expired. */
  private oldest = 1
  /**
   * The link to the relay from which we have read all of the journal's changes. It is unset until we are up to date.
   */
  private currentOn: Line | undefined
  private trouble: string | undefined
  private failure: JournalError | undefined
  private resets = 0
  private requests = 0
  /**
   * Set while a page of older entries is being fetched. It collects live changes to entries that are older than those
   * in memory, keyed by position. The page may be out of date when it arrives, so these changes are applied on top of
   * it.
   */
  private missed: Map<number, Stored> | undefined
  /** Chains the loads, so that the latest entries are loaded first and pages of older entries follow one at a time. */
  private paging: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decoder: Decoder<unknown>,
    private readonly latest: number,
    private readonly signal: AbortSignal,
    private readonly changed: () => void
  ) {}

  get isLoaded(): boolean {
    return this.cursor !== undefined || this.resets > 0
  }

  get status(): JournalStatus {
    const { failure, trouble, currentOn, resets } = this
    const isCurrent = this.engine.relays.isServing(currentOn)
    const state = failure ? "failed" : trouble !== undefined ? "offline" : isCurrent ? "current" : "loading"
    const hasOlder = this.isLoaded ? this.window.first > this.oldest : state === "offline"
    return { state, hasOlder, reason: failure?.message ?? trouble, resets }
  }

  /** Follows the journal until the signal is aborted or the node stops. */
  async run(): Promise<void> {
    const { relays, node } = this.engine
    while (!this.signal.aborted && this.failure?.code !== "NodeStopped") {
      try {
        await (this.cursor === undefined ? this.inTurn(() => this.load()) : this.follow())
      } catch (error) {
        this.failure = error instanceof JournalError ? error : journalError("InvalidMessage", String(error))
        this.changed()
        // Wait, and then try again. Even `NoDatabase` is not final, because the relay may be restarted with a database.
        // After `NoDatabase`, the wait has no timeout: it lasts until a link opens or closes.
        if (!node.stopped) await relays.change(this.signal, this.failure.code === "NoDatabase" ? undefined : PAUSE)
      }
    }
  }

  loadOlder(count: number): Promise<void> {
    return this.inTurn(async () => {
      if (this.cursor === undefined) await this.load()
      if (this.window.isFull && this.window.first > this.oldest) {
        throw journalError(
          "LimitExceeded",
          `An open journal holds at most ${MAX_WINDOW} entries or 64 MiB; use read().`
        )
      }
      await this.extend(count)
    })
  }

  acknowledge(entry: Stored): void {
    const { acknowledged, window } = this
    const known = acknowledged.get(entry.position)?.entry ?? window.at(entry.position)
    if (known?.id === entry.id && known.change >= entry.change) return
    acknowledged.set(entry.position, { entry, request: this.requests })
    for (const position of acknowledged.keys()) {
      if (acknowledged.size <= window.capacity) break
      acknowledged.delete(position)
    }
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.paging.then(work)
    this.paging = done.catch(() => {})
    return done
  }

  private async load(): Promise<void> {
    if (this.cursor !== undefined) return
    const fetched = await this.fetch(() => ({ before: END, limit: Math.min(this.latest, MAX_PAGE_ROWS) }))
    const { page, entries } = fetched
    this.window.restart(page.last ?? 0)
    const added = this.window.extend(entries.slice(0, this.latest))
    this.isFilling = true
    this.advance(fetched)
    await this.extend(this.latest - added).finally(() => {
      this.isFilling = false
    })
    this.currentOn = fetched.line
    this.changed()
  }

  private async follow(): Promise<void> {
    const { window } = this
    // With `wait`, the relay answers only when the journal changes. Leave `wait` off until we have caught up on this
    // link, so that the relay tells us immediately whether we are up to date.
    const fetched = await this.fetch((line) => ({
      after: this.cursor,
      first: this.oldest,
      wait: line === this.currentOn
    }))
    const { page, entries, line } = fetched
    const { reset, last = 0, more } = page
    // Reload from scratch if the relay rejected our cursor, or if more entries were added than we keep in memory. In
    // the second case, most of the missed entries would be fetched only to be dropped.
    if (reset !== undefined || last - window.last > window.capacity) {
      this.cursor = this.currentOn = undefined
      this.resets++
    } else {
      for (const entry of entries) {
        if (entry.position < window.first) this.missed?.set(entry.position, entry)
        else if (entry.position <= last) window.put(entry)
      }
      if ((this.missed?.size ?? 0) > MAX_WINDOW) this.missed = undefined
      if (!more) this.currentOn = line
      this.advance(fetched)
    }
    this.changed()
  }

  private async extend(count: number): Promise<void> {
    const { window, resets } = this
    for (let left = count; left > 0 && window.first > this.oldest && !window.isFull; ) {
      const before = window.first
      this.missed = new Map()
      window.keep()
      const limit = Math.min(left, MAX_PAGE_ROWS, MAX_WINDOW - window.entries.length)
      const { page, entries } = await this.fetch(() => ({ after: this.cursor, before, limit }))
      const { missed } = this
      this.missed = undefined
      if (page.reset !== undefined || resets !== this.resets) return
      if (missed === undefined || before !== window.first) continue
      const added = window.extend(entries)
      for (const entry of missed.values()) window.put(entry)
      this.oldest = page.first ?? 1
      this.changed()
      left = added === 0 ? 0 : left - added
    }
  }

  private advance({ page, request }: Fetched): void {
    this.cursor = page.cursor
    this.oldest = page.first ?? 1
    this.window.trim(this.oldest)
    // Stop tracking an acknowledged write of ours once a page has delivered it. Also stop if a request made after the
    // acknowledgement has reached the journal's end without finding the write. That means that the write was lost when
    // the database was restored from a backup.
    for (const [position, own] of this.acknowledged) {
      const isBrought = (this.window.at(position)?.change ?? 0) >= own.entry.change
      const isCovered = !page.more && request > own.request && !(this.isFilling && position < this.window.first)
      if (isBrought || isCovered) this.acknowledged.delete(position)
    }
    this.changed()
  }

  private async fetch(read: (line: Line) => Read): Promise<Fetched> {
    const { journal, signal } = this
    let line: Line | undefined
    let request = 0
    const page = await this.engine.relays.page({
      signal,
      build: (route) => {
        line = route.line
        request = ++this.requests
        this.failure = undefined
        this.changed()
        return { journal, read: read(line) }
      },
      onTrouble: (reason) => {
        this.trouble = reason
        this.failure = this.currentOn = undefined
        this.changed()
      }
    })
    // An entry that was added and then edited appears twice in a page, but need only be verified and decoded once.
    const states = new Map((page.rows ?? []).map(({ entry = {} }) => [entry.position, entry]))
    const entries = await Promise.all(Array.from(states.values(), (entry) => this.decoder.open(entry)))
    this.trouble = undefined
    return { page, entries, line, request }
  }
}
