interface Cell<K, V> {
  readonly key: K
  value: V
  older: Cell<K, V> | undefined
  newer: Cell<K, V> | undefined
}

/**
 * A map ordered by last `set`. It is a linked list because a `Map` used as a queue scans its deleted slots each time
 * that it looks for its first key.
 */
export class Lru<K, V> {
  private readonly cells = new Map<K, Cell<K, V>>()
  private first: Cell<K, V> | undefined
  private last: Cell<K, V> | undefined

  /** Beyond `capacity` the oldest entry goes. Without one, the owner evicts. */
  constructor(private readonly capacity: number = Number.POSITIVE_INFINITY) {}

  get size(): number {
    return this.cells.size
  }

  get oldest(): { readonly key: K; readonly value: V } | undefined {
    return this.first
  }

  get(key: K): V | undefined {
    return this.cells.get(key)?.value
  }

  set(key: K, value: V): void {
    let cell = this.cells.get(key)
    if (cell === undefined) {
      cell = { key, value, older: undefined, newer: undefined }
      this.cells.set(key, cell)
    } else {
      cell.value = value
      if (cell === this.last) return
      this.unlink(cell)
    }
    cell.older = this.last
    cell.newer = undefined
    if (this.last === undefined) this.first = cell
    else this.last.newer = cell
    this.last = cell
    if (this.cells.size > this.capacity && this.first !== undefined) this.delete(this.first.key)
  }

  /** The value under `key`, made if absent, and from now on the newest. */
  obtain(key: K, make: () => V): V {
    if (this.last !== undefined && this.last.key === key) return this.last.value
    const value = this.get(key) ?? make()
    this.set(key, value)
    return value
  }

  delete(key: K): void {
    const cell = this.cells.get(key)
    if (cell === undefined) return
    this.cells.delete(key)
    this.unlink(cell)
  }

  *values(): IterableIterator<V> {
    for (const cell of this.cells.values()) yield cell.value
  }

  *entries(): IterableIterator<readonly [K, V]> {
    for (const cell of this.cells.values()) yield [cell.key, cell.value]
  }

  private unlink(cell: Cell<K, V>): void {
    if (cell.older === undefined) this.first = cell.newer
    else cell.older.newer = cell.newer
    if (cell.newer === undefined) this.last = cell.older
    else cell.newer.older = cell.older
  }
}
