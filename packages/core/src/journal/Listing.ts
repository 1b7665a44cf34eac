/** Puts together the list that an app sees: the stored entries in order, and then those that are pending or failed. */
import { isPending } from "../base/Eventually.js"
import type { Decoder } from "./Decoder.js"
import { type Engine, pendingEntries } from "./Engine.js"
import type { Follower } from "./Follower.js"
import type { Shown } from "./Nearby.js"
import type { Stored } from "./Seals.js"
import type { JournalEntry, JournalError } from "./Values.js"

export class Listing<A> {
  /** An entry stays the same object until something about it changes, so that a UI can skip it. */
  private readonly made = new WeakMap<object, JournalEntry<A>>()
  private last: ReadonlyArray<JournalEntry<A>> = []

  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decoder: Decoder<A>,
    private readonly follower: Follower,
    /** Called when a validator has answered for an entry that could not be listed without it. */
    private readonly changed: () => void
  ) {}

  /** The same array as last time, if nothing in it has changed. */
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
    // The sort is stable, and the times of one author's drafts follow their order unless its date was set back.
    for (const entry of unstored.sort((a, b) => (a?.time ?? 0) - (b?.time ?? 0))) add(entry)
    const list = [...byId.values()]
    if (list.length !== last.length || list.some((entry, i) => entry !== last[i])) this.last = list
    return this.last
  }

  /** The window, with this node's acknowledged writes laid over it. */
  private *stored(): Generator<Stored> {
    const { window, acknowledged, isFilling } = this.follower
    const own = Array.from(acknowledged.values(), ({ entry }) => entry).sort((a, b) => a.position - b.position)
    // An entry that was listed before the first page came must not vanish until its own page comes.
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
