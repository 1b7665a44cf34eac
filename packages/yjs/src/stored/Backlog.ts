/**
 * The updates that this copy of the document has and the database is not known to have, in the order in which they came.
 * An update leaves only when all its edits have been read from the database, whoever stored them.
 *
 * Other members' updates are here too, since a local edit may depend on one whose author died before storing it, or runs
 * a provider that stores nothing. Each waits a few seconds, in which its author usually stores it.
 */
import { encodeUtf8 } from "lib0/string"
import * as Y from "yjs"
import { Coverage, type Spans, spansOf } from "./Coverage.js"

/** Beyond so many updates, or when their bytes have doubled and passed `MIN_BYTES`, one diff takes their place. */
const MAX_UPDATES = 1000
const MIN_BYTES = 2 ** 20
/** The least time that another member's update waits, in milliseconds, and the bytes for which it waits one more. */
const GRACE = 3000
const BYTES_PER_MILLISECOND = 20
/** `Y.mergeUpdates` takes quadratic time in the number of updates, so it is given no more than this at once. */
const MAX_PIECES = 32

/** Deletes a draft from the room's storage. If it is replaced, it stays unless the storage has taken the latest draft. */
type Forget = (isReplaced?: boolean) => void

/**
 * Where an update came from.
 * - `edited`: the app changed this copy of the document.
 * - `loaded`: the app or another provider applied existing content, such as a cached copy, or something changed the
 *   document in reaction to applied content. It is saved like an edit, but it need not be this user's work.
 * - `remote`: another member sent it.
 */
export type Source = "edited" | "loaded" | "remote"

/** Follows the update in a draft that holds no `edited` update. Yjs ignores any bytes after the end of an update. */
const LOADED_MARK = encodeUtf8("floodmesh:loaded")

const markAsLoaded = (update: Uint8Array): Uint8Array => {
  const draft = new Uint8Array(update.length + LOADED_MARK.length)
  draft.set(update)
  draft.set(LOADED_MARK, update.length)
  return draft
}

interface Pending {
  readonly update: Uint8Array
  /** Updates are numbered from 1. A diff has the number of the oldest update that it replaces. */
  readonly number: number
  /** When to store it, by `performance.now()`. */
  readonly dueAt: number
  spans?: Spans
}

const merge = (updates: ReadonlyArray<Uint8Array>): Uint8Array => {
  if (updates.length <= MAX_PIECES) return Y.mergeUpdates([...updates])
  const half = updates.length >>> 1
  return Y.mergeUpdates([merge(updates.slice(0, half)), merge(updates.slice(half))])
}

export class Backlog {
  stored = new Coverage()
  /** The number of the latest update. */
  private last = 0
  /** The number of the latest local update, which is one that was `edited` or `loaded`. */
  lastLocal = 0
  /** The number of the latest `edited` update. */
  lastEdited = 0
  private pending: Array<Pending> = []
  private bytes = 0
  private maxBytes = MIN_BYTES
  /** What is in the room's storage. Each draft can go once no update up to its number is pending. */
  private drafts: Array<{ readonly number: number; readonly forget: Forget }> = []
  /** The updates up to this number need not be put in the storage again. */
  private lastKept = 0
  /** The numbers of the updates that are on their way to the database. */
  private sending = new Set<number>()

  constructor(
    private readonly doc: Y.Doc,
    private readonly keep: (update: Uint8Array) => Forget
  ) {}

  /** When the first update is due to be stored. */
  get dueAt(): number {
    return this.pending.reduce((first, { dueAt }) => Math.min(first, dueAt), Number.POSITIVE_INFINITY)
  }

  /** Whether the database has every update up to this number. */
  isStored(number: number): boolean {
    return (this.pending[0]?.number ?? number + 1) > number
  }

  add(update: Uint8Array, source: Source): void {
    const number = ++this.last
    const isLocal = source !== "remote"
    // The wait is partly random, so that one member stores the update and spares the others.
    const wait = isLocal ? 0 : (GRACE + update.length / BYTES_PER_MILLISECOND) * (1 + Math.random())
    this.pending.push({ update, number, dueAt: performance.now() + wait })
    this.bytes += update.length
    if (isLocal) this.lastLocal = number
    if (source === "edited") this.lastEdited = number
  }

  /** Adds an update that an earlier run has left in the storage. */
  addDraft(draft: Uint8Array, forget: Forget): void {
    const end = draft.length - LOADED_MARK.length
    const isLoaded = LOADED_MARK.every((byte, i) => draft[end + i] === byte)
    this.add(isLoaded ? draft.subarray(0, end) : draft, isLoaded ? "loaded" : "edited")
    this.drafts.push({ number: this.last, forget })
    if (this.lastKept === this.last - 1) this.lastKept = this.last
  }

  /** Adds whatever the document has and the database lacks. */
  compare(source: Source): void {
    const diff = this.diff()
    if (!this.stored.has(spansOf(Y.decodeUpdate(diff)))) this.add(diff, source)
  }

  /** Keeps the list within its bounds, and puts new local edits in the storage, with all that they may depend on. */
  save(): void {
    const isFull = this.pending.length > MAX_UPDATES || this.drafts.length > MAX_UPDATES || this.bytes > this.maxBytes
    const replaced = isFull ? this.collapse() : []
    const fresh = this.pending.filter(({ number }) => number > this.lastKept && number <= this.lastLocal)
    if (fresh.length > 0) {
      const update = merge(fresh.map((it) => it.update))
      const hasEdits = this.lastEdited > this.lastKept && !this.isStored(this.lastEdited)
      this.drafts.push({ number: this.lastLocal, forget: this.keep(hasEdits ? update : markAsLoaded(update)) })
      this.lastKept = this.lastLocal
    }
    for (const { forget } of replaced) forget(true)
  }

  /** Lets go of what the database now has. */
  prune(): void {
    this.pending = this.pending.filter((it) => {
      it.spans ??= spansOf(Y.decodeUpdate(it.update))
      return !this.stored.has(it.spans)
    })
    this.bytes = this.pending.reduce((sum, { update }) => sum + update.length, 0)
    for (const { number, forget } of this.drafts) if (this.isStored(number)) forget()
    this.drafts = this.drafts.filter(({ number }) => !this.isStored(number))
  }

  /** Gives `append` one update with those that are due and those up to `number`, and says whether they are then stored. */
  async send(number: number, append: (update: Uint8Array) => Promise<void>): Promise<boolean> {
    const now = performance.now()
    const due = this.pending.filter((it) => it.dueAt <= now || it.number <= number)
    this.sending = new Set(due.map((it) => it.number))
    try {
      await append(Y.diffUpdate(merge(due.map((it) => it.update)), this.stored.stateVector))
      return !this.pending.some((it) => this.sending.has(it.number))
    } finally {
      this.sending.clear()
    }
  }

  /** It includes the updates that Yjs holds back because earlier ones are missing. */
  private diff(): Uint8Array {
    return Y.encodeStateAsUpdate(this.doc, this.stored.stateVector)
  }

  /**
   * Replaces the updates with one diff, and gives the drafts that it makes needless. Those that are on their way are kept
   * apart from it, or a steady stream of edits would keep them from ever counting as stored.
   */
  private collapse(): Backlog["drafts"] {
    const [first] = this.pending
    if (first === undefined) return []
    const { dueAt, pending, sending } = this
    const sent = pending.filter(({ number }) => sending.has(number))
    const unsent = pending.find(({ number }) => !sending.has(number))
    this.pending = [
      ...(sent[0] ? [{ update: merge(sent.map(({ update }) => update)), number: sent[0].number, dueAt }] : []),
      ...(unsent ? [{ update: this.diff(), number: unsent.number, dueAt }] : [])
    ].sort((a, b) => a.number - b.number)
    this.bytes = this.pending.reduce((sum, { update }) => sum + update.length, 0)
    this.maxBytes = Math.max(MIN_BYTES, 2 * this.bytes)
    this.lastKept = first.number - 1
    return this.drafts.splice(0)
  }
}
