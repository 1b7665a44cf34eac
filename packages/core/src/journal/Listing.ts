/** Puts together the list that an app sees: the stored entries in order, and then those that are pending or failed. */
import { isPending } from "../base/Eventually.js"
import type { Decoder } from "./Decoder.js"
import { type Engine, pendingEntries } from "./Engine.js"
import type { Follower } from "./Follower.js"
import type { Shown } from "./Nearby.js"
import type { Stored } from "./Seals.js"
import type { JournalEntry, JournalError } from "./Values.js"

export class Listing<A> {
  /**
   * Caches the entry objects that the app sees. An entry stays the same object until it changes, so that a UI can skip
   * rendering it again.
   */
  private readonly made = new WeakMap<object, JournalEntry<A>>()
  private last: ReadonlyArray<JournalEntry<A>> = []

  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decoder: Decoder<A>,
    private readonly follower: Follower,
    /**
     * An entry is left out of the list while an asynchronous validator checks it. This is called when that check ends.
     */
    private readonly changed: () => void
  ) {}

  /** Builds the list of entries. If nothing in it has changed, it returns the same array as the last call did. */
  list(): ReadonlyArray<JournalEntry<A>> {
    const { outgoing, nearby } = this.engine
    const { journal, follower, last } = this
    const byId = new Map<string, JournalEntry<A>>()
    const add = (entry: JournalEntry<A> | undefined): void => {
      if (entry !== undefined && !byId.has(entry.id)) byId.set(entry.id, entry)
    }
    for (const stored of this.stored()) add(this.storedEntry(stored))
    const unstored: Array<JournalEntry<A> | undefined> = []
    for (const { data, error, ...draft } of outgoing.failedIn(journal)) {
      if (data !== undefined) unstored.push(this.unstoredEntry({ ...draft, data }, true, error))
    }
    for (const shown of pendingEntries(outgoing.pendingIn(journal)).values())
      unstored.push(this.unstoredEntry(shown, true))
    for (const shown of nearby.in(journal)) {
      if ((shown.position ?? Number.POSITIVE_INFINITY) > follower.window.last)
        unstored.push(this.unstoredEntry(shown, false))
    }
    // Sorting by time keeps each author's writes in order, because the sort is stable and an author's timestamps never
    // decrease unless its clock was set back.
    for (const entry of unstored.sort((a, b) => (a?.time ?? 0) - (b?.time ?? 0))) add(entry)
    const list = [...byId.values()]
    if (list.length !== last.length || list.some((entry, i) => entry !== last[i])) this.last = list
    return this.last
  }

  /**
   * Yields the stored entries that are in memory, in order, merged with this node's own writes that a relay has
   * acknowledged but not yet sent back in a page.
   */
  private *stored(): Generator<Stored> {
    const { window, acknowledged, isFilling } = this.follower
    const own = Array.from(acknowledged.values(), ({ entry }) => entry).sort((a, b) => a.position - b.position)
    // During the initial load, keep showing our own acknowledged entries that are older than the pages loaded so far.
    // Otherwise they would vanish until their page arrives.
    if (isFilling) yield* own.filter(({ position }) => position < window.first)
    for (const entry of window.entries) {
      const written = acknowledged.get(entry.position)?.entry
      yield written !== undefined && written.change > entry.change ? written : entry
    }
    yield* own.filter(({ position }) => position > window.last)
  }

  private storedEntry(stored: Stored): JournalEntry<A> | undefined {
    const known = this.made.get(stored)
    if (known?.mine === this.engine.isMine(stored)) return known
    const entry = this.isDecoded(stored.data) ? this.decoder.entryOf(stored) : undefined
    if (entry !== undefined) this.made.set(stored, entry)
    return entry
  }

  private unstoredEntry(
    { id, data, time, user: owner }: Shown,
    mine: boolean,
    error?: JournalError
  ): JournalEntry<A> | undefined {
    const known = this.made.get(data)
    const user = owner || undefined
    if (known !== undefined && known.user === user && known.error === error) return known
    const decoded = this.isDecoded(data) ? this.decoder.decode(data) : undefined
    if (decoded === undefined || !("value" in decoded)) return undefined
    const entry = { id, position: undefined, time, user, mine, data: decoded.value, editedAt: undefined }
    const listed: JournalEntry<A> = error ? { ...entry, state: "failed", error } : { ...entry, state: "pending" }
    this.made.set(data, listed)
    return listed
  }

  private isDecoded(data: Uint8Array | undefined): boolean {
    const decoded = data && this.decoder.decode(data)
    if (!isPending(decoded)) return true
    void decoded.then(this.changed)
    return false
  }
}
