/**
 * A queue whose `shift` stays cheap at any length. It has no size limit of its own: the code that uses it must enforce
 * one.
 */
export class Fifo<A> {
  private items: Array<A | undefined> = []
  private head = 0
  private tail = 0

  get length(): number {
    return this.tail - this.head
  }

  push(item: A): void {
    // Storing into an empty array would make room for 17 items. Each link has several queues, which seldom hold two.
    if (this.items.length === 0) this.items = [item]
    else this.items[this.tail] = item
    this.tail++
  }

  /** Returns the first item without removing it, or the item that is `behind` places after the first. */
  peek(behind = 0): A | undefined {
    return this.items[this.head + behind]
  }

  shift(): A | undefined {
    if (this.length === 0) return undefined
    const item = this.items[this.head]
    this.items[this.head++] = undefined
    // Most queues are short and become empty all the time, so in that case reuse the array instead of allocating one.
    if (this.head === this.tail && this.head <= 16) this.head = this.tail = 0
    else if (this.length === 0 || (this.head > 1024 && this.head > this.length)) {
      this.items = this.items.slice(this.head, this.tail)
      this.tail -= this.head
      this.head = 0
    }
    return item
  }
}
