/**
 * A record is an update or a snapshot. It is stored as one entry of the document's journal, or as several parts if it is
 * large. This file cuts records into parts and puts them together again.
 *
 * A writer may die between two parts. Its record is given up when the journal has an entry that is 5 minutes younger than
 * its last part. That is judged by the times in the journal and by nobody's clock, so all members agree on which records
 * count. A snapshot relies on this: it must not cover the first parts of a record that may still be finished.
 */
import { Malformed } from "../base/Errors.js"
import type { Stored } from "../journal/Seals.js"
import { EMPTY, toHex } from "../wire/Bytes.js"
import { DocumentPart } from "../wire/DocumentPart.js"

export const Kind = { update: 1, snapshot: 2 } as const

export const MAX_RECORD_BYTES = 256 * 2 ** 20
/** The most that the other fields of a part add to its data. */
export const PART_OVERHEAD = 64
/** The longest pause between two parts of a record, in milliseconds. */
const PATIENCE = 5 * 60_000
/** The most that unfinished records may hold in memory. Each part counts for its data and `PART_WEIGHT`. */
const MAX_UNFINISHED_BYTES = 2 * MAX_RECORD_BYTES
const PART_WEIGHT = 1024

/** What all the parts of a record say. */
export interface Heading {
  readonly kind: number
  /** The random id that its writer gave it. */
  readonly record: string
  /** For a snapshot, the position up to which it holds all that the entries do. */
  readonly covers?: number | undefined
}

export interface DocumentRecord extends Heading {
  readonly data: Uint8Array
}

interface Unfinished extends Heading {
  /** The position of its first part. */
  readonly start: number
  readonly parts: Array<Uint8Array>
  /** The time of its latest part. */
  time: number
}

/** The contents of the entries that hold a record, each with at most `size` bytes of it. */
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
  /** It has passed over something that other members may count, so a snapshot by this member could lose it. */
  hasSkipped = false
  /** By writer and id, in the order of their first parts. */
  private readonly unfinished = new Map<string, Unfinished>()
  private bytes = 0

  /** The position of the first part of the oldest unfinished record, if there is one. */
  get unfinishedFrom(): number | undefined {
    return this.unfinished.values().next().value?.start
  }

  get hasUnfinishedSnapshot(): boolean {
    return [...this.unfinished.values()].some(({ kind }) => kind === Kind.snapshot)
  }

  /** Takes the journal's next entry, and gives the record that it finishes, if any, or what is wrong with it. */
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
    // Its first parts came before the place where reading began, or were lost in a restore from a backup.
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
