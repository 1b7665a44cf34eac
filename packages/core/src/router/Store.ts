/**
 * The recent packets of a room, bounded by age and bytes.
 *
 * Links queue references to entries, so a packet is in memory once however many links wait for it, and evicting it
 * frees it from all of them. A kept packet stays until it is too old or in the way; any other goes when the last link
 * has sent it.
 */
import { Lru } from "../base/Lru.js"
import type { Packet } from "../wire/Packet.js"

/** The objects around a packet's bytes, as measured on Node 20. */
export const ENTRY_BYTES = 1280

export class Entry {
  /** Nothing, once evicted. */
  packet: Packet | undefined
  readonly cost: number
  readonly count: number
  /** How many links have it queued. */
  queued = 0
  /** The neighbours that sent a copy while it was queued, and so need none. */
  sources: Array<number> = []

  constructor(
    packet: Packet,
    /** When it was published, on this node's clock, not counting time in transit. */
    readonly born: number,
    /** The hop limit that it leaves with. */
    readonly ttl: number | undefined,
    readonly kept: boolean
  ) {
    this.packet = packet
    this.cost = packet.bytes.length + ENTRY_BYTES
    this.count = packet.end - packet.first
  }
}

/** A cap on several stores together. The largest gives way, so one busy room cannot empty the others. */
export class StorePool {
  bytes = 0
  readonly stores = new Set<Store>()

  constructor(readonly maxBytes: number) {}

  trim(): void {
    while (this.bytes > this.maxBytes) {
      let largest: Store | undefined
      for (const store of this.stores) if (store.bytes > (largest?.bytes ?? 0)) largest = store
      if (largest === undefined) return
      largest.evictOldest()
    }
  }
}

export class Store {
  bytes = 0
  private readonly entries = new Lru<Entry, Entry>()

  constructor(
    private readonly retention: number,
    private readonly maxBytes: number,
    private readonly evicting: (entry: Entry, packet: Packet) => void,
    private readonly pool: StorePool = new StorePool(maxBytes)
  ) {
    pool.stores.add(this)
  }

  add(entry: Entry): void {
    this.entries.set(entry, entry)
    this.bytes += entry.cost
    this.pool.bytes += entry.cost
    while (this.bytes > this.maxBytes) this.evictOldest()
    this.pool.trim()
  }

  /** A link is done with the entry. */
  release(entry: Entry): void {
    if (--entry.queued === 0 && !entry.kept) this.evict(entry)
  }

  expire(now: number): void {
    while (this.deadline <= now) this.evictOldest()
  }

  get deadline(): number {
    return (this.entries.oldest?.value.born ?? Number.POSITIVE_INFINITY) + this.retention
  }

  evictOldest(): void {
    const oldest = this.entries.oldest
    if (oldest !== undefined) this.evict(oldest.value)
  }

  /** Gives this store's share of the pool back. */
  close(): void {
    this.pool.bytes -= this.bytes
    this.pool.stores.delete(this)
  }

  private evict(entry: Entry): void {
    const { packet } = entry
    if (packet === undefined) return
    this.entries.delete(entry)
    this.bytes -= entry.cost
    this.pool.bytes -= entry.cost
    entry.packet = undefined
    this.evicting(entry, packet)
  }
}
