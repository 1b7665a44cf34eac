/**
 * The flood protocol, with no IO and no clock: a driver passes in what happened and when, and acts on `outputs`.
 *
 * A packet goes `admit` (is it new?), then the driver's verification, then `accept`, which marks it seen, delivers it
 * and queues it for every neighbour but those known to have it. So a packet that fails verification leaves no trace.
 */
import { Malformed } from "../base/Errors.js"
import type { Remote } from "../link/Session.js"
import type { PeerId } from "../wire/Bytes.js"
import { decodePacket, Kind, MAX_TTL, needsSignature, PACKET_OVERHEAD, type Packet } from "../wire/Packet.js"
import type { Envelope, Item } from "../wire/Proto.js"
import { dropped } from "./Events.js"
import { BATCH_BYTES, Neighbour } from "./Neighbour.js"
import { Outputs } from "./Outputs.js"
import { Records, type RecordsConfig } from "./records/Records.js"
import type { Seen } from "./Seen.js"
import { Entry, Store, type StorePool } from "./Store.js"

/** The outbox is held back while any link has this much waiting. */
const FULL_BACKLOG = 2 ** 20

/** Keeps a made-up age from overflowing as it grows. */
const MAX_AGE = 2 ** 40

export interface RouterConfig extends RecordsConfig {
  /** Off, it keeps no presence records: for drivers that have only legacy links, or measure flooding alone. */
  readonly presence: boolean
  readonly maxMessageBytes: number
  readonly maxStoreBytes: number
  readonly retention: number
  readonly maxOriginsPerLink: number
  readonly acceptUnsigned: boolean
  readonly pool?: StorePool | undefined
}

/** A packet with what it gathered on the way. */
export interface Arrival {
  readonly packet: Packet
  readonly ttl: number | undefined
  readonly age: number
}

/** Signed, unsigned and legacy copies are remembered apart, so that no weaker copy stops a stronger one. */
const seenKey = (packet: Packet): string =>
  packet.signature !== undefined ? packet.key : `${packet.kind === Kind.plain ? "p" : "u"}${packet.key}`

const packetId = (packet: Packet): string => `${seenKey(packet)}#${packet.first}`

/** No limit goes further than any, so a limit put on a packet on the way does not stop the real one. */
const reach = (ttl: number | undefined): number => (ttl ?? MAX_TTL + 1) + 1

/** `M` is whatever the driver delivers to subscribers; the router only passes it on. */
export class Router<M> {
  readonly outputs = new Outputs<M>()
  readonly neighbours = new Set<Neighbour>()
  readonly store: Store
  readonly records: Records
  /** The highest mark that a neighbour has confirmed. */
  flushed = 0
  private mark = 0
  private serials = 0
  private readonly links = new Map<PeerId, Array<Neighbour>>()
  /** Entries that came in since the last `tick`, for noting who else has sent them. */
  private readonly fresh = new Map<string, Entry>()

  constructor(private readonly config: RouterConfig) {
    this.store = new Store(config.retention, config.maxStoreBytes, () => {}, config.pool)
    this.records = new Records(config, this.outputs.events)
  }

  get peers(): Array<PeerId> {
    return [...this.links.keys()]
  }

  /** Whether more may leave the outbox: a link is up, and none is full. */
  get hasRoom(): boolean {
    const full = Math.min(FULL_BACKLOG, this.config.maxStoreBytes / 4)
    for (const neighbour of this.outputs.ready) if (neighbour.backlog >= full) return false
    return this.neighbours.size > 0
  }

  /** Of several links to one node the newest carries the traffic, since an older one may be dead and not know it. */
  open(remote: Remote, kind: Neighbour["kind"], stranger = false): Neighbour {
    const neighbour = new Neighbour(this.serials++, remote, kind, stranger, this.store, this.outputs)
    const twins = this.links.get(remote.id) ?? []
    for (const twin of twins) twin.standby ||= twin.remote.run === remote.run
    this.links.set(remote.id, [...twins, neighbour])
    this.neighbours.add(neighbour)
    if (kind === "native" && this.config.presence) this.records.open(neighbour)
    if (this.mark > this.flushed) this.sendMark(neighbour)
    return neighbour
  }

  close(neighbour: Neighbour, goodbye = false): void {
    neighbour.close()
    this.records.close(neighbour, goodbye)
    this.neighbours.delete(neighbour)
    const twins = this.links.get(neighbour.id)?.filter((twin) => twin !== neighbour) ?? []
    if (twins.length === 0) this.links.delete(neighbour.id)
    else this.links.set(neighbour.id, twins)
    const heir = twins.findLast((twin) => twin.remote.run === neighbour.remote.run)
    if (heir?.standby) {
      heir.standby = false
      if (this.mark > this.flushed) this.sendMark(heir)
    }
  }

  /** Decodes an envelope, and returns it if it is worth verifying. */
  admit(seen: Seen, from: Neighbour, envelope: Envelope, now: number): Arrival | undefined {
    const { events, counts } = this.outputs
    const { maxMessageBytes, acceptUnsigned } = this.config
    counts.packets++
    if ((envelope.packet?.length ?? 0) > Math.max(maxMessageBytes, BATCH_BYTES) + PACKET_OVERHEAD) {
      events.push(dropped("too-large", `a packet is over maxMessageBytes (${maxMessageBytes})`, from.id))
      return undefined
    }
    const packet = decodePacket(envelope)
    if (packet instanceof Malformed) {
      events.push(dropped("malformed", packet.message, from.id))
      return undefined
    }
    if (packet.signature === undefined && (!acceptUnsigned || needsSignature(packet.kind))) {
      events.push(dropped("unsigned", "a packet has no signature; acceptUnsigned lets such packets in", from.id))
      return undefined
    }
    // A kept packet has no hop limit, so one that shows a limit was given it on the way.
    const ttl = envelope.ttl === undefined || packet.kind === Kind.kept ? undefined : Math.min(envelope.ttl, MAX_TTL)
    const arrival = { packet, ttl, age: Math.min(envelope.age ?? 0, MAX_AGE) }
    const wanted =
      packet.kind === Kind.record
        ? this.records.isNew(from, packet, now)
        : this.isNew(seen, packet, now) || this.goesFurther(seen, arrival, now)
    if (wanted) return from.mayBring(packet, this.config.maxOriginsPerLink, now) ? arrival : undefined
    counts.duplicates++
    if (ttl === undefined) this.fresh.get(packetId(packet))?.sources.push(from.serial)
    return undefined
  }

  /** Whether the driver should open a packet for its messages. A relay opens none. */
  delivers({ kind, to }: Packet): boolean {
    return !this.config.relay && (kind <= Kind.transient || to === this.config.id)
  }

  /**
   * Takes a verified packet. `messages` has an element per message, or a hole where the driver refused one; a packet
   * with a refused message is not forwarded, since it can only travel whole.
   */
  accept(seen: Seen, from: Neighbour, arrival: Arrival, messages: ReadonlyArray<M | undefined>, now: number): void {
    const { packet, ttl } = arrival
    if (packet.kind === Kind.record) {
      this.records.accept(from, packet, now)
      return
    }
    const isNew = this.isNew(seen, packet, now)
    if (isNew) {
      for (const [offset, message] of messages.entries()) {
        if (message !== undefined && !this.wasDelivered(seen, packet, offset, now)) this.outputs.delivered.push(message)
      }
      seen.add(seenKey(packet), packet.opaque, packet.first, packet.end, now)
    } else if (!this.goesFurther(seen, arrival, now)) {
      return
    }
    if (ttl !== undefined || !isNew) seen.add(packetId(packet), true, 0, reach(ttl), now)
    if (ttl === 0 || packet.to === this.config.id || messages.includes(undefined)) return
    // A stranger answers for all that it brings, or it could invent origins to take more of the store.
    const share = from.stranger ? from.id : packet.origin
    this.forward(new Entry(packet, now - arrival.age, ttl && ttl - 1, false, share), packet, from, now)
  }

  /** Sends a packet of this node's own. */
  originate(packet: Packet, ttl: number | undefined, now: number): void {
    this.forward(new Entry(packet, now, ttl, false, packet.origin), packet, undefined, now)
  }

  /** Asks the neighbours to confirm all that was originated so far. `flushed` reaches `mark` when one has. */
  flush(mark: number): void {
    if (mark <= this.mark) return
    this.mark = mark
    for (const neighbour of this.neighbours) if (!neighbour.standby) this.sendMark(neighbour)
  }

  /** Handles the parts of an item other than its envelope. */
  control(from: Neighbour, item: Item, now: number): void {
    this.records.control(from, item, now)
    if (item.mark !== undefined) from.send("control", { marked: item.mark })
    if (item.marked !== undefined) this.confirm(item.marked)
  }

  /** Ends a batch of input, and returns the time at which the router needs another `tick`. */
  tick(seen: Seen, now: number): number {
    this.fresh.clear()
    this.store.expire(now)
    const count = seen.prune(now)
    if (count > 0) this.outputs.events.push({ _tag: "CacheEvicted", count })
    return Math.min(
      seen.deadline,
      this.store.deadline,
      this.config.presence ? this.records.tick(now) : Number.POSITIVE_INFINITY
    )
  }

  private isNew(seen: Seen, packet: Packet, now: number): boolean {
    const { key, opaque, first, end } = packet
    if (packet.origin === this.config.id || seen.has(seenKey(packet), opaque, first, end, now)) return false
    return (
      packet.kind !== Kind.plain ||
      !(seen.has(key, opaque, first, end, now) || seen.has(`u${key}`, opaque, first, end, now))
    )
  }

  /** Whether this copy has more hops left than any before it. The cache holds the hop counts seen as a range from 0. */
  private goesFurther(seen: Seen, { packet, ttl }: Arrival, now: number): boolean {
    if (packet.kind === Kind.kept) return false
    const id = packetId(packet)
    return seen.has(id, true, 0, 1, now) && !seen.has(id, true, 0, reach(ttl), now)
  }

  /** Whether one message of a new packet already came in another form. */
  private wasDelivered(seen: Seen, { key, opaque, first }: Packet, offset: number, now: number): boolean {
    const had = (prefix: string): boolean => seen.has(prefix + key, opaque, first + offset, first + offset + 1, now)
    return this.config.acceptUnsigned && (had("p") || had("u") || had(""))
  }

  private forward(entry: Entry, packet: Packet, from: Neighbour | undefined, now: number): void {
    for (const neighbour of (packet.to && this.routeTo(packet.to, from)) ?? this.neighbours) {
      if (neighbour.standby || neighbour.id === from?.id || neighbour.id === packet.origin) continue
      neighbour.send("live", entry)
    }
    if (entry.queued === 0 && !entry.kept) return
    this.fresh.set(packetId(packet), entry)
    this.store.add(entry, now)
  }

  /** The links on a shortest path. With no path, or one that leads back, the graph is behind and a flood has to do. */
  private routeTo(peer: PeerId, from: Neighbour | undefined): ReadonlyArray<Neighbour> | undefined {
    const hop = this.links.has(peer) ? peer : this.records.graph.nextHop(peer)?.id
    return hop === undefined || hop === from?.id ? undefined : this.links.get(hop)
  }

  private sendMark(neighbour: Neighbour): void {
    const { mark } = this
    // A legacy node confirms nothing, so handing the frames to the transport has to do.
    neighbour.send("live", neighbour.kind === "native" ? { mark } : () => this.confirm(mark))
  }

  private confirm(mark: number): undefined {
    this.flushed = Math.max(this.flushed, Math.min(mark, this.mark))
    return undefined
  }
}
