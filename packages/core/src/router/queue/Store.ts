/**
 * The recent packets of a room, bounded by age and bytes.
 *
 * Each packet is held in an `Entry`, and the links' send queues hold only references to entries. So a packet is in
 * memory once however many links wait to send it, and evicting it frees it from all of them. A packet that neighbours
 * may fetch later (a "kept" packet) stays until it is too old or its space is needed. Any other packet goes when the
 * last link has sent it. A full store evicts from the sender that uses the most space, so a sender that floods the room
 * evicts only its own packets.
 */
import { Chain, type Place } from "../../base/Chain.js"
import type { Remote } from "../../link/Remote.js"
import type { Encoded, Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import type { Moment } from "../time/Timeline.js"

/**
 * The bytes of memory that are counted for each packet on top of its encoded size. This is what the JavaScript objects
 * for one packet take at their largest, while the packet is in decoded form. Measured on Node 20.
 */
export const ENTRY_BYTES = 2048

const NO_SOURCES: ReadonlyArray<number> = []

export class Entry {
  /**
   * The packet, or `undefined` once the store has evicted it. Its decoded form is not kept: few stored packets are ever
   * read again, and the garbage collector would have to copy all those objects for each message.
   */
  packet: Encoded | undefined
  /** Whether the packet is dropped instead of sent once it is older than 2 seconds (`SHELF_LIFE`). */
  readonly isPerishable: boolean
  readonly cost: number
  readonly first: number
  readonly end: number
  /** How many links have the packet in their send queue. */
  queued = 0
  /**
   * The serial numbers of the neighbours that sent us a copy of the packet while it was queued. There is no need to
   * send the packet to them.
   */
  private sources = NO_SOURCES
  /** When the packet was published, on this node's clock. Short for `published.at`. */
  readonly born: number
  /**
   * How many milliseconds the packet waited at its publisher for its first acknowledgement, or infinity while it still
   * waits. The time for which the packet is stored (`retention`) starts only after that wait.
   */
  delayed = 0
  /**
   * True if this node published the packet, a relay refused it, and replacements were sent. No link may send it now.
   */
  isReplaced = false
  /** The entry's position in the store's lists. Unset while the entry is not in the store. Only the store uses this. */
  filed: Filed | undefined = undefined

  constructor(
    packet: Packet,
    /**
     * When the packet was published, on this node's clock. The time that the packet spent in transit is unknown, so the
     * true time may be earlier.
     */
    readonly published: Moment,
    /** The hop limit to send with the packet. */
    readonly ttl: number | undefined,
    readonly kept: boolean,
    /**
     * The node whose storage quota the packet counts against. That is normally the publisher. It is the neighbour that
     * brought the packet if this node neither dialled nor trusts that neighbour.
     */
    readonly owner: string,
    /** The send queue in which the packet waits on each link when it is forwarded. */
    readonly lane: string
  ) {
    this.packet = { bytes: packet.bytes, signature: packet.signature }
    this.isPerishable = packet.fields.perishable === true
    this.born = published.at
    this.cost = packet.bytes.length + ENTRY_BYTES
    this.first = packet.first
    this.end = packet.end
  }

  /** Notes that the neighbour with this `serial` has sent a copy of the packet. */
  addSource(serial: number): void {
    if (!this.cameFrom(serial)) this.sources = this.sources.concat(serial)
  }

  cameFrom(serial: number): boolean {
    return this.sources.includes(serial)
  }

  /**
   * The entry to evict when the store picks this entry to free space. By default that is this entry itself. The
   * subclass `Kept` may return an earlier packet of the same stream instead.
   */
  get victim(): Entry {
    return this
  }

  /**
   * What a link sends in place of a packet that was evicted while it waited in the link's queue. By default, nothing.
   */
  notice(_to: Remote, _now: number): Item | undefined {
    return undefined
  }
}

/**
 * A byte limit on several stores together. The largest store evicts first, so one busy room cannot empty the others.
 */
export class StorePool {
  bytes = 0
  readonly stores = new Set<Store>()
  /**
   * A cached list of the stores to evict from, so that a relay with thousands of rooms need not search them all for
   * each eviction. A search sets `level` to 7/8 of the size of the largest store, and lists the stores that are larger
   * than `level`. Packets are evicted from each listed store until it is down to `level`.
   */
  private largest: Array<Store> = []
  private level = 0

  constructor(readonly maxBytes: number) {}

  /**
   * Evicts packets until the stores together are within `maxBytes`. `grown` is the store that has just added a packet.
   */
  trim(grown: Store): void {
    // If the stores together are well below their byte limit again, discard the cached list of the largest stores,
    // which will be out of date by the next eviction.
    if (this.largest.length > 0 && this.bytes < this.maxBytes * (7 / 8)) this.largest = []
    while (this.bytes > this.maxBytes) {
      const next = this.largest.at(-1)
      if (next === undefined) {
        this.level = [...this.stores].reduce((most, { bytes }) => Math.max(most, bytes), 0) * (7 / 8)
        this.largest = [...this.stores].filter(({ bytes }) => bytes > this.level)
        if (this.largest.length === 0) return
      } else if (next.bytes <= this.level || !this.stores.has(next)) this.largest.pop()
      else (grown.bytes > next.bytes ? grown : next).makeRoom()
    }
  }
}

/** The stored packets that count against one node's quota, and their total size. */
interface Share {
  bytes: number
  readonly entries: Chain<Entry>
}

interface Filed {
  /**
   * When the entry was added to the store. It expires `retention` milliseconds later. The age that a packet claims is
   * not used for expiry, because that age is not signed.
   */
  readonly at: number
  readonly share: Share
  readonly inStore: Place<Entry>
  readonly inShare: Place<Entry>
}

/**
 * A node counts as a heavy user of the store if its packets take more than `maxBytes / HEAVY`. A full store evicts a
 * packet of the heaviest such user. If there is no heavy user, it evicts the oldest packet of all.
 */
const HEAVY = 64

export class Store {
  bytes = 0
  /** All stored packets, in the order of arrival. */
  private readonly entries = new Chain<Entry>()
  private readonly shares = new Map<string, Share>()
  private readonly heavy = new Set<Share>()
  /** The machine's total sleep so far, in milliseconds. It is added to `now`, so that packets also age during sleep. */
  private skipped = 0

  constructor(
    private readonly retention: number,
    readonly maxBytes: number,
    /** Called just before an entry is evicted, while its packet can still be read. */
    private readonly evicting: (entry: Entry) => void,
    private readonly pool: StorePool = new StorePool(maxBytes)
  ) {
    pool.stores.add(this)
  }

  add(entry: Entry, now: number): void {
    let share = this.shares.get(entry.owner)
    if (share === undefined) {
      share = { bytes: 0, entries: new Chain() }
      this.shares.set(entry.owner, share)
    }
    entry.filed = {
      at: now + this.skipped,
      share,
      inStore: this.entries.push(entry),
      inShare: share.entries.push(entry)
    }
    this.charge(share, entry.cost)
    while (this.bytes > this.maxBytes) this.makeRoom()
    this.pool.trim(this)
  }

  /**
   * Call this when a link has sent or dropped the entry. Once no link has the entry queued, it is evicted, unless it is
   * kept so that nodes that missed it can fetch it.
   */
  release(entry: Entry): void {
    if (--entry.queued === 0 && !entry.kept) this.evict(entry)
  }

  /** Ages every stored packet by `millis`, the time that the machine slept. */
  skip(millis: number): void {
    this.skipped += millis
  }

  expire(now: number): void {
    while (this.deadline <= now) this.evict(this.entries.oldest)
  }

  get deadline(): number {
    return (this.entries.oldest?.filed?.at ?? Number.POSITIVE_INFINITY) + this.retention - this.skipped
  }

  makeRoom(): void {
    let largest: Share | undefined
    for (const share of this.heavy) if (share.bytes > (largest?.bytes ?? 0)) largest = share
    this.evict((largest?.entries ?? this.entries).oldest?.victim)
  }

  /** Removes this store from the pool of stores that share a byte limit, so that its bytes no longer count. */
  close(): void {
    this.pool.bytes -= this.bytes
    this.pool.stores.delete(this)
  }

  private charge(share: Share, cost: number): void {
    const wasHeavy = share.bytes * HEAVY > this.maxBytes
    share.bytes += cost
    this.bytes += cost
    this.pool.bytes += cost
    if (wasHeavy === share.bytes * HEAVY > this.maxBytes) return
    if (wasHeavy) this.heavy.delete(share)
    else this.heavy.add(share)
  }

  evict(entry: Entry | undefined): void {
    if (entry?.filed === undefined) return
    const { share, inStore, inShare } = entry.filed
    entry.filed = undefined
    this.entries.remove(inStore)
    share.entries.remove(inShare)
    this.charge(share, -entry.cost)
    if (share.bytes === 0) this.shares.delete(entry.owner)
    this.evicting(entry)
    entry.packet = undefined
  }
}
