/**
 * A record is an update or a snapshot of a document. It is stored as one entry of the document's journal or, if it is
 * large, as several entries called parts. This file splits records into parts and reassembles them.
 *
 * A writer may die between two parts. An unfinished record is abandoned once the journal has an entry stored more than
 * 5 minutes after the record's latest part. Only the timestamps in the journal are compared, never a member's clock, so
 * all members agree on which records count. Snapshots rely on this, because a snapshot must not replace the first parts
 * of a record that may still be finished.
 */
import { Malformed } from "../base/Errors.js"
import type { Stored } from "../journal/Seals.js"
import { EMPTY, toHex } from "../wire/Bytes.js"
import { DocumentPart } from "../wire/DocumentPart.js"

export const Kind = { update: 1, snapshot: 2 } as const

export const MAX_RECORD_BYTES = 256 * 2 ** 20
/** The maximum bytes that header fields add to each part of an update or a snapshot. */
export const PART_OVERHEAD = 64
/** An unfinished update or snapshot is abandoned if its next part takes longer than this many milliseconds. */
const PATIENCE = 5 * 60_000
/**
 * The memory limit, in bytes, for updates and snapshots that have only partly arrived. Each part counts as the size of
 * its data plus `PART_WEIGHT`.
 */
const MAX_UNFINISHED_BYTES = 2 * MAX_RECORD_BYTES
const PART_WEIGHT = 1024

/** The header fields that are repeated in every part of an update or a snapshot. */
export interface Heading {
  readonly kind: number
  /** The random id that the writer gave to this update or snapshot. */
  readonly record: string
  /** Set only for a snapshot, which includes all the journal's entries up to this position. */
  readonly covers?: number | undefined
}

export interface DocumentRecord extends Heading {
  readonly data: Uint8Array
}

interface Unfinished extends Heading {
  /** The journal position of the first part of this unfinished update or snapshot. */
  readonly start: number
  readonly parts: Array<Uint8Array>
  /** When the relay stored the latest part so far, in milliseconds since 1970. */
  time: number
}

/**
 * Splits an update or a snapshot into encoded parts, one for each journal entry, with at most `size` bytes of data in
 * each.
 */
export function* partsOf({ data, ...heading }: DocumentRecord, size: number): Generator<Uint8Array> {
  const count = Math.max(1, Math.ceil(data.length / size))
  for (let index = 0; index < count; index++) {
    yield DocumentPart.encode({ ...heading, index, count, data: data.subarray(index * size, (index + 1) * size) })
  }
}

const joined = (parts: ReadonlyArray<Uint8Array>): Uint8Array => {
  if (parts.length === 1) return parts[0] ?? EMPTY
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0))
  let offset = 0
  for (const part of parts) {
    whole.set(part, offset)
    offset += part.length
  }
  return whole
}

export class Assembler {
  /**
   * True once we have skipped an entry that other members may be able to apply. We must then write no snapshot, since
   * the snapshot would lack that entry's data.
   */
  hasSkipped = false
  /**
   * The updates and snapshots that still lack parts, in the order in which their first parts were stored. Each map key
   * is the writer's public key followed by the id of the update or snapshot.
   */
  private readonly unfinished = new Map<string, Unfinished>()
  private bytes = 0

  /** The journal position at which the oldest update or snapshot that still lacks parts begins, if there is one. */
  get unfinishedFrom(): number | undefined {
    return this.unfinished.values().next().value?.start
  }

  /**
   * Whether some member seems to be in the middle of writing a snapshot. `date` comes from this machine's clock, which
   * is good enough here: a wrong answer only delays a snapshot or causes a needless one.
   */
  hasSnapshotUnderWay(date: number): boolean {
    return [...this.unfinished.values()].some(({ kind, time }) => kind === Kind.snapshot && date - time <= PATIENCE)
  }

  /**
   * Processes the journal's next entry. Returns the update or snapshot that the entry completes, `Malformed` if the
   * entry is unusable, or otherwise `undefined`.
   */
  take({ position, time, key: writer, data: content }: Stored): DocumentRecord | Malformed | undefined {
    for (const [key, record] of this.unfinished) if (time - record.time > PATIENCE) this.forget(key)
    const part = content && DocumentPart.decode(content)
    if (part === undefined) return new Malformed({ message: "it is not as its author wrote it" })
    if (part instanceof Malformed) return part
    const { kind = 0, record = "", index = 0, count = 1, covers, data = EMPTY } = part
    if (kind !== Kind.update && kind !== Kind.snapshot) return this.skip("it is from a newer version of floodmesh")
    if (count === 1) return { kind, record, covers, data }
    const key = toHex(writer) + record
    const known = this.unfinished.get(key) ?? { kind, record, covers, start: position, parts: [], time }
    // This part is out of sequence, so drop the whole update or snapshot. The earlier parts lie before the position
    // where we started reading, or were lost when the database was restored from a backup.
    if (index !== known.parts.length) return void this.forget(key)
    if (this.bytes + data.length > MAX_UNFINISHED_BYTES) return this.skip("too much of the document is half written")
    this.unfinished.set(key, known)
    this.bytes += data.length + PART_WEIGHT
    known.time = time
    if (known.parts.push(data) < count) return undefined
    this.forget(key)
    return { kind: known.kind, record, covers: known.covers, data: joined(known.parts) }
  }

  private skip(why: string): Malformed {
    this.hasSkipped = true
    return new Malformed({ message: why })
  }

  private forget(key: string): void {
    for (const { length } of this.unfinished.get(key)?.parts ?? []) this.bytes -= length + PART_WEIGHT
    this.unfinished.delete(key)
  }
}
