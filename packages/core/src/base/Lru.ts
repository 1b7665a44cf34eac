import { Chain, type Place } from "./Chain.js"

interface Pair<K, V> {
  readonly key: K
  value: V
}

/**
 * A map that knows which key was set longest ago. The order is kept in a linked list, because a `Map` used as a queue
 * scans its deleted slots each time that it looks for its first key.
 */
export class Lru<K, V> {
  private readonly places = new Map<K, Place<Pair<K, V>>>()
  private readonly order = new Chain<Pair<K, V>>()

  /**
   * When there are more than `capacity` entries, the oldest is dropped. If no capacity is given, the code that uses the
   * map must remove old entries itself.
   */
  constructor(private readonly capacity: number = Number.POSITIVE_INFINITY) {}

  get size(): number {
    return this.places.size
  }

  get oldest(): { readonly key: K; readonly value: V } | undefined {
    return this.order.oldest
  }

  get(key: K): V | undefined {
    return this.places.get(key)?.item.value
  }

  set(key: K, value: V): void {
    const place = this.places.get(key)
    if (place !== undefined) {
      place.item.value = value
      this.order.moveToEnd(place)
      return
    }
    this.places.set(key, this.order.push({ key, value }))
    const { oldest } = this.order
    if (this.places.size > this.capacity && oldest !== undefined) this.delete(oldest.key)
  }

  /** Returns the value under `key`, calling `make` if there is none. Either way the entry becomes the newest. */
  obtain(key: K, make: () => V): V {
    const place = this.places.get(key)
    const value = place === undefined ? make() : place.item.value
    if (place === undefined) this.set(key, value)
    else this.order.moveToEnd(place)
    return value
  }

  delete(key: K): void {
    const place = this.places.get(key)
    if (place === undefined) return
    this.places.delete(key)
    this.order.remove(place)
  }

  *values(): IterableIterator<V> {
    for (const { item } of this.places.values()) yield item.value
  }

  *entries(): IterableIterator<readonly [K, V]> {
    for (const { item } of this.places.values()) yield [item.key, item.value]
  }
}
