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

/** An entry as the app sees it, and its state in the database if it has one. */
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

/** An entry stays the same object until it changes, so that a UI can skip rendering it again. */
export class Listing<A> {
  /** The entries of the last list, by id. */
  private listed = new Map<string, Listed<A>>()
  /** The objects made for pending and failed entries, by their content. */
  private readonly made = new WeakMap<Uint8Array, JournalEntry<A>>()
  /** By id, the latest edit or removal of each entry that was changed while it was pending. */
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
   * An edit or a removal of a pending entry shows at once. The relay stores the original entry first, so the change is
   * laid over the stored entry until the change has been stored too. Otherwise the old content would flash up again.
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
    // After a restore from a backup, an entry of the old database may still hold the position of a new one of ours.
    yield* own.filter(({ id, position }) => position >= window.first && window.at(position)?.id !== id)
  }

  private storedEntry(original: Stored): Listed<A> | undefined {
    const mine = this.engine.isMine(original)
    const amendment = this.amended.get(original.id)
    // An edit that was taken over from another tab may be older than one which that tab has stored since.
    const mayBeStale = amendment?.isLoaded && amendment.action === Action.edit && original.editedAt !== undefined
    const isAmended = mine && original.data !== undefined && amendment !== undefined && !mayBeStale
    const stored = isAmended ? { ...original, data: amendment.data } : original
    const known = this.listed.get(stored.id)
    // Once an entry has been listed as stored, it stays as it is until its removal has been stored too.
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
