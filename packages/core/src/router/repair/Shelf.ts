/**
 * The fields that a stored packet's entry needs in order to be kept in a `Shelf`, the sorted list of one stream's
 * entries.
 */
export interface Shelved {
  /** The sequence number of the packet's last message, plus one. */
  readonly end: number
  /** The packet's contents. Unset once the store has evicted the packet. */
  readonly packet: unknown
}

/**
 * The store's entries for the packets of one stream, sorted by counter. When the store evicts a packet, its entry stays
 * in the list. Such entries are removed together once they make up half of the list, which keeps eviction cheap.
 */
export class Shelf<E extends Shelved> {
  private entries: Array<E> = []
  private evicted = 0
  /**
   * The index in `entries` at which to start looking for an entry that still has its packet. The store has evicted the
   * packets of all earlier entries.
   */
  private head = 0

  get first(): E | undefined {
    return this.entries[0]
  }

  get last(): E | undefined {
    return this.entries.at(-1)
  }

  /** The first entry that still has its packet. */
  get lowest(): E | undefined {
    while (this.head < this.entries.length && this.entries[this.head]?.packet === undefined) this.head++
    return this.entries[this.head]
  }

  add(entry: E): void {
    const place = entry.end > (this.last?.end ?? 0) ? this.entries.length : this.placeOf(entry.end)
    if (place === this.entries.length) this.entries.push(entry)
    else this.entries.splice(place, 0, entry)
    this.head = Math.min(this.head, place)
  }

  /** Removes an entry from the list at once. Use this only for an entry whose packet has not been evicted. */
  delete(entry: E): void {
    const place = this.entries.indexOf(entry, this.placeOf(entry.end - 1))
    if (place >= 0) this.entries.splice(place, 1)
  }

  /** Call this just before the store evicts the entry's packet. The entry itself may stay in the list for a while. */
  remove(entry: E): void {
    if (++this.evicted * 2 < this.entries.length) return
    this.entries = this.entries.filter((other) => other !== entry && other.packet !== undefined)
    this.evicted = this.head = 0
  }

  /**
   * Yields, in order, the entries that hold messages numbered `counter` or higher. This can include entries whose
   * packets have been evicted.
   */
  *from(counter: number): Generator<E> {
    const { entries } = this
    for (let at = this.placeOf(counter), entry = entries[at]; entry !== undefined; entry = entries[++at]) yield entry
  }

  /**
   * Returns the last entry for which `isOld` is true, and the entry after it. This is a binary search, so it assumes
   * that publication times rise with message numbers. The entries' times are estimates, but they do rise that way,
   * apart from small errors caused by time in transit.
   */
  around(isOld: (entry: E) => boolean): readonly [older: E | undefined, younger: E | undefined] {
    const { first } = this
    const place = first !== undefined && isOld(first) ? this.search(isOld) : 0
    return [this.entries[place - 1], this.entries[place]]
  }

  private placeOf(counter: number): number {
    return this.search(({ end }) => end <= counter)
  }

  /**
   * Returns the index of the first entry that fails `test`, by binary search. All entries that pass must come first.
   */
  private search(test: (entry: E) => boolean): number {
    let low = 0
    for (let high = this.entries.length; low < high; ) {
      const middle = (low + high) >>> 1
      const entry = this.entries[middle]
      if (entry !== undefined && test(entry)) low = middle + 1
      else high = middle
    }
    return low
  }
}
