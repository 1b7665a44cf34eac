/** The stored entries that an open journal holds in memory: an unbroken run of positions that ends with the latest. */
import { EMPTY } from "../wire/Bytes.js"
import type { Stored } from "./Seals.js"

/** The most entries that a window holds, however many older ones the app asks for. */
export const MAX_WINDOW = 10_000
/** A window holds this many entries beyond those that the app has asked for, before it drops the oldest. */
const SPARE = 1000
/** The most bytes of content that a window holds. */
const MAX_BYTES = 64 * 2 ** 20

/** Stands for an entry of which nothing is known yet. Like a forged one, it is not shown. */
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
  /** In order of position. */
  entries: Array<Stored> = []
  /** The position of the latest entry, also if the window holds none. */
  last = 0
  private bytes = 0
  private asked = 0

  /** The position of the oldest entry held, or of the next new one if it holds none. */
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

  /** Takes the state of an entry, if it is a new one or the window holds an earlier state of it. */
  put(entry: Stored): void {
    // A reader that is behind hears of a removed entry only with its removal, so that entry's place is kept open.
    while (this.last < entry.position) this.entries.push({ ...UNKNOWN, position: ++this.last })
    const old = this.at(entry.position)
    if (old === undefined || old.change >= entry.change) return
    this.entries[entry.position - this.first] = entry
    this.bytes += (entry.data?.length ?? 0) - (old.data?.length ?? 0)
  }

  /** The app wants all that the window holds, so nothing is dropped until `SPARE` more entries have come. */
  keep(): void {
    this.asked = this.entries.length
  }

  /** Adds entries below the oldest. They come newest first. Returns how many of them joined on. */
  extend(older: ReadonlyArray<Stored>): number {
    const added: Array<Stored> = []
    for (const entry of older) if (entry.position === this.first - 1 - added.length) added.push(entry)
    for (const { data } of added) this.bytes += data?.length ?? 0
    this.entries = [...added.reverse(), ...this.entries]
    this.keep()
    return added.length
  }

  /** Drops the entries below the position `first`, which have expired, and then the oldest until the rest fit. */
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
