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
import type { Read } from "./repair/Order.js"
import { Repair, type RepairConfig } from "./repair/Repair.js"
import { Kept } from "./repair/Track.js"
import type { Seen } from "./Seen.js"
import { Entry, Store, type StorePool } from "./Store.js"

/** The outbox is held back while any link has this much waiting. */
const FULL_BACKLOG = 2 ** 20

/** Keeps a made-up age from overflowing as it grows. */
const MAX_AGE = 2 ** 40

export interface RouterConfig extends RecordsConfig, RepairConfig {
  /** Off, it keeps no presence records: for drivers that have only legacy links, or measure flooding alone. */
  readonly presence: boolean
  /** Off, it floods and keeps nothing. */
  readonly repair: boolean
  readonly maxMessageBytes: number
  readonly maxStoreBytes: number
  readonly acceptUnsigned: boolean
  readonly pool?: StorePool | undefined
}

/** A packet with what it gathered on the way. */
export interface Arrival {
  readonly packet: Packet
  readonly ttl: number | undefined
  readonly age: number
  /** It was asked for. */
  readonly fetched: boolean
}

/** Signed, unsigned and legacy copies are remembered apart, so that no weaker copy stops a stronger one. */
const seenKey = (packet: Packet): string =>
  packet.signature !== undefined ? packet.key : `${packet.kind === Kind.plain ? "p" : "u"}${packet.key}`

const packetId = (packet: Packet): string => `${seenKey(packet)}#${packet.first}`

/** No limit goes further than any, so a limit put on a packet on the way does not stop the real one. */
const reach = (ttl: number | undefined): number => (ttl ?? MAX_TTL + 1) + 1

type Messages<M> = ReadonlyArray<M | undefined>

/** `M` is whatever the driver delivers to subscribers; the router only passes it on. */
export class Router<M> {
  readonly outputs = new Outputs<M>()
  readonly neighbours = new Set<Neighbour>()
  readonly store: Store
  readonly records: Records
  readonly repair: Repair<M>
  /** The highest mark that a neighbour has confirmed. */
  flushed = 0
  /** A mark is a number of originated messages. */
  private mark = 0
  private originated = 0
  /** The marks that neighbours wait to have confirmed. */
  private readonly marks = new Map<Neighbour, number>()
  private serials = 0
  private readonly links = new Map<PeerId, Array<Neighbour>>()
  private readonly legacy = new Set<Neighbour>()
  /** Entries that came in since the last `tick`, for noting who else has sent them. */
  private readonly fresh = new Map<string, Entry>()

  constructor(
    private readonly config: RouterConfig,
    read: Read<M> = () => []
  ) {
    this.repair = new Repair(config, this.outputs, read)
    const evicting = (entry: Entry): void => {
      if (!(entry instanceof Kept)) return
      this.repair.evicting(entry)
      if (entry.mark <= this.flushed || entry.mark > this.mark) return
      const detail = `${entry.end - entry.first} published messages left the store before a neighbour confirmed them`
      this.outputs.events.push(dropped("overrun", detail, undefined))
    }
    this.store = new Store(config.retention, config.maxStoreBytes, evicting, config.pool)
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
  open(remote: Remote, kind: Neighbour["kind"], now: number, stranger = false): Neighbour {
    const neighbour = new Neighbour(this.serials++, remote, kind, stranger, this.store, this.outputs)
    if (kind === "bus") return neighbour
    const twins = this.links.get(remote.id) ?? []
    for (const twin of twins) twin.standby ||= twin.remote.run === remote.run
    this.links.set(remote.id, [...twins, neighbour])
    this.neighbours.add(neighbour)
    if (kind === "legacy") this.legacy.add(neighbour)
    if (kind === "native" && this.config.presence) this.records.open(neighbour)
    this.greet(neighbour, now)
    return neighbour
  }

  close(neighbour: Neighbour, now: number, goodbye = false): void {
    neighbour.close()
    this.records.close(neighbour, goodbye)
    this.repair.close(neighbour)
    this.marks.delete(neighbour)
    this.legacy.delete(neighbour)
    this.neighbours.delete(neighbour)
    const twins = this.links.get(neighbour.id)?.filter((twin) => twin !== neighbour) ?? []
    if (twins.length === 0) this.links.delete(neighbour.id)
    else this.links.set(neighbour.id, twins)
    // The member's last packets may have reached only some of the others.
    for (const other of neighbour.bus ? this.neighbours : []) if (other.bus === neighbour.bus) this.greet(other, now)
    const heir = twins.findLast((twin) => twin.remote.run === neighbour.remote.run)
    if (heir?.standby) {
      heir.standby = false
      this.greet(heir, now)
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
    const arrival = { packet, ttl, age: Math.min(envelope.age ?? 0, MAX_AGE), fetched: envelope.fetched === true }
    const wanted =
      packet.kind === Kind.record
        ? this.records.isNew(from, packet, now)
        : this.isNew(seen, packet, now) || this.goesFurther(seen, arrival, now)
    const source = packet.kind === Kind.kept ? seenKey(packet) : packet.origin
    if (wanted) return from.mayBring(source, this.config.maxOriginsPerLink, now) ? arrival : undefined
    counts.duplicates++
    if (packet.kind === Kind.kept && !arrival.fetched) this.repair.repeated(source, from)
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
  accept(seen: Seen, from: Neighbour, arrival: Arrival, messages: Messages<M>, now: number): void {
    const { packet, ttl } = arrival
    if (packet.kind === Kind.record) {
      this.records.accept(from, packet, now)
      return
    }
    const isNew = this.isNew(seen, packet, now)
    if (!isNew && !this.goesFurther(seen, arrival, now)) return
    const born = now - arrival.age
    const refused = messages.includes(undefined)
    // A stranger answers for all that it brings, or it could invent origins to take more of the store.
    const owner = from.stranger ? from.id : packet.origin
    const usable = isNew ? this.undelivered(seen, packet, messages, now) : []
    if (this.keeps(packet)) {
      const entry = new Kept(this.repair.trackOf(seenKey(packet), packet, seen, now), packet, born, owner, from.id)
      entry.refused = refused
      this.keep(seen, from, arrival, entry, usable, now)
      return
    }
    if (isNew) this.deliver(seen, packet, usable, now)
    for (const message of usable) if (message !== undefined) this.outputs.ordered.push(message)
    if (ttl !== undefined || !isNew) seen.add(packetId(packet), true, 0, reach(ttl), now)
    if (ttl === 0 || packet.to === this.config.id || refused) return
    this.forward(new Entry(packet, born, ttl && ttl - 1, false, owner), packet, from, now)
  }

  /** Sends a packet of this node's own. */
  originate(packet: Packet, ttl: number | undefined, now: number): void {
    const { origin } = packet
    const track = this.keeps(packet) ? this.repair.trackOf(seenKey(packet), packet, undefined, now) : undefined
    const entry = track ? new Kept(track, packet, now, origin, origin) : new Entry(packet, now, ttl, false, origin)
    this.originated += packet.end - packet.first
    if (entry instanceof Kept) this.repair.originate(entry, this.originated)
    this.forward(entry, packet, undefined, now)
  }

  /** Asks the neighbours to confirm all that was originated so far. `flushed` reaches `mark` when one has. */
  flush(mark: number): void {
    if (mark <= this.mark) return
    this.mark = mark
    for (const neighbour of this.neighbours) if (!neighbour.standby) this.sendMark(neighbour)
  }

  /** Handles the parts of an item other than its envelope. */
  control(seen: Seen, from: Neighbour, item: Item, now: number): void {
    this.records.control(from, item, now)
    if (this.config.acceptUnsigned || !item.holding?.unsigned) this.repair.control(seen, from, item, now)
    if (item.mark !== undefined) this.marks.set(from, item.mark)
    if (item.marked !== undefined) this.confirm(item.marked)
  }

  /** Ends a batch of input, and returns the time at which the router needs another `tick`. */
  tick(seen: Seen, now: number): number {
    this.fresh.clear()
    this.store.expire(now)
    const count = seen.prune(now)
    if (count > 0) this.outputs.events.push({ _tag: "CacheEvicted", count })
    const repairAt = this.repair.tick(now)
    for (const [neighbour, marked] of this.marks) {
      if (!this.repair.isFetching(neighbour.id) && this.marks.delete(neighbour)) neighbour.send("control", { marked })
    }
    return Math.min(
      repairAt,
      seen.deadline,
      this.store.deadline,
      this.config.presence ? this.records.tick(now) : Number.POSITIVE_INFINITY
    )
  }

  private keeps({ kind, fields }: Packet): boolean {
    return kind === Kind.kept && this.config.repair && fields.origin?.length === 32
  }

  /** Of all that bears this node's id, only what an earlier run signed and the mesh has kept is news to it. */
  private isEcho(packet: Packet): boolean {
    if (packet.origin !== this.config.id) return false
    return !this.keeps(packet) || packet.signature === undefined || this.repair.isOwn(packet.key)
  }

  /** Tells a link that is to carry the traffic what this node holds, and asks it to confirm what is outstanding. */
  private greet(neighbour: Neighbour, now: number): void {
    if (neighbour.kind === "native" && this.config.repair) this.repair.open(neighbour, this.mark > this.flushed, now)
    if (this.mark > this.flushed) this.sendMark(neighbour)
  }

  private isNew(seen: Seen, packet: Packet, now: number): boolean {
    const { key, opaque, first, end } = packet
    if (this.isEcho(packet) || seen.has(seenKey(packet), opaque, first, end, now)) return false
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

  /** The messages of a new packet, with a hole for each that already came in another form. */
  private undelivered(seen: Seen, packet: Packet, messages: Messages<M>, now: number): Messages<M> {
    if (!this.config.acceptUnsigned) return messages
    const { key, opaque, first } = packet
    const others = [key, `u${key}`, `p${key}`].filter((form) => form !== seenKey(packet) && seen.knows(form, opaque))
    const had = (counter: number): boolean => others.some((form) => seen.has(form, opaque, counter, counter + 1, now))
    return others.length === 0 ? messages : messages.map((message, i) => (had(first + i) ? undefined : message))
  }

  private deliver(seen: Seen, packet: Packet, messages: Messages<M>, now: number): void {
    for (const message of messages) if (message !== undefined) this.outputs.delivered.push(message)
    seen.add(seenKey(packet), packet.opaque, packet.first, packet.end, now)
  }

  /**
   * A fetched packet from before this node's time is held for others and not delivered. Nor is it marked as seen, so
   * that a false age cannot hide a live copy.
   */
  private keep(seen: Seen, from: Neighbour, arrival: Arrival, entry: Kept, messages: Messages<M>, now: number): void {
    const { packet, fetched } = arrival
    const { track, first, end, born } = entry
    if (fetched && born < track.since) track.raiseFloor(end)
    if (!fetched || end > track.floor) this.deliver(seen, packet, messages, now)
    else if (track.had.has(first, end)) return
    if (messages.includes(undefined)) entry.omit = [...messages.keys()].filter((i) => messages[i] === undefined)
    if (fetched) this.outputs.counts.repairs++
    this.repair.take(entry, messages, from, fetched, now)
    if (!fetched && !entry.refused) {
      this.forward(entry, packet, from, now)
      return
    }
    // A legacy node cannot ask, and would take what is older than this run for new.
    const legacy = entry.refused || born < this.config.startedAt ? [] : this.legacy
    for (const neighbour of legacy) neighbour.send("live", entry)
    this.store.add(entry, now)
  }

  private forward(entry: Entry, packet: Packet, from: Neighbour | undefined, now: number): void {
    const route = packet.to && this.routeTo(packet.to, from)
    const buses = [from?.bus]
    for (const neighbour of route ?? this.neighbours) {
      const { bus } = neighbour
      if (neighbour.standby || neighbour.id === from?.id || neighbour.id === packet.origin) continue
      if (bus === undefined || route) {
        if (!(entry instanceof Kept && this.repair.tree.withholds(entry, neighbour, now))) neighbour.send("live", entry)
      } else if (!buses.includes(bus)) {
        buses.push(bus)
        bus.send("live", entry)
      }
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
