/**
 * Works out what a batch of writes does to the journals. This code does no I/O, and runs inside the database's
 * transaction.
 */
import { equalBytes } from "../wire/Bytes.js"
import { Action } from "../wire/JournalFrame.js"
import {
  type ChangeRow,
  EMPTY_JOURNAL_ROW,
  type EntryRow,
  type JournalKey,
  type JournalLookup,
  type JournalRow,
  type JournalUpdate,
  type LookupResult
} from "./Database.js"

/**
 * The fixed overhead, in bytes, that each journal, entry and change counts for against the storage limits. An entry's
 * id and content are counted on top of this.
 */
const JOURNAL_BYTES = 512
const ENTRY_BYTES = 256
const CHANGE_BYTES = 64

export interface StorageLimits {
  readonly maxJournals: number
  readonly maxRoomJournalBytes: number
  readonly maxTotalJournalBytes: number
}

export interface Refusal {
  readonly code: "Forbidden" | "LimitExceeded" | "InvalidMessage" | "NotFound" | "Conflict"
  readonly reason: string
}

/** A write's signature, which the relay has verified, and the public key that made it. */
export interface Proof {
  readonly key: Uint8Array
  readonly signature: Uint8Array
}

/** One append, edit or removal, from a client that the relay has identified. */
export interface CheckedWrite {
  readonly journal: JournalKey
  readonly action: number
  readonly id: string
  readonly edit: string | undefined
  readonly body: Uint8Array | undefined
  readonly user: string | undefined
  readonly proofs: readonly [Proof, ...Array<Proof>]
  /** Only for an append to a document. If true, the append is refused if the document has ever had an entry. */
  readonly ifEmpty?: boolean | undefined
  /**
   * Used by the `cover` action, which declares that a document's snapshot replaces all entries up to this position. A
   * snapshot is stored as one or more entries, and the write's `id` names the last of them.
   */
  readonly covers?: number | undefined
  /**
   * The relay's reason to refuse this write, if it has one. The reason is ignored if the write is a retry of one that
   * is already stored, so such a retry still succeeds.
   */
  readonly objection: Refusal | undefined
}

/** A removal by the relay's operator, who may remove any author's entry. */
export interface OperatorRemoval {
  readonly byOperator: true
  readonly journal: JournalKey
  readonly id: string
  /** If this is set, the removal is refused unless the entry is this user's and has not been removed yet. */
  readonly ifBy?: string | undefined
}

export type Write = CheckedWrite | OperatorRemoval

const NOT_FOUND: Refusal = { code: "NotFound", reason: "the journal has no entry with this id" }

/**
 * Call this once all of a journal's entries and changes have been erased. Returns the journal's new row, and the amount
 * to add to the byte totals. A document starts afresh with an empty row. An ordinary journal keeps its counters, and
 * records the erasure as a change that has already expired. A reader with any earlier cursor therefore gets a reset,
 * which tells it that it cannot resume there.
 */
export const erased = (key: JournalKey, row: JournalRow, tag: string): Pick<JournalUpdate, "journal" | "bytes"> => {
  if (row.change === row.erased) return { journal: row, bytes: 0 }
  const change = row.change + 1
  const journal = { ...row, change, tag, expiredChange: change, expiredTag: tag, erased: change }
  return { journal: key.isDocument ? EMPTY_JOURNAL_ROW : journal, bytes: -JOURNAL_BYTES }
}

export const keyOf = ({ room, name, isDocument }: JournalKey): string => JSON.stringify([room, name, isDocument])

/** Copies the fields that identify a journal, and leaves out any others that the object has. */
export const bareKey = ({ room, name, isDocument }: JournalKey): JournalKey =>
  isDocument ? { room, name, isDocument } : { room, name }

/** Lists the entries and edits that the database must load from each journal before these writes can be applied. */
export const lookupsFor = (writes: ReadonlyArray<Write>): Array<JournalLookup> => {
  const wanted = new Map<string, { journal: JournalKey; ids: Set<string>; edits: Set<string> }>()
  for (const write of writes) {
    const { journal, id } = write
    const key = keyOf(journal)
    const lookup = wanted.get(key) ?? { journal, ids: new Set<string>(), edits: new Set<string>() }
    wanted.set(key, lookup)
    lookup.ids.add(id)
    if ("edit" in write && write.edit !== undefined) lookup.edits.add(write.edit)
  }
  return Array.from(wanted.values(), ({ journal, ids, edits }) => ({ ...journal, ids: [...ids], edits: [...edits] }))
}

/**
 * Returns the signature to store if the write comes from the entry's author, and otherwise `undefined`. The author is
 * identified by the entry's user if it has one, and otherwise by the key that signed the entry.
 */
const authorsProof = (entry: EntryRow, { user, proofs }: CheckedWrite): Proof | undefined => {
  if (entry.user !== undefined) return entry.user === user ? proofs[0] : undefined
  return proofs.find(({ key }) => equalBytes(key, entry.key))
}

/** The working state of one journal, which is updated as each write of the batch is applied. */
interface Working extends JournalKey {
  readonly was: JournalRow
  row: JournalRow
  bytes: number
  readonly usage: { bytes: number; journals: number }
  readonly entries: Map<string, EntryRow>
  readonly edits: Set<string>
  readonly touched: Set<string>
  readonly changes: Array<ChangeRow>
}

export class Batch {
  private readonly journals = new Map<string, Working>()
  private totalBytes: number
  private recorded = 0

  constructor(
    lookups: ReadonlyArray<JournalLookup>,
    found: LookupResult,
    private readonly limits: StorageLimits,
    private readonly date: number,
    /**
     * A random string that no other batch uses. Each change's tag is this string followed by a counter, so every tag is
     * unique.
     */
    private readonly random: string
  ) {
    const rooms = new Map<string, Working["usage"]>()
    this.totalBytes = found.totalBytes
    for (const [i, { journal: row, entries, edits, roomBytes, roomJournals }] of found.journals.entries()) {
      const key = bareKey(lookups[i] ?? { room: "", name: "" })
      const usage = rooms.get(key.room) ?? { bytes: roomBytes, journals: roomJournals }
      rooms.set(key.room, usage)
      const loaded = { entries: new Map(entries.map((entry) => [entry.id, entry])), edits: new Set(edits) }
      const unsaved = { bytes: 0, touched: new Set<string>(), changes: [] }
      this.journals.set(keyOf(key), { ...key, was: row, row, usage, ...loaded, ...unsaved })
    }
  }

  /** Applies one write, and returns the entry as it then is, or why nothing was done. */
  apply(write: Write): EntryRow | Refusal {
    const journal = this.journals.get(keyOf(write.journal))
    if (journal === undefined) throw new Error("The database did not load a journal that it was asked for.")
    const entry = journal.entries.get(write.id)
    if ("byOperator" in write) return this.removeForOperator(journal, entry, write)
    const proof = entry && authorsProof(entry, write)
    if (write.action === Action.append) {
      if (entry === undefined && write.ifEmpty && journal.row.position > 0) {
        return { code: "Conflict", reason: "the document is not empty" }
      }
      if (entry === undefined) return write.objection ?? this.append(journal, write)
      return proof ? entry : { code: "Conflict", reason: "another author has an entry with this id" }
    }
    if (entry === undefined) return NOT_FOUND
    if (proof === undefined) return { code: "Forbidden", reason: "only its author may edit or remove an entry" }
    if (write.action === Action.cover) return write.objection ?? this.cover(journal, entry, write.covers ?? 0)
    if (write.action === Action.remove) return entry.body === undefined ? entry : this.remove(journal, entry)
    // This is a retry of an edit that was already applied. Applying it again could undo a later edit.
    if (write.edit !== undefined && journal.edits.has(write.edit)) return entry
    if (entry.body === undefined) return { code: "NotFound", reason: "the entry has been removed" }
    return write.objection ?? this.edit(journal, entry, write, proof)
  }

  get updates(): Array<JournalUpdate> {
    return [...this.journals.values()]
      .filter(({ was, row }) => row !== was)
      .map((journal) => {
        const { row, entries, touched, changes, bytes } = journal
        const changed = [...touched].flatMap((id) => entries.get(id) ?? [])
        return { ...bareKey(journal), journal: row, entries: changed, changes, bytes }
      })
  }

  private append(journal: Working, { id, user, body, proofs: [proof] }: CheckedWrite): EntryRow | Refusal {
    const { row, usage } = journal
    const { maxJournals } = this.limits
    const isEmpty = row.position === row.expiredPosition
    if (isEmpty && usage.journals >= maxJournals) {
      return { code: "LimitExceeded", reason: `the room is at maxJournals (${maxJournals})` }
    }
    const bytes = ENTRY_BYTES + CHANGE_BYTES + id.length + (body?.length ?? 0)
    const refusal = this.charge(journal, bytes + (row.change === row.erased ? JOURNAL_BYTES : 0))
    if (refusal !== undefined) return refusal
    if (isEmpty) usage.journals++
    const [position, time] = [row.position + 1, Math.max(this.date, row.time)]
    journal.row = { ...row, position, time }
    const { key, signature } = proof
    const [added, edit, editedAt] = [row.change + 1, undefined, undefined]
    return this.record(journal, { id, position, time, user, body, key, signature, edit, editedAt, added, bytes })
  }

  private edit(journal: Working, entry: EntryRow, { edit, body }: CheckedWrite, proof: Proof): EntryRow | Refusal {
    const growth = CHANGE_BYTES + (body?.length ?? 0) - (entry.body?.length ?? 0)
    // Each edit gets a later time than the one before, so that an app can tell two edits apart by their times.
    const editedAt = Math.max(this.date, entry.editedAt === undefined ? entry.time : entry.editedAt + 1)
    const edited = { ...entry, ...proof, body, edit, editedAt, bytes: entry.bytes + growth }
    return this.charge(journal, growth) ?? this.record(journal, edited, edit)
  }

  /**
   * Erases an entry's content. The storage limits must never block a removal, so the change that records it is not
   * counted against them. Each entry has at most one such change.
   */
  private remove(journal: Working, entry: EntryRow): EntryRow {
    const freed = entry.body?.length ?? 0
    this.charge(journal, -freed)
    return this.record(journal, { ...entry, body: undefined, signature: undefined, bytes: entry.bytes - freed })
  }

  private removeForOperator(
    journal: Working,
    entry: EntryRow | undefined,
    { ifBy }: OperatorRemoval
  ): EntryRow | Refusal {
    if (entry === undefined || (ifBy !== undefined && (entry.user !== ifBy || entry.body === undefined)))
      return NOT_FOUND
    return entry.body === undefined ? entry : this.remove(journal, entry)
  }

  /**
   * Records that a document's snapshot replaces the entries up to position `covers`, unless another snapshot already
   * replaces more. `lastPart` is the last of the entries that hold the snapshot, and must come after that position.
   */
  private cover(journal: Working, lastPart: EntryRow, covers: number): EntryRow | Refusal {
    if (covers >= lastPart.position) return { code: "InvalidMessage", reason: "a snapshot cannot cover itself" }
    if (covers > journal.row.covered) journal.row = { ...journal.row, covered: covers }
    return lastPart
  }

  /** Adds `bytes` to the storage totals. If that would exceed a limit, it adds nothing and returns a refusal. */
  private charge(journal: Working, bytes: number): Refusal | undefined {
    const { maxRoomJournalBytes, maxTotalJournalBytes } = this.limits
    if (bytes > 0 && journal.usage.bytes + bytes > maxRoomJournalBytes) {
      return { code: "LimitExceeded", reason: `the room is at maxRoomJournalBytes (${maxRoomJournalBytes})` }
    }
    if (bytes > 0 && this.totalBytes + bytes > maxTotalJournalBytes) {
      return { code: "LimitExceeded", reason: `the database is at maxTotalJournalBytes (${maxTotalJournalBytes})` }
    }
    journal.bytes += bytes
    journal.usage.bytes += bytes
    this.totalBytes += bytes
    return undefined
  }

  /**
   * Records an entry's new state as the journal's next change. `state` must be a fresh object, because it is modified
   * and kept as the entry's row.
   */
  private record(journal: Working, state: Omit<EntryRow, "change">, edit?: string): EntryRow {
    const tag = this.random + (this.recorded++).toString(36)
    const entry = Object.assign(state, { change: journal.row.change + 1 })
    journal.row = { ...journal.row, change: entry.change, tag }
    journal.changes.push({ number: entry.change, tag, position: entry.position, edit })
    journal.entries.set(entry.id, entry)
    journal.touched.add(entry.id)
    if (edit !== undefined) journal.edits.add(edit)
    return entry
  }
}
