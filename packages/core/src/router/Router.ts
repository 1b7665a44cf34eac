/**
 * The protocol, with no IO and no clock: a driver passes in what happened and when, and acts on `outputs`. This class
 * only hands each input to the part that deals with it.
 *
 * A packet goes through `admit` (is it new?), then the driver's verification, then `accept`, which marks it seen,
 * delivers it and queues it for the neighbours. So a packet that fails verification leaves no trace.
 */

import type { Remote } from "../link/Session.js"
import type { PeerId } from "../wire/Bytes.js"
import { isBroadcast, Kind, type Packet } from "../wire/Packet.js"
import type { Envelope, Item } from "../wire/Proto.js"
import { Absence } from "./Absence.js"
import { type Arrival, type ArrivalConfig, arrivalOf } from "./Arrival.js"
import { Bulk } from "./Bulk.js"
import { goesFurther, isUnseen, type Messages, markReach, markSeen, undelivered } from "./Duplicates.js"
import { dropped, type Refusal } from "./Events.js"
import { Flood } from "./Flood.js"
import { seenKey } from "./Form.js"
import { Grants } from "./Grants.js"
import { laneOf, OWN } from "./Lane.js"
import { Marks } from "./Marks.js"
import { Neighbour } from "./Neighbour.js"
import { Neighbours } from "./Neighbours.js"
import { type Draft, isNote } from "./Outbox.js"
import { Outputs } from "./Outputs.js"
import type { Parting } from "./records/OwnRecords.js"
import { Records, type RecordsConfig } from "./records/Records.js"
import { Kept } from "./repair/Kept.js"
import type { Read } from "./repair/Order.js"
import { Repair, type RepairConfig } from "./repair/Repair.js"
import type { Seen } from "./Seen.js"
import { Sparing } from "./Sparing.js"
import { Entry, Store, type StorePool } from "./Store.js"
import { Timeline } from "./Timeline.js"
import { Unconfirmed } from "./Unconfirmed.js"

/** A link with a shorter round trip crosses no slow line, and may be far faster than the way through a relay. */
const LOCAL_ROUND_TRIP = 20

export interface RouterConfig extends ArrivalConfig, RecordsConfig, RepairConfig {
  /** Off, it keeps no presence records: for drivers that have only legacy links, or measure flooding alone. */
  readonly presence: boolean
  /** Off, it still floods, but keeps no packet for catch-up. */
  readonly repair: boolean
  /** When this node started, and from when on it wants messages, which is earlier if it asked for history. */
  readonly startedAt: number
  readonly since: number
  readonly maxStoreBytes: number
  /** The bound of `Unconfirmed`. A driver that sends no marks gives none, and its packets go straight to the store. */
  readonly maxUnconfirmedBytes?: number | undefined
  readonly pool?: StorePool | undefined
}

/** `M` is whatever the driver delivers to subscribers; the router only passes it on. */
export class Router<M> {
  readonly outputs = new Outputs<M>()
  readonly neighbours = new Neighbours()
  readonly marks = new Marks(this.outputs.events, (mark, by) => this.unconfirmed?.echoed(mark, by))
  readonly store: Store
  readonly records: Records
  readonly repair: Repair<M>
  readonly timeline: Timeline
  readonly unconfirmed: Unconfirmed | undefined
  readonly absence: Absence
  readonly grants: Grants
  private readonly flood: Flood
  private readonly sparing: Sparing
  private readonly bulk: Bulk
  private serials = 0

  constructor(
    private readonly config: RouterConfig,
    read: Read<M> = () => []
  ) {
    const { retention, maxStoreBytes, maxUnconfirmedBytes, pool } = config
    const isReachable = (origin: PeerId): boolean =>
      this.records.graph.tables.get(origin)?.reachable ?? this.neighbours.to(origin) !== undefined
    this.timeline = new Timeline(config)
    this.repair = new Repair(config, this.outputs, this.timeline, isReachable, this.isBeside, read)
    this.store = new Store(
      retention,
      maxStoreBytes,
      (entry) => entry instanceof Kept && this.repair.evicting(entry),
      pool
    )
    this.unconfirmed = maxUnconfirmedBytes === undefined ? undefined : new Unconfirmed(this.store, maxUnconfirmedBytes)
    this.absence = new Absence(config.startedAt, this.repair.memory, this.outputs.events)
    this.records = new Records(config, this.outputs.events, {
      reached: (id, now) => this.repair.returned(id, now),
      holds: (packet, to, now) => this.sparing.holds(packet, now, to, now)
    })
    this.sparing = new Sparing(config.routing !== "flood", this.records.graph, (to, origin, held, now) => {
      if (held === undefined) return this.records.sendStates(to, origin)
      const entry = this.passing(held.packet, held.born, undefined, origin, laneOf(held.packet))
      to.send(entry.lane, entry)
      this.store.add(entry, now)
    })
    this.grants = new Grants(config, this.neighbours, this.records.graph, this.outputs.events)
    this.bulk = new Bulk(this.marks, this.isBeside)
    this.flood = new Flood(this.neighbours, this.store, this.records, this.repair.tree, this.sparing, this.bulk)
  }

  /** Whether a neighbour is a member on another network, to which a relay of this node's choice leads too. See `Bulk`. */
  private readonly isBeside = ({ id, remote, roundTrip }: Neighbour): boolean => {
    if (this.config.routing === "flood" || remote.relay || roundTrip < LOCAL_ROUND_TRIP) return false
    const hop = this.records.graph.nextHop(id, "relays")
    return hop !== undefined && this.neighbours.to(hop.id)?.[0]?.remote.chosen !== undefined
  }

  /** Whether more of one of this node's own streams may leave the outbox. */
  hasRoom({ lane, to }: Pick<Draft, "lane" | "to">, now: number): boolean {
    // A relay's messages go straight to the store, where those who are about to come back will find them.
    if (this.config.relay && this.neighbours.all.size === 0) return true
    return !(lane === OWN && this.unconfirmed?.isFull) && this.flood.hasRoom(lane, to, now)
  }

  open(remote: Remote, kind: Neighbour["kind"], now: number, stranger = false, bus?: Neighbour): Neighbour {
    const neighbour = new Neighbour(this.serials++, remote, kind, stranger, this.store, this.timeline, this.outputs)
    neighbour.bus = bus
    // A bus is only a way to send. Its members are opened one by one.
    if (kind === "bus") return neighbour
    this.neighbours.add(neighbour)
    this.grants.open(neighbour, now)
    this.absence.linked(now + this.timeline.slept, remote.chosen !== undefined)
    if (kind === "native" && this.config.presence) this.records.open(neighbour)
    this.greet(neighbour, now)
    return neighbour
  }

  close(neighbour: Neighbour, now: number, { goodbye = false, roundTrip = 0 }: Parting = {}): void {
    const { bus } = neighbour
    neighbour.close()
    this.records.close(neighbour, { goodbye, roundTrip })
    this.repair.close(neighbour)
    this.sparing.close(neighbour)
    this.marks.close(neighbour)
    const heir = this.neighbours.remove(neighbour)
    if (this.neighbours.all.size === 0) this.absence.unlinked(now + this.timeline.slept)
    if (neighbour.remote.chosen) this.absence.relayClosed(now + this.timeline.slept)
    // The last packets of a member of a bus may have reached only some of the others, so they compare again.
    for (const other of bus ? this.neighbours.all : []) if (other.bus === bus) this.greet(other, now)
    if (heir !== undefined) this.greet(heir, now)
    else this.reroute(neighbour.id, now)
  }

  /** Decodes an envelope, and returns it if it is worth verifying. */
  admit(seen: Seen, from: Neighbour, envelope: Envelope, now: number): Arrival | undefined {
    const { counts } = this.outputs
    counts.packets++
    const arrival = arrivalOf(envelope, this.config)
    if ("reason" in arrival) {
      this.refuse(from, arrival, from.id)
      return undefined
    }
    const { packet, ttl } = arrival
    const wanted =
      packet.kind === Kind.record
        ? this.records.isNew(from, packet, now)
        : this.isNew(seen, packet, now) || goesFurther(seen, packet, ttl, now)
    const source = packet.kind === Kind.kept ? seenKey(packet) : packet.origin
    if (wanted) return from.mayBring(source, this.config.maxOriginsPerLink, now) ? arrival : undefined
    counts.duplicates++
    if (packet.kind === Kind.kept && !arrival.fetched) this.repair.repeated(source, packet, from)
    if (ttl !== undefined) return undefined
    this.flood.repeated(packet, from)
    this.sparing.repeated(packet, from, now)
    return undefined
  }

  /** Whether the room's grants let a verified packet in. If not, that is reported. */
  permits(from: Neighbour, { packet, fetched }: Arrival, now: number): boolean {
    const objection = this.grants.objection(packet, from, now)
    if (objection === undefined) return true
    this.refuse(from, { reason: "forbidden", detail: objection }, packet.origin)
    if (fetched) this.repair.forbidden(packet, from, now)
    return false
  }

  /** Reports what was not taken: here, and to the neighbour if it is the origin. An unread packet counts as its own. */
  refuse(from: Neighbour, { reason, detail }: Refusal, origin: PeerId): void {
    this.outputs.events.push(dropped(reason, detail, from.id))
    if (origin === from.id) this.marks.refused(from, detail)
  }

  /** Whether the driver should open a packet for its messages. A relay opens none. */
  delivers({ kind, to }: Packet): boolean {
    return !this.config.relay && (isBroadcast(kind) || to === this.config.id)
  }

  /**
   * Takes a verified packet. `messages` has `undefined` for each message that the driver refused. A packet with such a
   * message is not forwarded, since it can only travel whole.
   */
  accept(seen: Seen, from: Neighbour, arrival: Arrival, messages: Messages<M>, now: number): void {
    const { packet, ttl } = arrival
    if (packet.kind === Kind.record) {
      if (this.records.accept(from, packet, now)) this.sparing.brought(packet, from, now)
      return
    }
    // Asked again, since another copy may have been accepted while this one was being verified.
    const isNew = this.isNew(seen, packet, now)
    if (!isNew && !goesFurther(seen, packet, ttl, now)) return
    const born = now - arrival.age
    const refused = messages.includes(undefined)
    // The store charges a stranger for all that it brings. It could otherwise invent origins to take more of it.
    const owner = from.stranger ? from.id : packet.origin
    const usable = !isNew ? [] : this.config.acceptUnsigned ? undelivered(seen, packet, messages, now) : messages
    if (this.keeps(packet)) {
      const entry = new Kept(this.repair.trackOf(packet, seen, now), packet, born, owner, from.id, refused)
      entry.sleptBefore = this.timeline.slept - arrival.slept
      entry.delayed = arrival.delayed
      if (this.repair.take(seen, from, arrival, entry, usable, now)) this.passOn(entry, arrival, from, now)
      return
    }
    if (isNew) markSeen(seen, packet, now)
    if (isNew && ttl === undefined) this.sparing.brought(packet, from, now)
    for (const message of usable) if (message !== undefined) this.outputs.deliver(message)
    if (ttl !== undefined || !isNew) markReach(seen, packet, ttl, now)
    if (ttl === 0 || packet.to === this.config.id || refused) return
    this.flood.forward(this.passing(packet, born, ttl && ttl - 1, owner, laneOf(packet)), packet, from, now)
  }

  /** Sends a packet of this node's own. */
  originate(packet: Packet, draft: Partial<Draft>, now: number): void {
    const { ttl, lane = OWN, mark = 0, perishable, at = 0 } = draft
    const entry = this.keeps(packet)
      ? this.repair.originate(packet, mark, now)
      : this.passing(packet, perishable ? Math.min(now, at - this.timeline.slept) : now, ttl, packet.origin, lane)
    if (entry instanceof Kept) {
      this.unconfirmed?.keep(entry)
      this.bulk.originated(entry, this.neighbours.all)
    } else if (packet.fields.receipt) {
      // A lost note is made up for by the next, so `flush` need not wait for the one link that took it.
      const via = isNote(draft) ? undefined : this.hopsOf(packet)
      this.unconfirmed?.note({ packet, lane, mark, at: now + this.timeline.slept, via })
    }
    this.flood.forward(entry, packet, undefined, now)
  }

  /** The date has jumped ahead by `millis`. The driver tests the links, and calls `slept` unless one has lived on. */
  jumped(millis: number): void {
    this.timeline.slept += millis
    this.grants.jumped(millis)
    // Their packets will come with their true ages, and so seem older by the sleep than they are on this clock.
    for (const neighbour of this.neighbours.all) {
      neighbour.remote = { ...neighbour.remote, since: neighbour.remote.since - millis }
    }
  }

  /** The jumps of the last `millis` are taken for sleep. */
  slept(millis: number, now: number): void {
    this.absence.unlinked(now + this.timeline.slept - millis)
    this.store.skip(millis)
    this.grants.skip(millis)
    this.store.expire(now)
  }

  /** The highest mark up to which each of this node's packets is confirmed by a neighbour that was sent it. */
  get confirmed(): number {
    return Math.min(this.marks.confirmed, (this.unconfirmed?.firstDirectMark ?? Number.POSITIVE_INFINITY) - 1)
  }

  /** Asks the neighbours to confirm the first `mark` messages that left the outbox. See `confirmed`. */
  flush(mark: number): void {
    this.marks.ask(mark, this.neighbours.all)
  }

  /** Handles the parts of an item other than its envelope. */
  control(seen: Seen, from: Neighbour, item: Item, now: number): void {
    this.records.control(from, item, now)
    if (this.config.acceptUnsigned || !item.holding?.unsigned) this.repair.control(seen, from, item, now)
    this.marks.control(from, item)
    this.sparing.control(seen, from, item, now)
  }

  /** Ends a batch of input, and returns the time at which the router needs another `tick`. */
  tick(seen: Seen, now: number): number {
    this.flood.endTurn()
    this.release(now)
    this.store.expire(now)
    const count = seen.prune(now)
    if (count > 0) this.outputs.events.push({ _tag: "CacheEvicted", count })
    const recordsAt = this.config.presence ? this.records.tick(now) : Number.POSITIVE_INFINITY
    const repairAt = this.repair.tick(now)
    this.marks.echo((origin) => this.repair.isFetching(origin))
    return Math.min(
      repairAt,
      this.bulk.tick(now),
      this.sparing.tick(seen, now),
      seen.deadline,
      this.store.deadline,
      recordsAt,
      this.grants.tick(now)
    )
  }

  /** Whether the packet is stored for catch-up. Holdings can name only an origin of 32 bytes. */
  private keeps({ kind, fields }: Packet): boolean {
    return kind === Kind.kept && this.config.repair && fields.origin?.length === 32
  }

  /** A packet with this node's own id is an echo, unless it is a kept packet that an earlier run of this node signed. */
  private isNew(seen: Seen, packet: Packet, now: number): boolean {
    if (packet.origin !== this.config.id) return isUnseen(seen, packet, now)
    const ofEarlierRun = this.keeps(packet) && packet.signature !== undefined && !this.repair.isOwn(packet.key)
    return ofEarlierRun && isUnseen(seen, packet, now)
  }

  /** Tells a link that is to carry the traffic what this node holds, and asks it to confirm what is outstanding. */
  private greet(neighbour: Neighbour, now: number): void {
    if (neighbour.kind === "native" && this.config.repair) this.repair.open(neighbour, this.marks.outstanding, now)
    this.release(now)
    if (this.unconfirmed?.resend(neighbour) || this.marks.outstanding) this.marks.send(neighbour)
  }

  /** Sends the other neighbours the direct packets that only a neighbour which has gone was sent. */
  private reroute(gone: PeerId, now: number): void {
    this.release(now)
    const stranded = this.unconfirmed?.stranded(gone, this.neighbours) ?? []
    for (const other of stranded.length > 0 ? this.neighbours.all : []) {
      if (!other.standby && this.unconfirmed?.resend(other, stranded)) this.marks.send(other)
    }
  }

  private hopsOf({ to }: Packet): Array<PeerId> | undefined {
    return to && this.flood.routeTo(to, undefined)?.map(({ id }) => id)
  }

  /** Floods a kept packet that came live. One that was fetched is only stored, since `Repair` announces it. */
  private passOn(entry: Kept, { packet, fetched }: Arrival, from: Neighbour, now: number): void {
    if (!fetched && !entry.refused) {
      this.flood.forward(entry, packet, from, now)
      return
    }
    // A legacy node cannot fetch, so it is sent the packet. Its memory is short, so it would deliver an old one twice.
    const legacy = entry.refused || entry.born < this.config.startedAt ? [] : this.neighbours.legacy
    for (const neighbour of legacy) neighbour.send(entry.lane, entry)
    this.store.add(entry, now)
  }

  private release(now: number): void {
    this.unconfirmed?.release(this.marks.confirmed, now + this.timeline.slept - this.config.retention, now)
  }

  /** The entry for a packet that is not kept. */
  private passing(packet: Packet, born: number, ttl: number | undefined, owner: string, lane: string): Entry {
    const entry = new Entry(packet, born, ttl, false, owner, lane)
    entry.sleptBefore = this.timeline.slept
    return entry
  }
}
