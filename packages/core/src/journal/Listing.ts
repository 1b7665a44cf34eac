/** Puts together the list that an app sees: the stored entries in order, and then those that are pending or failed. */
import { isPending } from "../base/Eventually.js"
import { equalBytes } from "../wire/Bytes.js"
import { Action } from "../wire/JournalFrame.js"
import type { Decoder } from "./Decoder.js"
import type { Draft } from "./Drafts.js"
import { type Engine, pendingEntries } from "./Engine.js"
import type { Follower } from "./Follower.js"
import type { Shown } from "./Nearby.js"
import type { Stored } from "./Seals.js"
import type { JournalEntry, JournalError } from "./Values.js"

/** An entry as the app sees it. If a relay has stored the entry, `stored` is the version that it was made from. */
interface Listed<A> {
  readonly entry: JournalEntry<A>
  readonly stored?: Stored
}

const isSameState = (a: Stored, b: Stored): boolean =>
  a.change === b.change &&
  a.position === b.position &&
  a.time === b.time &&
  a.isForged === b.isForged &&
  (a.data === b.data || (a.data !== undefined && b.data !== undefined && equalBytes(a.data, b.data)))

/**
 * Builds the list of a journal's entries that the app sees. Each entry is the same object from one list to the next
 * unless the entry has changed, so that a UI can skip rendering it again.
 */
export class Listing<A> {
  /** The entries that the most recent call of `list` returned, by id. */
  private listed = new Map<string, Listed<A>>()
  /** Caches the object that the app sees for each pending or failed entry. The key is the entry's encoded content. */
  private readonly made = new WeakMap<Uint8Array, JournalEntry<A>>()
  /**
   * The latest edit or removal of each entry that the app changed while its append was pending. The key is the entry's
   * id.
   */
  private amended = new Map<string, Draft>()
  private last: ReadonlyArray<JournalEntry<A>> = []

  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decoder: Decoder<A>,
    private readonly follower: Follower,
    /**
     * Called when an asynchronous validator has finished with an entry's content. Until then a new entry is left out of
     * the list, and an edited entry keeps its old content.
     */
    private readonly changed: () => void
  ) {}

  /** Builds the list of entries. If nothing in it has changed, it returns the same array as the last call did. */
  list(): ReadonlyArray<JournalEntry<A>> {
    const { outgoing, nearby } = this.engine
    const { journal, follower, last } = this
    const byId = new Map<string, Listed<A>>()
    const add = (listed: Listed<A> | undefined): void => {
      if (listed !== undefined && !byId.has(listed.entry.id)) byId.set(listed.entry.id, listed)
    }
    this.findAmended()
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
    for (const entry of unstored.sort((a, b) => (a?.time ?? 0) - (b?.time ?? 0))) add(entry && { entry })
    this.listed = byId
    const list = Array.from(byId.values(), ({ entry }) => entry)
    if (list.length !== last.length || list.some((entry, i) => entry !== last[i])) this.last = list
    return this.last
  }

  /**
   * Finds the pending edits and removals that the app made while the entry's append was itself still pending. The app
   * sees such a change at once, but the relay stores the append first. Until the change has been stored too, the list
   * applies it to the stored entry. Otherwise the original content would reappear for a moment.
   */
  private findAmended(): void {
    const pending = new Set(this.amended.keys())
    this.amended = new Map()
    for (const draft of this.engine.outgoing.pendingIn(this.journal)) {
      if (draft.action === Action.append) pending.add(draft.id)
      else if (pending.has(draft.id)) this.amended.set(draft.id, draft)
    }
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
    // Add our own acknowledged entries that no page has delivered yet. Compare ids as well as positions: after the
    // database is restored from a backup, our new entry may have the same position as an old entry still in memory.
    yield* own.filter(({ id, position }) => position >= window.first && window.at(position)?.id !== id)
  }

  private storedEntry(original: Stored): Listed<A> | undefined {
    const mine = this.engine.isMine(original)
    const amendment = this.amended.get(original.id)
    // Do not show a pending edit that was loaded from the storage if the stored entry has already been edited. The tab
    // that made the pending edit may since have had a newer edit stored.
    const mayBeStale = amendment?.isLoaded && amendment.action === Action.edit && original.editedAt !== undefined
    const isAmended = mine && original.data !== undefined && amendment !== undefined && !mayBeStale
    const stored = isAmended ? { ...original, data: amendment.data } : original
    const known = this.listed.get(stored.id)
    // The entry has a pending removal. If the app has already seen the entry as stored, keep listing it unchanged until
    // a relay has stored the removal. Otherwise leave the entry out.
    if (isAmended && stored.data === undefined) return known?.stored ? known : undefined
    if (known?.stored && known.entry.mine === mine && isSameState(known.stored, stored))
      return known.stored === stored ? known : { entry: known.entry, stored }
    if (!this.isDecoded(stored.data)) return known
    const entry = this.decoder.entryOf(stored)
    return entry && { entry, stored }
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
