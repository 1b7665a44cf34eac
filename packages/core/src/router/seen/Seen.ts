/**
 * The seen cache: which messages a node has had, so that it can drop further copies.
 *
 * A stream's messages are numbered, and each unbroken range of numbers takes one entry, so a burst of any length is
 * cheap. A message whose `seqno` is an opaque id, with no number in it, takes an entry of its own. An entry expires a
 * fixed time after it was last seen. If there are more than `maxSize` entries, the least recently seen are evicted.
 */
import { Lru } from "../../base/Lru.js"
import { Ranges } from "../../base/Ranges.js"
import { MAX_RANGES } from "../../wire/Proto.js"
import type { Form } from "./Form.js"

/**
 * For how many milliseconds a silent stream is remembered, unless the cache's `maxAge` is longer. No duplicate should
 * arrive this late, whether it is forwarded or sent again from a node's packet store.
 */
export const STREAM_AGE = 3_600_000

interface Sighting {
  at: number
  readonly counters: Ranges
}

export class Seen {
  /**
   * The size of the cache, which `maxSize` limits. Each unbroken range of a stream's message numbers counts as one, and
   * so does each message id that belongs to no stream.
   */
  size = 0
  /**
   * The forms in which messages have arrived so far: signed, unsigned or legacy. In most rooms only one form occurs,
   * and this node can then skip looking for duplicates in the other forms.
   */
  readonly forms = new Set<Form>()
  private readonly ids = new Lru<string, Sighting>()
  private readonly streams = new Lru<string, Sighting>()
  private evicted = 0

  constructor(
    public maxAge: number,
    public maxSize: number
  ) {}

  /**
   * Whether every message of `key` numbered from `first` up to but not including `end` has been seen. If so, this also
   * postpones the expiry of the cache's entry for `key`, as if the messages had just arrived again.
   */
  has(key: string, opaque: boolean, first: number, end: number, now: number): boolean {
    const table = opaque ? this.ids : this.streams
    const sighting = table.get(key)
    if (!sighting?.counters.has(first, end)) return false
    sighting.at = now
    table.set(key, sighting)
    return true
  }

  /** Returns the numbers of the stream's messages that were seen, as a copy that the caller may change. */
  countersOf(key: string): Ranges {
    return new Ranges([...(this.streams.get(key)?.counters.bounds ?? [])])
  }

  /** Whether any counter of the stream, from `first` up to but not including `end`, was seen. */
  overlaps(key: string, first: number, end: number): boolean {
    const counters = this.streams.get(key)?.counters
    if (counters === undefined || counters.end <= first) return false
    const lacking = counters.lacking(first, end)
    return lacking[0] !== first || lacking[1] !== end
  }

  add(key: string, opaque: boolean, first: number, end: number, now: number): void {
    const sighting = (opaque ? this.ids : this.streams).obtain(key, () => ({ at: now, counters: new Ranges() }))
    const { counters } = sighting
    this.size -= counters.size
    counters.add(first, end)
    this.evicted += counters.coarsen(MAX_RANGES)
    this.size += counters.size
    sighting.at = now
    this.shrink()
  }

  /**
   * Drops the entries that have expired or no longer fit. Returns how many entries were evicted before their expiry
   * since the last call.
   */
  prune(now: number): number {
    while ((this.ids.oldest?.value.at ?? now) + this.maxAge < now) this.dropOldest(this.ids)
    while ((this.streams.oldest?.value.at ?? now) + this.streamAge < now) this.dropOldest(this.streams)
    this.shrink()
    const evicted = this.evicted
    this.evicted = 0
    return evicted
  }

  /** Forgets each stream that has been silent since the time `before`, if `isOver` returns true for its key. */
  shed(before: number, isOver: (key: string) => boolean): void {
    for (const [key, { at, counters }] of this.streams.entries()) {
      if (at > before || !isOver(key)) continue
      this.streams.delete(key)
      this.size -= counters.size
    }
  }

  /** The time at which the next entry expires, and so `prune` should be called. */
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
    const ranges = oldest.value.counters.size
    table.delete(oldest.key)
    this.size -= ranges
    return ranges
  }
}
