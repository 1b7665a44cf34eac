/**
 * What a node has seen.
 *
 * A stream takes one entry per unbroken range of counters, so a burst of any length costs one. An opaque id takes an
 * entry of its own. Entries expire counted from their last sighting, and beyond `maxSize` the least recently seen go.
 */
import { Lru } from "../base/Lru.js"

/** How long a silent stream is remembered, unless `maxAge` is longer. No hop or replay from a store takes this long. */
export const STREAM_AGE = 3_600_000

/** A stream with more holes than this forgets its oldest hole, which keeps an insertion cheap. */
const MAX_RANGES = 1024

interface Sighting {
  at: number
  /** Sorted, disjoint half-open ranges, flattened: start, end, start, end. */
  readonly bounds: Array<number>
}

/** The place of the first range that ends at or after `counter`. */
const rangeReaching = (bounds: ReadonlyArray<number>, counter: number): number => {
  let at = bounds.length
  while (at > 0 && (bounds[at - 1] ?? 0) >= counter) at -= 2
  return at
}

export class Seen {
  /** Entries and ranges together. */
  size = 0
  private readonly ids = new Lru<string, Sighting>()
  private readonly streams = new Lru<string, Sighting>()
  private evicted = 0

  constructor(
    public maxAge: number,
    public maxSize: number
  ) {}

  /** Whether every counter from `first` up to `end` was seen. If so, this counts as a sighting. */
  has(key: string, opaque: boolean, first: number, end: number, now: number): boolean {
    const table = opaque ? this.ids : this.streams
    const sighting = table.get(key)
    if (sighting === undefined) return false
    const start = sighting.bounds[rangeReaching(sighting.bounds, end)]
    if (start === undefined || start > first) return false
    sighting.at = now
    table.set(key, sighting)
    return true
  }

  /** Returns whether the key itself is new. */
  add(key: string, opaque: boolean, first: number, end: number, now: number): boolean {
    const sighting = (opaque ? this.ids : this.streams).obtain(key, () => ({ at: now, bounds: [] }))
    const { bounds } = sighting
    const before = bounds.length
    const from = rangeReaching(bounds, first)
    let to = from
    while (to < before && (bounds[to] ?? 0) <= end) to += 2
    if (to === from) bounds.splice(from, 0, first, end)
    else bounds.splice(from, to - from, Math.min(first, bounds[from] ?? 0), Math.max(end, bounds[to - 1] ?? 0))
    if (bounds.length > 2 * MAX_RANGES) {
      bounds.splice(1, 2)
      this.evicted++
    }
    sighting.at = now
    this.size += (bounds.length - before) / 2
    this.shrink()
    return before === 0
  }

  /** Drops what has expired or no longer fits. Returns how many entries went early since the last call. */
  prune(now: number): number {
    while ((this.ids.oldest?.value.at ?? now) + this.maxAge < now) this.dropOldest(this.ids)
    while ((this.streams.oldest?.value.at ?? now) + this.streamAge < now) this.dropOldest(this.streams)
    this.shrink()
    const evicted = this.evicted
    this.evicted = 0
    return evicted
  }

  /** When `prune` next has something to expire. */
  get deadline(): number {
    const never = Number.POSITIVE_INFINITY
    const id = (this.ids.oldest?.value.at ?? never) + this.maxAge
    return Math.min(id, (this.streams.oldest?.value.at ?? never) + this.streamAge) + 1
  }

  private get streamAge(): number {
    return Math.max(STREAM_AGE, this.maxAge)
  }

  private shrink(): void {
    while (this.size > this.maxSize) {
      const never = Number.POSITIVE_INFINITY
      const idFirst = (this.ids.oldest?.value.at ?? never) <= (this.streams.oldest?.value.at ?? never)
      this.evicted += this.dropOldest(idFirst ? this.ids : this.streams)
    }
  }

  private dropOldest(table: Lru<string, Sighting>): number {
    const oldest = table.oldest
    if (oldest === undefined) return 0
    const ranges = oldest.value.bounds.length / 2
    table.delete(oldest.key)
    this.size -= ranges
    return ranges
  }
}
