/**
 * What a member has read of a document's journal since it last began to read, and whether a snapshot is due.
 *
 * A snapshot is due when a newcomer would have to load a quarter more than the document's size, and 32 KiB. It is written
 * by the member whose update takes the journal past that mark, so that writers do not all make one at once. There are
 * further marks beyond it, in case that member does not finish.
 */
import { Malformed } from "../base/Errors.js"
import type { Stored } from "../journal/Seals.js"
import type { Cursor } from "../wire/JournalFrame.js"
import { Assembler, type DocumentRecord, Kind } from "./Records.js"

/** About what an entry takes besides its content, in the database and on the wire. */
const ENTRY_WEIGHT = 400
const SLACK = 32 * 1024

export interface HistoryHost {
  /** Hands a record to the library, and says whether it was usable. */
  readonly apply: (data: Uint8Array) => boolean
  readonly isOwn: (record: DocumentRecord) => boolean
  readonly unusable: (position: number, why: string) => void
}

export class History {
  cursor: Cursor | undefined
  /** The position of the last entry that was read. */
  position = 0
  /** Reading began after this position, so a snapshot must cover that much. */
  start = 0
  /** The usable snapshot that covers the most. */
  snapshot: { readonly record: string; readonly covers: number } | undefined
  /** An update of this member has taken the journal past a mark. */
  isOwnTurn = false
  private readonly assembler = new Assembler()
  /** What a newcomer has to load, and the size of the document as last known. Both are estimates, in bytes. */
  private weight = 0
  private size = 0
  private marksPassed = 0

  constructor(
    private readonly host: HistoryHost,
    /** Reading begins at the oldest entry, and not at the latest snapshot. */
    readonly isFromOldest: boolean
  ) {}

  /** Whether the records so far make up the whole document, as they do unless its latest snapshot was not usable. */
  get isWhole(): boolean {
    return (this.snapshot?.covers ?? 0) >= this.start
  }

  /** The position that a snapshot of all that has been read would cover, if writing one now is safe and of any use. */
  get coverable(): number | undefined {
    const { hasSkipped, hasUnfinishedSnapshot, unfinishedFrom = this.position + 1 } = this.assembler
    const isUseful = unfinishedFrom - 1 > (this.snapshot?.covers ?? 0) && !hasUnfinishedSnapshot
    return isUseful && !hasSkipped ? unfinishedFrom - 1 : undefined
  }

  /** Notes the document's true size, and says whether a snapshot is still due. */
  isDueAt(size: number): boolean {
    this.size = size
    this.marksPassed = this.marks
    return this.marksPassed > 0
  }

  take(entry: Stored): void {
    const { host } = this
    this.position = entry.position
    this.weight += ENTRY_WEIGHT + (entry.data?.length ?? 0)
    const record = this.assembler.take(entry)
    if (record === undefined) return
    if (record instanceof Malformed) host.unusable(entry.position, record.message)
    else if (!host.apply(record.data)) host.unusable(entry.position, "its content cannot be applied")
    else this.count(record)
  }

  private count(record: DocumentRecord): void {
    const { kind, covers = 0, data } = record
    if (kind === Kind.snapshot && covers < this.position && covers > (this.snapshot?.covers ?? 0)) {
      this.snapshot = { record: record.record, covers }
      this.size = data.length
      this.weight = data.length + ENTRY_WEIGHT * (this.position - covers)
      this.isOwnTurn = false
    } else if (this.marks > this.marksPassed && this.host.isOwn(record)) this.isOwnTurn = true
    this.marksPassed = this.marks
  }

  /** How many marks the journal has passed. They lie half an allowance apart. */
  private get marks(): number {
    const allowance = this.size / 4 + SLACK
    return Math.max(0, Math.floor((2 * (this.weight - this.size)) / allowance) - 1)
  }
}
