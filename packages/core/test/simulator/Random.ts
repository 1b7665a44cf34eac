/** A seeded source of chance (xorshift32), so that a run can be repeated from one number. */
export class Random {
  private state: number

  constructor(seed: number) {
    // Neighbouring seeds are spread apart, and the state must not be 0.
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1
    for (let i = 0; i < 4; i++) this.next()
  }

  /** From 0 up to, and without, 1. */
  next(): number {
    this.state ^= this.state << 13
    this.state ^= this.state >>> 17
    this.state ^= this.state << 5
    return (this.state >>> 0) / 2 ** 32
  }

  /** A whole number from `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.next() * (high - low + 1))
  }

  pick<A>(items: ReadonlyArray<A>): A {
    const item = items[this.between(0, items.length - 1)]
    if (item === undefined) throw new RangeError("There is nothing to pick from.")
    return item
  }

  readonly bytes = (length: number): Uint8Array => Uint8Array.from({ length }, () => this.between(0, 255))
}
