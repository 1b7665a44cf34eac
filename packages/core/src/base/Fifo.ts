/** A queue whose `shift` stays cheap at any length. Its owner enforces the bound. */
export class Fifo<A> {
  private items: Array<A | undefined> = []
  private head = 0
  private tail = 0

  get length(): number {
    return this.tail - this.head
  }

  push(item: A): void {
    this.items[this.tail++] = item
  }

  /** The first item, or the one so many places behind it. */
  peek(behind = 0): A | undefined {
    return this.items[this.head + behind]
  }

  shift(): A | undefined {
    if (this.length === 0) return undefined
    const item = this.items[this.head]
    this.items[this.head++] = undefined
    // A short queue that runs empty keeps its array, since most queues do so all the time.
    if (this.head === this.tail && this.head <= 16) this.head = this.tail = 0
    else if (this.length === 0 || (this.head > 1024 && this.head > this.length)) {
      this.items = this.items.slice(this.head, this.tail)
      this.tail -= this.head
      this.head = 0
    }
    return item
  }
}
