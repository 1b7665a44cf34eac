/**
 * The routing protocol, with no IO and no clock. The caller (`node/Driver.ts`) passes in what happened and when, then
 * sends what is queued on `neighbours` and delivers what is in `outputs`. This class only hands each input to the part
 * that deals with it.
 *
 * An arriving packet goes through three steps. `admit` checks that it is new, the caller verifies it, and `accept`
 * marks it as seen, delivers it and queues it for the neighbours. So a packet that fails verification leaves no trace.
 */

import type { Remote } from "../link/Remote.js"
import type { PeerId } from "../wire/Bytes.js"
import { isBroadcast, Kind, type Packet } from "../wire/Packet.js"
import type { Envelope, Item } from "../wire/Proto.js"
import { type Arrival, type ArrivalConfig, arrivalOf } from "./Arrival.js"
import { Grants, type GrantsConfig } from "./access/Grants.js"
import { Refuser } from "./access/Refuser.js"
import { Confirmations, type ConfirmationsConfig } from "./confirm/Confirmations.js"
import { Echoes } from "./confirm/Echoes.js"
import type { OwnPacket } from "./confirm/Unconfirmed.js"
import { Witnesses } from "./confirm/Witnesses.js"
import { Outputs } from "./Outputs.js"
import { laneOf, OWN } from "./queue/Lane.js"
import { Neighbour, type NeighbourHost } from "./queue/Neighbour.js"
import { Neighbours } from "./queue/Neighbours.js"
import { type Draft, isNote, type Outbox } from "./queue/Outbox.js"
import { Entry, Store, type StorePool } from "./queue/Store.js"
import type { Parting } from "./records/OwnRecords.js"
import { Records, type RecordsConfig } from "./records/Records.js"
import { Kept } from "./repair/Kept.js"
import type { Read } from "./repair/Order.js"
import { Repair, type RepairConfig } from "./repair/Repair.js"
import { Duplicates, type Messages } from "./seen/Duplicates.js"
import { seenKey } from "./seen/Form.js"
import type { Seen } from "./seen/Seen.js"
import { Bulk } from "./spread/Bulk.js"
import { Flood } from "./spread/Flood.js"
import { RelayPaths } from "./spread/RelayPaths.js"
import { Sparing } from "./spread/Sparing.js"
import { Absence } from "./time/Absence.js"
import { Timeline } from "./time/Timeline.js"

export interface RouterConfig extends ArrivalConfig, ConfirmationsConfig, GrantsConfig, RecordsConfig, RepairConfig {
  /**
   * Whether the router tracks who is in the room. A node that links only to `@dxos/broadcast` nodes does not need this.
   */
  readonly presence: boolean
  /** If false, the router still forwards packets, but stores none for neighbours that miss them to fetch later. */
  readonly repair: boolean
  /** When this node started. */
  readonly startedAt: number
  /**
   * The node wants the messages published from this time on. The time is earlier than `startedAt` if the app asked for
   * history.
   */
  readonly since: number
  readonly maxStoreBytes: number
  /** On a relay, a byte limit on stored packets that this room shares with the relay's other rooms. */
  readonly pool?: StorePool | undefined
}

/** `M` is the type of the messages that subscribers get. The router passes them on without looking inside. */
export class Router<M> {
  readonly outputs = new Outputs<M>()
  readonly neighbours = new Neighbours()
  readonly timeline: Timeline
  readonly duplicates: Duplicates
  readonly store: Store
  readonly records: Records
  readonly repair: Repair<M>
  readonly confirmations: Confirmations
  readonly absence: Absence
  readonly grants: Grants
  readonly refuser: Refuser
  readonly sparing: Sparing
  private readonly echoes = new Echoes()
  private readonly paths: RelayPaths
  private readonly flood: Flood
  private readonly bulk: Bulk
  private readonly neighbourHost: NeighbourHost
  private serials = 0

  constructor(
    private readonly config: RouterConfig,
    seen: Seen,
    /** Holds what this node has published, until the router's caller signs it and passes it to `originate`. */
    outbox: Outbox,
    read: Read<M> = () => []
  ) {
    const { neighbours, outputs } = this
    const { events } = outputs
    const timeline = new Timeline(config)
    const duplicates = new Duplicates(seen)
    const evicting = (entry: Entry): unknown => entry instanceof Kept && this.repair.evicting(entry)
    const store = new Store(config.retention, config.maxStoreBytes, evicting, config.pool)
    const records = new Records(config, events, {
      reached: (id, now) => this.repair.returned(id, now),
      forward: (record, isChange, now) => this.flood.forwardRecord(record, isChange, now),
      partedRelays: () => this.paths.update()
    })
    const { graph } = records
    const paths = new RelayPaths(config, graph, neighbours)
    const isReachable = (id: PeerId): boolean => graph.tables.get(id)?.reachable ?? neighbours.to(id) !== undefined
    const sparing = new Sparing(config.routing !== "flood", graph, duplicates, (to, origin, held, now) => {
      if (held === undefined) return records.sendStates(to, origin)
      const entry = new Entry(held.packet, timeline.moment(held.born), undefined, false, origin, laneOf(held.packet))
      to.send(entry.lane, entry)
      store.add(entry, now)
    })
    this.timeline = timeline
    this.duplicates = duplicates
    this.store = store
    this.records = records
    this.paths = paths
    this.sparing = sparing
    this.repair = new Repair(config, outputs, timeline, duplicates, paths, isReachable, read)
    this.confirmations = new Confirmations(config, outbox, neighbours, store, new Witnesses(graph), timeline, events)
    this.refuser = new Refuser(config, neighbours, this.repair, this.echoes, timeline, events)
    this.absence = new Absence(config.startedAt, this.repair.memory, timeline, events)
    this.grants = new Grants(config, neighbours, graph, events)
    this.bulk = new Bulk(this.confirmations, paths)
    this.flood = new Flood({ neighbours, store, records, tree: this.repair.tree, sparing, bulk: this.bulk, paths })
    this.neighbourHost = { store, timeline, events, ready: neighbours.ready, cuts: neighbours.cuts }
  }

  /** Whether the links can take another packet of this node's messages. If not, the messages wait in the outbox. */
  hasRoom({ lane, to }: Pick<Draft, "lane" | "to">, now: number): boolean {
    // A relay that has no links still accepts its own messages. It stores them, and nodes that reconnect soon will
    // fetch them.
    if (this.config.relay && this.neighbours.all.size === 0) return true
    return !(lane === OWN && this.confirmations.isFull) && this.flood.hasRoom(lane, to, now)
  }

  /**
   * Call this when a link has opened. If the neighbour is reached through a message broker's channel, `bus` is the link
   * that sends to every node on that channel at once.
   */
  open(remote: Remote, now: number, bus?: Neighbour): Neighbour {
    const neighbour = new Neighbour(this.serials++, remote, this.neighbourHost)
    neighbour.bus = bus
    // A "bus" link sends to every node on a message broker's channel, and never receives. Each node on the channel also
    // has a link of its own, so the bus is not registered as a neighbour.
    if (remote.role === "bus") return neighbour
    this.neighbours.add(neighbour)
    this.grants.open(neighbour, now)
    this.absence.opened(remote.role, now)
    if (remote.supports.control && this.config.presence) {
      this.records.open(neighbour)
      this.paths.open(neighbour)
    }
    this.greet(neighbour, now)
    return neighbour
  }

  close(neighbour: Neighbour, now: number, { goodbye = false, roundTrip = 0 }: Parting = {}): void {
    const { bus } = neighbour
    neighbour.close()
    this.records.close(neighbour, { goodbye, roundTrip })
    for (const part of [this.paths, this.repair, this.sparing, this.echoes]) part.close(neighbour)
    this.confirmations.close(neighbour, now)
    const heir = this.neighbours.remove(neighbour)
    this.grants.close(neighbour)
    this.absence.closed(neighbour.remote.role, this.neighbours.all.size === 0, now)
    // When a node leaves a message broker's channel, its last packets may have reached only some of the nodes on the
    // channel. So tell each remaining node again which packets we have, and it will fetch any that it lacks.
    for (const other of bus ? this.neighbours.all : []) if (other.bus === bus) this.greet(other, now)
    if (heir !== undefined) this.greet(heir, now)
    else this.confirmations.reroute(neighbour.id, now)
  }

  /**
   * Decodes an arriving packet, and returns it if its signature is worth checking. Returns `undefined` for a packet
   * that is rejected or is a duplicate. The exception is a duplicate that has more hops left than every earlier copy,
   * which is returned because it can travel further.
   */
  admit(from: Neighbour, envelope: Envelope, now: number): Arrival | undefined {
    const { counts } = this.outputs
    counts.packets++
    const arrival = arrivalOf(envelope, this.config, this.timeline, now)
    if ("reason" in arrival) {
      this.refuser.unverified(from, envelope, arrival, now)
      return undefined
    }
    const { packet, ttl } = arrival
    const wanted =
      packet.kind === Kind.record
        ? this.records.isNew(from, packet, now)
        : this.isNew(packet, now) || this.duplicates.goesFurther(packet, ttl, now)
    const source = packet.kind === Kind.kept ? seenKey(packet) : packet.origin
    if (wanted) return from.mayBring(source, this.config.maxOriginsPerLink, now) ? arrival : undefined
    counts.duplicates++
    if (packet.kind === Kind.kept && !arrival.fetched) this.repair.repeated(source, packet, from)
    if (ttl !== undefined) return undefined
    this.flood.repeated(packet, from)
    this.sparing.repeated(packet, from, now)
    return undefined
  }

  /**
   * Whether the caller should unpack this packet's messages for local delivery. A relay never does: it only forwards.
   */
  delivers({ kind, to }: Packet): boolean {
    return !this.config.relay && (isBroadcast(kind) || to === this.config.id)
  }

  /**
   * Delivers and forwards a packet whose signature has been verified. `messages` has `undefined` in place of each
   * message that the caller rejected. A packet with a rejected message is not forwarded, since it is signed as a whole.
   */
  accept(from: Neighbour, arrival: Arrival, messages: Messages<M>, now: number): void {
    const { duplicates } = this
    const { packet, ttl, published } = arrival
    if (packet.kind === Kind.record) {
      if (this.records.accept(from, packet, now)) this.sparing.brought(packet, from, now)
      return
    }
    // `admit` has already checked that the packet is new, but another copy may have been accepted while this copy's
    // signature was being verified.
    const isNew = this.isNew(packet, now)
    if (!isNew && !duplicates.goesFurther(packet, ttl, now)) return
    const refused = messages.includes(undefined)
    // Each stored packet counts against the quota of an owner, normally its publisher. A neighbour that we neither
    // dialled nor trust could invent publishers to get more quota, so such a neighbour is the owner of every packet
    // that it brings.
    const owner = from.remote.isStranger ? from.id : packet.origin
    const usable = isNew ? duplicates.withoutDelivered(packet, messages, now) : []
    if (this.keeps(packet)) {
      const entry = new Kept(this.repair.trackOf(packet, now), packet, published, owner, from.id, refused)
      entry.delayed = arrival.delayed
      if (!this.repair.take(from, arrival, entry, usable, now)) return
      // Two kinds of packet are stored but not forwarded. One is a packet with a rejected message. The other is a
      // packet that was fetched in catch-up and was published before this node started. A `@dxos/broadcast` neighbour
      // might deliver such an old packet a second time, because it detects duplicates for only a few seconds.
      if (refused || (arrival.fetched && entry.born < this.config.startedAt)) this.store.add(entry, now)
      else this.flood.forward(arrival.fetched ? "fetched" : "kept", entry, packet, from, now)
      return
    }
    if (isNew) duplicates.remember(packet, now)
    if (isNew && ttl === undefined) this.sparing.brought(packet, from, now)
    for (const message of usable) if (message !== undefined) this.outputs.deliver(message)
    if (ttl !== undefined || !isNew) duplicates.rememberReach(packet, ttl, now)
    if (ttl === 0 || packet.to === this.config.id || refused) return
    const entry = new Entry(packet, this.timeline.moment(published.at), ttl && ttl - 1, false, owner, laneOf(packet))
    const route = packet.to && this.flood.routeTo(packet.to, from)
    this.flood.forward(route ? "routed" : "passing", entry, packet, from, now, route)
  }

  /** Sends a packet of this node's own. */
  originate(packet: Packet, draft: Partial<Draft>, now: number): void {
    const { ttl, lane = OWN, mark = 0, perishable, at = 0 } = draft
    if (this.keeps(packet)) {
      const entry = this.repair.originate(packet, mark, this.timeline.moment(now))
      this.confirmations.sentKept(entry)
      this.bulk.originated(entry, this.neighbours.all)
      this.flood.forward("own", entry, packet, undefined, now)
      return
    }
    // A transient message expires soon after it is published. The time that it has waited in the outbox counts as part
    // of its age.
    const published = this.timeline.moment(perishable ? Math.min(now, this.timeline.fromElapsed(at)) : now)
    const route = packet.to && this.flood.routeTo(packet.to, undefined)
    if (packet.fields.receipt) {
      // `via` lists the neighbours that can acknowledge this packet. If it is unset, any neighbour's acknowledgement
      // will satisfy `flush`. That is enough for a delivery receipt or a request for a receipt (`isNote`), because if
      // such a packet is lost, a later packet makes up for it.
      const via = isNote(draft) ? undefined : route?.map(({ id }) => id)
      this.confirmations.sentDirect(packet, lane, mark, via, now)
    }
    const entry = new Entry(packet, published, ttl, false, packet.origin, lane)
    this.confirmations.unconfirmed?.keepPassing({ packet, entry, mark, topic: draft.topic })
    this.flood.forward(route ? "routed" : "passing", entry, packet, undefined, now, route)
  }

  /** Finds a packet that this node published and still has, by the id (`seqno`) of the packet's first message. */
  findOwn(seqno: Uint8Array): OwnPacket | undefined {
    return this.repair.findOwn(seqno) ?? this.confirmations.unconfirmed?.findPassing(seqno)
  }

  /** After a relay has refused a packet that this node published, sends `packets` as its replacement. */
  replaceOwn(refused: OwnPacket, packets: ReadonlyArray<Packet>, now: number): void {
    const { entry: old, mark } = refused
    const { unconfirmed } = this.confirmations
    old.isReplaced = true
    if (!(old instanceof Kept)) {
      unconfirmed?.dropRefused(refused)
      // A neighbour acknowledges a count of this node's messages (`mark`). An acknowledgement that includes the refused
      // packet is already on its way here. Give the replacement packets a higher count, so that this acknowledgement is
      // not taken to include them too.
      for (const packet of packets) this.originate(packet, { ttl: old.ttl, lane: old.lane, mark: mark + 1 }, now)
      return
    }
    old.track.shelf.delete(old)
    const sent = packets.map((packet) => ({ packet, entry: this.repair.originate(packet, mark, old.published) }))
    const entries = sent.map(({ entry }) => entry)
    if (!unconfirmed?.replace(old, entries)) for (const entry of entries) entry.delayed = old.delayed
    for (const { entry, packet } of sent) this.flood.forward("own", entry, packet, undefined, now)
  }

  /**
   * Call this when the wall clock has jumped ahead by `millis`, which may mean that the machine slept. The caller
   * should then test the links, and call `wasAsleep` if none of them is still alive.
   */
  jumped(millis: number): void {
    this.timeline.jumped(millis)
    this.grants.jumped(millis)
    // A neighbour wants the messages that were published at or after its `since`, which is a time on our monotonic
    // clock. That clock stops during sleep, so after a sleep `since` would seem more recent than it is. Move it back by
    // the time that this machine may have slept.
    for (const neighbour of this.neighbours.all) {
      neighbour.remote = { ...neighbour.remote, since: neighbour.remote.since - millis }
    }
  }

  /**
   * Call this after `jumped`, once it is clear that the wall clock jumped by `millis` because the machine slept, and
   * not because someone set the clock.
   */
  wasAsleep(millis: number, now: number): void {
    this.absence.cutOff(now - millis)
    this.store.skip(millis)
    this.grants.skip(millis)
    this.store.expire(now)
  }

  /**
   * Handles the control messages from a neighbour: everything in `item` except a packet or a signed permission
   * (`grant`), which are handled separately.
   */
  control(from: Neighbour, item: Item, now: number): void {
    this.records.control(from, item, now)
    if (this.config.acceptUnsigned || !item.holding?.unsigned) this.repair.control(from, item, now)
    if (item.mark !== undefined) this.echoes.asked(from, item.mark)
    this.confirmations.control(from, item, now)
    this.sparing.control(from, item, now)
  }

  /** Call this after each batch of input, to do the work that is due. Returns the time at which to call again. */
  tick(now: number): number {
    this.flood.endTurn()
    const markAt = this.confirmations.tick(now)
    this.store.expire(now)
    const count = this.duplicates.prune(now)
    if (count > 0) this.outputs.events.push({ _tag: "CacheEvicted", count })
    const recordsAt = this.config.presence ? this.records.tick(now) : Number.POSITIVE_INFINITY
    const repairAt = this.repair.tick(now)
    this.echoes.send(this.isFetching)
    return Math.min(
      markAt,
      repairAt,
      this.bulk.tick(now),
      this.sparing.tick(now),
      this.duplicates.deadline,
      this.store.deadline,
      recordsAt,
      this.grants.tick(now)
    )
  }

  private readonly isFetching = (origin: PeerId): boolean => this.repair.isFetching(origin)

  /**
   * Whether the packet is stored so that neighbours who missed it can fetch it. The publisher's id must be 32 bytes
   * long, because a request for missed packets cannot carry an id of any other length.
   */
  private keeps({ kind, fields }: Packet): boolean {
    return kind === Kind.kept && this.config.repair && fields.origin?.length === 32
  }

  /**
   * Whether this node has not seen the packet before. A packet that names this node as its publisher is normally a copy
   * that a neighbour has sent back. Such a packet can be new only if it is an ordinary broadcast that this node signed
   * before a restart.
   */
  private isNew(packet: Packet, now: number): boolean {
    if (packet.origin !== this.config.id) return this.duplicates.isNew(packet, now)
    const ofEarlierRun = this.keeps(packet) && packet.signature !== undefined && !this.repair.isOwn(packet.key)
    return ofEarlierRun && this.duplicates.isNew(packet, now)
  }

  /**
   * Tells a neighbour which packets it can fetch from this node, and asks it to acknowledge this node's own messages
   * that nobody has acknowledged yet.
   */
  private greet(neighbour: Neighbour, now: number): void {
    const { confirmations } = this
    if (neighbour.remote.supports.control && this.config.repair) {
      this.repair.open(neighbour, confirmations.isOutstanding, now)
    }
    confirmations.open(neighbour, now)
  }
}
