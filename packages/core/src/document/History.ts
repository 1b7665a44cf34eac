/**
 * Tracks what a member has read of a document's journal since it last started reading, and whether a snapshot is due.
 *
 * A snapshot is due when a new reader would have to load more than the document's size plus an allowance, which is a
 * quarter of that size plus 32 KiB. Only the member whose update takes the journal past that threshold writes the
 * snapshot, so that the members do not all write one at once. In case that member does not finish, there are higher
 * thresholds, each of which prompts the member that crosses it. If several members in a row leave before finishing, the
 * snapshot becomes overdue. The next member that opens the document and may edit it then writes the snapshot.
 */
import { Malformed } from "../base/Errors.js"
import type { Stored } from "../journal/Seals.js"
import type { Cursor } from "../wire/JournalFrame.js"
import { Assembler, type DocumentRecord, Kind } from "./Records.js"

/** The approximate overhead of one entry in bytes, in the database and on the wire. */
const ENTRY_WEIGHT = 400
const SLACK = 32 * 1024
/**
 * A snapshot is overdue once the journal has grown past this many size thresholds. The journal's excess over the
 * document's own size is then twice the excess at which a snapshot first becomes due.
 */
const OVERDUE_MARKS = 3

export interface HistoryHost {
  /** Passes an update or a snapshot to the library that edits the document, and returns whether it was usable. */
  readonly apply: (data: Uint8Array) => boolean
  readonly isOwn: (record: DocumentRecord) => boolean
  readonly unusable: (position: number, why: string) => void
}

export class History {
  cursor: Cursor | undefined
  /** The position of the last entry that was read. */
  position = 0
  /**
   * The last journal position that was skipped when reading began, or 0 if none was. To rebuild the document, we need a
   * snapshot that includes the skipped entries.
   */
  start = 0
  /** The id of the most complete usable snapshot read so far, and the last journal position that it includes. */
  snapshot: { readonly record: string; readonly covers: number } | undefined
  /** True if this member should write the next snapshot, because its update took the journal past a size threshold. */
  isOwnTurn = false
  private readonly assembler = new Assembler()
  /**
   * Two estimates, in bytes: `weight` is how much a new reader has to load, and `size` is the last known size of the
   * document itself.
   */
  private weight = 0
  private size = 0
  private marksPassed = 0

  constructor(
    private readonly host: HistoryHost,
    /** True if reading starts at the journal's oldest entry instead of at the latest snapshot. */
    readonly isFromOldest: boolean
  ) {}

  /**
   * Whether we have what is needed to rebuild the whole document. It is false if reading skipped the oldest entries and
   * no usable snapshot that includes them has been read.
   */
  get isWhole(): boolean {
    return (this.snapshot?.covers ?? 0) >= this.start
  }

  /** Whether the journal has grown so far that several members in a row must have failed to write a snapshot. */
  get isOverdue(): boolean {
    return this.marks >= OVERDUE_MARKS
  }

  /**
   * Whether we have read a snapshot that is newer than the snapshot at which the relay told us to start reading. If
   * this is true just after the document has loaded, the newer snapshot's writer may have left before telling the relay
   * to start new readers there.
   */
  get hasNewerSnapshot(): boolean {
    return !this.isFromOldest && (this.snapshot?.covers ?? 0) > this.start
  }

  /**
   * The last journal position that a snapshot taken now would include. It is `undefined` if writing a snapshot now
   * would be unsafe or pointless. `date` is the current time, in milliseconds since 1970.
   */
  coverable(date: number): number | undefined {
    const { hasSkipped, unfinishedFrom = this.position + 1 } = this.assembler
    const isUseful = unfinishedFrom - 1 > (this.snapshot?.covers ?? 0) && !this.assembler.hasSnapshotUnderWay(date)
    return isUseful && !hasSkipped ? unfinishedFrom - 1 : undefined
  }

  /** Replaces our estimate of the document's size with its actual `size`, and returns whether a snapshot is due. */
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

  /**
   * How many size thresholds the journal has grown past. Each threshold prompts a member to write a snapshot. The first
   * is reached when the journal is `allowance` bytes larger than the document, and the rest are `allowance / 2` apart.
   */
  private get marks(): number {
    const allowance = this.size / 4 + SLACK
    return Math.max(0, Math.floor((2 * (this.weight - this.size)) / allowance) - 1)
  }
}
