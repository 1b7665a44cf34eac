/** A window is the part of a journal that is held in memory: consecutive stored entries, ending with the latest. */
import { EMPTY } from "../wire/Bytes.js"
import type { Stored } from "./Seals.js"

/** The maximum number of a journal's entries held in memory, however many older entries the app asks for. */
export const MAX_WINDOW = 10_000
/** How many entries are held in memory beyond the number that the app has asked for, before the oldest are dropped. */
const SPARE = 1000
/** The maximum total size, in bytes, of the content of one journal's entries in memory. */
const MAX_BYTES = 64 * 2 ** 20

/** A placeholder for an entry that has not arrived yet. It is marked as forged so that the app does not see it. */
const UNKNOWN: Omit<Stored, "position"> = {
  id: "",
  time: 0,
  user: undefined,
  key: EMPTY,
  data: undefined,
  isForged: true,
  editedAt: undefined,
  change: 0
}

export class Window {
  /** The entries held in memory, in order of position. */
  entries: Array<Stored> = []
  /** The position of the journal's latest entry, even when no entries are held in memory. */
  last = 0
  private bytes = 0
  private asked = 0

  /** The position of the oldest entry in memory. If there is none, it is the position that the next entry will get. */
  get first(): number {
    return this.last - this.entries.length + 1
  }

  get capacity(): number {
    return Math.min(MAX_WINDOW, this.asked + SPARE)
  }

  get isFull(): boolean {
    return this.entries.length >= MAX_WINDOW || this.bytes >= MAX_BYTES
  }

  restart(last: number): void {
    this.entries = []
    this.last = last
    this.bytes = this.asked = 0
  }

  at(position: number): Stored | undefined {
    return this.entries[position - this.first]
  }

  /**
   * Adds an entry beyond the end of the window, or replaces an entry in memory with a newer version. It ignores an
   * entry from before the window's start, and a version that is no newer than the one in memory.
   */
  put(entry: Stored): void {
    // Fill any skipped positions with placeholders. If an entry was added and removed before we read it, the relay
    // sends only the removal, which may come after later entries.
    while (this.last < entry.position) this.entries.push({ ...UNKNOWN, position: ++this.last })
    const old = this.at(entry.position)
    if (old === undefined || old.change >= entry.change) return
    this.entries[entry.position - this.first] = entry
    this.bytes += (entry.data?.length ?? 0) - (old.data?.length ?? 0)
  }

  /** Marks all entries now in memory as wanted by the app, so that none is dropped until `SPARE` more have arrived. */
  keep(): void {
    this.asked = this.entries.length
  }

  /**
   * Prepends older entries, which must be given newest first. An entry that would leave a gap in the positions is
   * ignored. Returns how many entries were added.
   */
  extend(older: ReadonlyArray<Stored>): number {
    const added: Array<Stored> = []
    for (const entry of older) if (entry.position === this.first - 1 - added.length) added.push(entry)
    for (const { data } of added) this.bytes += data?.length ?? 0
    this.entries = [...added.reverse(), ...this.entries]
    this.keep()
    return added.length
  }

  /**
   * Drops the expired entries, which are those before position `first`. Then drops the oldest entries until the rest
   * are within the limits on count and size.
   */
  trim(first: number): void {
    let count = 0
    for (const { position, data } of this.entries) {
      if (position >= first && this.entries.length - count <= this.capacity && this.bytes <= MAX_BYTES) break
      this.bytes -= data?.length ?? 0
      count++
    }
    if (count > 0) this.entries = this.entries.slice(count)
  }
}
