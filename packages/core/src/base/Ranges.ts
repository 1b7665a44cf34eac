/** A set of counters, as sorted, disjoint, half-open ranges. Its owner bounds `size`. */
export class Ranges {
  /** Flattened: start, end, start, end. */
  constructor(readonly bounds: Array<number> = []) {}

  get size(): number {
    return this.bounds.length / 2
  }

  /** One above the highest counter. */
  get end(): number {
    return this.bounds.at(-1) ?? 0
  }

  /** Whether it holds every counter from `first` up to `end`. */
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

  /** The ranges that the set lacks from `first` up to `end`, flattened like `bounds`. */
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

  /** Fills the lowest holes until at most `max` ranges are left, and returns how many holes it filled. */
  coarsen(max: number): number {
    return this.size > max ? this.bounds.splice(1, 2 * (this.size - max)).length / 2 : 0
  }

  /**
   * The index in `bounds` of the first range that ends at or after `counter`. The search starts from the highest range,
   * since most counters are recent.
   */
  private reaching(counter: number): number {
    let at = this.bounds.length
    while (at > 0 && (this.bounds[at - 1] ?? 0) >= counter) at -= 2
    return at
  }
}
