/**
 * A set of message counters, stored as sorted, disjoint, half-open ranges. It has no size limit of its own: the code
 * that uses it must keep `size` bounded.
 */
export class Ranges {
  /** `bounds` lists the ranges in one flat array: start, end, start, end, and so on. */
  constructor(readonly bounds: Array<number> = []) {}

  get size(): number {
    return this.bounds.length / 2
  }

  /** The highest counter in the set plus one, or 0 if the set is empty. */
  get end(): number {
    return this.bounds.at(-1) ?? 0
  }

  /** Whether the set contains every counter from `first` up to, but not including, `end`. */
  has(first: number, end: number): boolean {
    return (this.bounds[this.reaching(end)] ?? end) <= first
  }

  add(first: number, end: number): void {
    const { bounds } = this
    const from = this.reaching(first)
    let to = from
    while (to < bounds.length && (bounds[to] ?? 0) <= end) to += 2
    if (to === from) bounds.splice(from, 0, first, end)
    else bounds.splice(from, to - from, Math.min(first, bounds[from] ?? 0), Math.max(end, bounds[to - 1] ?? 0))
  }

  /** The ranges between `first` and `end` that are missing from the set, as a flat array: start, end, start, end. */
  lacking(first: number, end: number): Array<number> {
    const { bounds } = this
    const holes: Array<number> = []
    for (let at = this.reaching(first), from = first; from < end; at += 2) {
      const to = Math.min(end, bounds[at] ?? end)
      if (from < to) holes.push(from, to)
      from = bounds[at + 1] ?? end
    }
    return holes
  }

  /**
   * Merges the lowest ranges, filling the holes between them, until at most `max` ranges are left. Returns the number
   * of holes filled.
   */
  coarsen(max: number): number {
    return this.size > max ? this.bounds.splice(1, 2 * (this.size - max)).length / 2 : 0
  }

  /**
   * The index in `bounds` of the first range that ends at or after `counter`. The search starts from the highest range,
   * because most lookups are for recent counters.
   */
  private reaching(counter: number): number {
    let at = this.bounds.length
    while (at > 0 && (this.bounds[at - 1] ?? 0) >= counter) at -= 2
    return at
  }
}
