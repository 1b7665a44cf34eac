/**
 * The recent packets of a room, bounded by age and bytes.
 *
 * Links queue references to entries, so a packet is in memory once however many links wait for it, and evicting it
 * frees it from all of them. A kept packet stays until it is too old or in the way; any other goes when the last link
 * has sent it. When the store is full, whoever takes the most of it gives way, so a sender that floods the room evicts
 * only its own packets.
 */
import { Chain, type Place } from "../../base/Chain.js"
import type { Remote } from "../../link/Remote.js"
import type { Encoded, Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import type { Moment } from "../time/Timeline.js"

/** The most memory that the objects around a packet's bytes take, which they do while it is decoded. Measured on Node 20. */
export const ENTRY_BYTES = 2048

const NO_SOURCES: ReadonlyArray<number> = []

export class Entry {
  /**
   * The packet, or `undefined` once the store has evicted it. Its decoded form is not kept: few stored packets are ever
   * read again, and the garbage collector would have to copy all those objects for each message.
   */
  packet: Encoded | undefined
  /** Whether the packet is dropped, and not sent, once it is older than `SHELF_LIFE`. */
  readonly isPerishable: boolean
  readonly cost: number
  readonly first: number
  readonly end: number
  /** How many links have the packet in their send queue. */
  queued = 0
  /** The `serial` of each neighbour that sent us a copy while the packet was queued, and so need not be sent it. */
  private sources = NO_SOURCES
  /** When the packet was published, on this node's clock. Short for `published.at`. */
  readonly born: number
  /**
   * Milliseconds that the packet waited at its publisher for a first acknowledgement, after which its `retention`
   * began. Infinite while it still waits.
   */
  delayed = 0
  /** A relay has refused this packet of the node's own, and others have taken its place, so no link is to send it. */
  isReplaced = false
  /** Where the store has filed the entry, while it has. Only the store uses this. */
  filed: Filed | undefined = undefined

  constructor(
    packet: Packet,
    /** When it was published, on this node's clock, not counting time in transit. */
    readonly published: Moment,
    /** The hop limit that it leaves with. */
    readonly ttl: number | undefined,
    readonly kept: boolean,
    /**
     * Whose share of the store the packet counts against: its publisher's, or that of the neighbour that brought it if
     * this node neither dialled nor trusts that neighbour.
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

  /** The entry to evict when the store picks this one to make room. `Kept` may name another. */
  get victim(): Entry {
    return this
  }

  /** What a link sends in place of the packet, if that was evicted while it waited in the link's queue. */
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
   * The stores that were within an eighth of the largest at the last search. Each gives way until it is down to `level`,
   * so that a relay with thousands of rooms need not search them for every packet.
   */
  private largest: Array<Store> = []
  private level = 0

  constructor(readonly maxBytes: number) {}

  /** Evicts until the stores fit, after `grown` has taken a packet. */
  trim(grown: Store): void {
    // What was the largest when the pool was last full says nothing about the next time.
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

/** The entries of one `owner`. */
interface Share {
  bytes: number
  readonly entries: Chain<Entry>
}

interface Filed {
  /**
   * When the entry was added, from which `retention` counts. The age that a packet claims is not signed, and so does not
   * decide how long it stays.
   */
  readonly at: number
  readonly share: Share
  readonly inStore: Place<Entry>
  readonly inShare: Place<Entry>
}

/**
 * An owner is heavy if its packets take more than `maxBytes / HEAVY`. A full store evicts from the largest heavy owner,
 * or else evicts its oldest packet.
 */
const HEAVY = 64

export class Store {
  bytes = 0
  /** In the order of arrival. */
  private readonly entries = new Chain<Entry>()
  private readonly shares = new Map<string, Share>()
  private readonly heavy = new Set<Share>()
  /** The machine's total sleep so far, in milliseconds. It is added to `now`, so that packets also age during sleep. */
  private skipped = 0

  constructor(
    private readonly retention: number,
    readonly maxBytes: number,
    /** Called just before an entry loses its packet. */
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

  /** A link has sent or dropped the entry. After the last link it is evicted, unless it is kept for catch-up. */
  release(entry: Entry): void {
    if (--entry.queued === 0 && !entry.kept) this.evict(entry)
  }

  /** Makes all that is here older by the time that the machine slept. */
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

  /** Gives this store's share of the pool back. */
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
