/** Limits how many wrong admin tokens each address may try. */

/** How many wrong tokens an address may send in one window, which starts with the first of them. */
const MAX_GUESSES = 10
const WINDOW = 60_000
/** The most addresses that are remembered. Beyond it, the one whose window ends first is forgotten. */
const MAX_ADDRESSES = 10_000

export class Guesses {
  /** The window of each address, in the order in which they end. */
  private readonly windows = new Map<string, { count: number; readonly until: number }>()

  /** How many milliseconds the address must wait before a token of its is looked at. 0 if it need not. */
  waitOf(source: string, now: number): number {
    const window = this.windows.get(source)
    return window !== undefined && window.count >= MAX_GUESSES ? Math.max(0, window.until - now) : 0
  }

  wrong(source: string, now: number): void {
    const window = this.windows.get(source)
    if (window !== undefined && now < window.until) {
      window.count++
      return
    }
    this.windows.delete(source)
    const [oldest] = this.windows.set(source, { count: 1, until: now + WINDOW }).keys()
    if (oldest !== undefined && this.windows.size > MAX_ADDRESSES) this.windows.delete(oldest)
  }
}
