interface ListItem<K, V> {
  readonly key: K
  value: V
  older: ListItem<K, V> | undefined
  newer: ListItem<K, V> | undefined
}

/**
 * A map that orders its entries by when they were last `set`. It keeps the order in a linked list, because a `Map` used
 * as a queue has to scan past its deleted slots whenever it looks for its first key.
 */
export class Lru<K, V> {
  private readonly items = new Map<K, ListItem<K, V>>()
  private first: ListItem<K, V> | undefined
  private last: ListItem<K, V> | undefined

  /**
   * With more than `capacity` entries, the oldest is deleted. Without a capacity, the caller must delete entries
   * itself.
   */
  constructor(private readonly capacity: number = Number.POSITIVE_INFINITY) {}

  get size(): number {
    return this.items.size
  }

  get oldest(): { readonly key: K; readonly value: V } | undefined {
    return this.first
  }

  get(key: K): V | undefined {
    return this.items.get(key)?.value
  }

  set(key: K, value: V): void {
    let item = this.items.get(key)
    if (item === undefined) {
      item = { key, value, older: undefined, newer: undefined }
      this.items.set(key, item)
    } else {
      item.value = value
      if (item === this.last) return
      this.unlink(item)
    }
    item.older = this.last
    item.newer = undefined
    if (this.last === undefined) this.first = item
    else this.last.newer = item
    this.last = item
    if (this.items.size > this.capacity && this.first !== undefined) this.delete(this.first.key)
  }

  /** Returns the value for `key`, creating it with `make` if there is none, and marks the entry as the newest. */
  obtain(key: K, make: () => V): V {
    if (this.last !== undefined && this.last.key === key) return this.last.value
    const value = this.get(key) ?? make()
    this.set(key, value)
    return value
  }

  delete(key: K): void {
    const item = this.items.get(key)
    if (item === undefined) return
    this.items.delete(key)
    this.unlink(item)
  }

  *values(): IterableIterator<V> {
    for (const item of this.items.values()) yield item.value
  }

  *entries(): IterableIterator<readonly [K, V]> {
    for (const item of this.items.values()) yield [item.key, item.value]
  }

  private unlink(item: ListItem<K, V>): void {
    if (item.older === undefined) this.first = item.newer
    else item.older.newer = item.newer
    if (item.newer === undefined) this.last = item.older
    else item.newer.older = item.older
  }
}
