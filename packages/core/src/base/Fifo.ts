/** The array of every queue that has never held an item. `push` replaces it, so nothing is ever stored in it. */
const UNUSED: Array<never> = []

/**
 * A queue whose `shift` stays cheap at any length. It has no size limit of its own: the code that uses it must enforce
 * one.
 */
export class Fifo<A> {
  private items: Array<A | undefined> = UNUSED
  private head = 0
  private tail = 0

  get length(): number {
    return this.tail - this.head
  }

  push(item: A): void {
    // Use an array literal for the first item, because storing into an empty array makes the engine allocate 17 slots.
    // That would waste memory: each link has several queues, and they seldom hold more than one item.
    if (this.items.length === 0) this.items = [item]
    else this.items[this.tail] = item
    this.tail++
  }

  /** Returns an item without removing it. `behind` is the item's position in the queue, where 0 is the front. */
  peek(behind = 0): A | undefined {
    return this.items[this.head + behind]
  }

  shift(): A | undefined {
    if (this.length === 0) return undefined
    const item = this.items[this.head]
    this.items[this.head++] = undefined
    // Most queues are short and often become empty. When a short queue empties, reuse its array instead of allocating a
    // new one.
    if (this.head === this.tail && this.head <= 16) this.head = this.tail = 0
    else if (this.length === 0 || (this.head > 1024 && this.head > this.length)) {
      this.items = this.items.slice(this.head, this.tail)
      this.tail -= this.head
      this.head = 0
    }
    return item
  }
}
