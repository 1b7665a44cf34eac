/**
 * How presence records travel. A record is a signed packet in which a node states one of its links, or one named value.
 *
 * A node that needs the records subscribes by sending `follow` on each link, which makes it a follower. A node with one
 * neighbour and no use for presence does not subscribe, and costs its relay almost nothing. A follower is sent an offer
 * that lists the record versions of every reachable node. It asks for the records that it lacks, and from then on is
 * sent each new record. The records of unreachable nodes are not offered, so they die out. When such a node becomes
 * reachable again, its records are offered anew, since a follower may have forgotten them.
 *
 * The stored records of an unreachable node are stale. With a new link to that node, they would make peers look
 * reachable that have since left. So this node announces such a link only after the neighbour has sent its current
 * records, and the new records among them have been passed on.
 *
 * A relay that has just opened a room does not yet know who is on the other relays. It sends a client the records that
 * it has, but calls the list complete only once the other relays have answered. Otherwise the client would think that
 * the room is empty.
 */

import { EMPTY, fromHex, type PeerId, toHex, toPeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import { type Ask, type Item, MAX_LISTED, type Offer } from "../../wire/Proto.js"
import { type BroadcastEvent, dropped } from "../Events.js"
import { PRESENCE } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import { Audience } from "./Audience.js"
import { Graph } from "./Graph.js"
import { OwnRecords, type Parting } from "./OwnRecords.js"
import { isState, outranks, type Rank, rankOf, recordOf, type StoredRecord, type Table } from "./Table.js"

/**
 * When a neighbour subscribes to presence, the first exchange has three steps: this node lists its records, the
 * subscriber asks for those that it lacks, and this node sends them. Each step ends with one of these values, sent in
 * `Item.roster`.
 */
const Step = { offered: 1, asked: 2, sent: 3 } as const

/**
 * The longest time, in milliseconds, that this node delays announcing a link while it waits for the neighbour's current
 * presence records. It is much shorter than the time for which an unreachable node's records are kept (`KEEP_LOST` in
 * `Graph.ts`).
 */
const MAX_HOLD = 5000

/**
 * A relay forwards changes of peers' state at most once in this many milliseconds, so that it can send several changes
 * in one write. The interval is about as long as one frame of a display.
 */
const FRAME = 16

/**
 * While a client waits for this relay to learn from other relays who is in the room, `isWarmingUp` is polled at this
 * interval, in milliseconds. Polling is needed because its answer can change without any event that wakes the router.
 */
const WARM_UP_POLL = 20

export interface RecordsConfig {
  readonly spectator?: boolean | undefined
  readonly id: PeerId
  readonly run: string
  readonly relay: boolean
  readonly stateInterval: number
  readonly maxPresenceBytes: number
}

export interface RecordsHost {
  /** Called for each node that has become reachable. */
  readonly reached: (id: PeerId, now: number) => void
  /**
   * Passes a presence record on to the neighbours that subscribe to presence. `isChange` is true if they already have
   * an earlier version of the record.
   */
  readonly forward: (stored: StoredRecord, isChange: boolean, now: number) => void
  /**
   * Returns this member's links to the relays that have lost contact with each other since the last call. Only relays
   * to which this member has a link are considered.
   */
  readonly partedRelays: () => ReadonlyArray<Neighbour>
}

/** The state of the presence exchange with one neighbour. Links to `@dxos/broadcast` nodes have no such state. */
interface LinkState {
  /**
   * True once the neighbour has answered this node's request for presence (`follow`) by sending all the records that
   * the neighbour had at the time of the request.
   */
  synced: boolean
  /** How many bytes the records that this neighbour sent have added to the presence graph. */
  brought: number
}

export class Records {
  readonly graph: Graph
  readonly own: OwnRecords
  readonly audience: Audience
  /** Set only on a relay. Returns true while the relay is still waiting for other relays to say who is in the room. */
  isWarmingUp: (() => boolean) | undefined
  /**
   * The clients that subscribed to presence while this relay was still learning from other relays who is in the room.
   * Only when the relay has finished learning does it tell these clients that its list of records is complete.
   */
  private readonly early = new Set<Neighbour>()
  private following: boolean
  private readonly links = new Map<Neighbour, LinkState>()
  /** The neighbours that have subscribed to presence by sending `follow`. They are sent each new record. */
  private readonly followers = new Set<Neighbour>()
  /**
   * A cache for `outlets`, the links on which new presence records are sent. It is cleared whenever a neighbour
   * subscribes to presence or a subscriber leaves.
   */
  private knownOutlets: ReadonlyArray<Neighbour> | undefined
  /** The records that wait in each neighbour's send queue, so that none is queued twice. */
  private readonly queued = new WeakMap<Neighbour, Set<StoredRecord>>()
  /**
   * The new links that this node will announce only once the neighbour has sent its current presence records. Each maps
   * to the time at which this node gives up waiting and announces the link anyway.
   */
  private readonly held = new Map<Neighbour, number>()
  /**
   * The neighbours that are still sending this node the room's presence records, each with the time at which it began
   * to send. Until they finish, this node must keep the records of unreachable nodes, because a neighbour does not send
   * records that this node already had. Such a node may yet turn out to be reachable: on a slow link, the record that
   * shows this can take a long time to arrive.
   */
  private readonly syncing = new Map<Neighbour, number>()
  /**
   * The new presence records to pass on at the next `tick`. `ousts` is true if the record has replaced all the records
   * of another instance of the same node, as happens after a restart.
   */
  private readonly fresh: Array<{ readonly stored: StoredRecord; readonly ousts: boolean }> = []
  /**
   * On a relay, new records that only change a peer's state are held back until this time, so that several can be
   * forwarded together.
   */
  private gatherUntil = Number.NEGATIVE_INFINITY
  private isUrgent = false

  constructor(
    private readonly config: RecordsConfig,
    private readonly events: Array<BroadcastEvent>,
    private readonly host: RecordsHost
  ) {
    this.graph = new Graph(config.id, config.run, config.spectator)
    this.own = new OwnRecords(config.run, config.relay, config.stateInterval)
    this.audience = new Audience(this.own)
    this.following = config.relay
  }

  /** Whether a reachable neighbour has answered this node's request for presence with all the records that it had. */
  get synced(): boolean {
    for (const neighbour of this.links.keys()) if (this.isSynced(neighbour)) return true
    return false
  }

  /** Whether the neighbour `id` is reachable and has answered this node's request for presence with all its records. */
  isSyncedWith(id: PeerId): boolean {
    for (const neighbour of this.links.keys()) if (neighbour.id === id && this.isSynced(neighbour)) return true
    return false
  }

  get linked(): boolean {
    return this.links.size > 0
  }

  /**
   * The links on which new presence records are sent: one for each neighbour that subscribes to presence. Subscribers
   * on the same message broker channel share a single link.
   */
  get outlets(): ReadonlyArray<Neighbour> {
    this.knownOutlets ??= [...new Set(Array.from(this.followers, (neighbour) => neighbour.bus ?? neighbour))]
    return this.knownOutlets
  }

  follow(): void {
    if (this.following) return
    this.following = true
    for (const neighbour of this.links.keys()) neighbour.send(PRESENCE, { follow: true })
  }

  open(neighbour: Neighbour): void {
    for (const { id } of this.following ? [] : this.links.keys()) if (id !== neighbour.id) this.follow()
    this.links.set(neighbour, { synced: false, brought: 0 })
    if (neighbour.remote.isSpectator) {
      this.audience.add(neighbour)
      return
    }
    const kept = this.graph.tables.get(neighbour.id)
    if (kept?.run === neighbour.remote.run && !kept.reachable) this.held.set(neighbour, Number.POSITIVE_INFINITY)
    else this.own.opened(neighbour.remote)
    if (this.following) neighbour.send(PRESENCE, { follow: true })
  }

  close(neighbour: Neighbour, parting: Parting): void {
    this.syncing.delete(neighbour)
    this.early.delete(neighbour)
    if (this.followers.delete(neighbour)) this.knownOutlets = undefined
    const isUnstated = this.audience.delete(neighbour) || this.held.delete(neighbour)
    if (this.links.delete(neighbour) && !isUnstated) this.own.closed(neighbour.remote, parting)
  }

  /**
   * Whether this presence record is new to this node. A record from a superseded instance of its publisher, such as the
   * instance before a restart, is not new. The neighbour `from` is then sent a record of the current instance.
   */
  isNew(from: Neighbour, packet: Packet, now: number): boolean {
    const rank = rankOf(packet)
    const table = this.graph.tables.get(packet.origin)
    if (table?.run !== rank.run) return this.prevails(from, table, rank)
    // The neighbour `from` will assume that we still have this record. So if the record's publisher is unreachable,
    // restart the timeout after which we forget the publisher's records.
    this.graph.keep(table, now)
    return table !== this.graph.own && table.lacks(recordOf(packet).slot ?? 0, packet.first)
  }

  /** Handles a presence record whose signature has been verified. Returns whether it was stored in the graph. */
  accept(from: Neighbour, packet: Packet, now: number): boolean {
    if (!this.isNew(from, packet, now)) return false
    const { graph, config } = this
    if (packet.origin === config.id) {
      if (this.own.outbid(packet, now)) this.events.push({ _tag: "IdentityConflict" })
      return false
    }
    while (graph.bytes > config.maxPresenceBytes && graph.forgetOldest());
    const { run } = rankOf(packet)
    const old = graph.tables.get(packet.origin)
    // Even when presence is at its memory limit, accept a record that is no larger than the record that it replaces.
    // Otherwise this node could never learn that a link has closed.
    const replaced = old?.run === run ? old.bySlot.get(recordOf(packet).slot ?? 0)?.version : undefined
    const grows = replaced === undefined || packet.data.length > (replaced.dataBytes ?? 0)
    if (graph.bytes > config.maxPresenceBytes && grows && !this.evictFor(from)) {
      this.events.push(dropped("limit", `presence is at maxPresenceBytes (${config.maxPresenceBytes})`, from.id))
      return false
    }
    this.isUrgent ||= replaced === undefined || !isState(recordOf(packet))
    const { bytes } = graph
    const table = old?.run === run ? old : graph.create(packet.origin, run, now)
    this.fresh.push({
      stored: graph.put(table, packet, (from.bus ?? from).serial),
      ousts: old !== undefined && old !== table
    })
    const link = this.links.get(from)
    if (link !== undefined) link.brought += graph.bytes - bytes
    return true
  }

  /** Adds one of this node's own presence records, after it has been signed, and queues it for the neighbours. */
  originate(packet: Packet): void {
    this.isUrgent = true
    this.fresh.push({ stored: this.graph.put(this.graph.own, packet, undefined), ousts: false })
  }

  /**
   * Sends the neighbour `to` the latest presence state of the node `id`, including the states set by that node's
   * libraries. Does nothing unless the neighbour subscribes to presence.
   */
  sendStates(to: Neighbour, id: PeerId): void {
    const bySlot = this.followers.has(to) ? this.graph.tables.get(id)?.bySlot.values() : undefined
    for (const stored of bySlot ?? []) if (isState(stored.version)) this.send(to, stored)
  }

  control(from: Neighbour, { follow, offer, ask, roster }: Item, now: number): void {
    const link = this.links.get(from)
    if (link === undefined) return
    // A listen-only node (spectator) ignores a neighbour's request to subscribe to presence. Relays that run this
    // version of floodmesh never send a spectator that request.
    if (follow && !this.followers.has(from) && !this.config.spectator) {
      this.followers.add(from)
      this.knownOutlets = undefined
      this.offerAll([from])
      if (from.remote.role === "to-client" && this.isWarmingUp?.()) this.early.add(from)
      else from.send(PRESENCE, { roster: Step.offered })
    }
    if (offer !== undefined && !link.synced && !from.remote.isStranger && !this.syncing.has(from))
      this.syncing.set(from, now)
    if (offer !== undefined) this.consider(from, offer, now)
    if (ask !== undefined) this.answer(from, ask)
    if (roster === Step.offered || roster === Step.asked) from.send(PRESENCE, { roster: roster + 1 })
    link.synced ||= roster === Step.sent
    if (link.synced) this.announce(from)
  }

  tick(now: number): number {
    const { graph, syncing } = this
    for (const neighbour of syncing.keys()) if (this.isSynced(neighbour)) syncing.delete(neighbour)
    graph.keepSince = syncing.values().next().value ?? Number.POSITIVE_INFINITY
    const arrived = graph.update(now)
    for (const { id } of arrived) this.host.reached(id, now)
    // If two of our relays have lost contact with each other, each may have missed the other's latest presence records.
    // So offer both of them all the records that we have.
    const parted = this.host.partedRelays().filter((neighbour) => this.followers.has(neighbour))
    if (parted.length > 0) this.offerAll(parted)
    const isDue = this.isUrgent || now >= this.gatherUntil
    if (arrived.length > 0 || (this.fresh.length > 0 && isDue)) {
      if (this.config.relay && !this.isUrgent) this.gatherUntil = now + FRAME
      this.isUrgent = false
      this.passOn(arrived, now)
    }
    if (this.early.size > 0 && !this.isWarmingUp?.()) {
      for (const client of this.early) client.send(PRESENCE, { roster: Step.offered })
      this.early.clear()
    }
    for (const [neighbour, until] of this.held) {
      if (until <= now) this.announce(neighbour)
      else this.held.set(neighbour, Math.min(until, now + MAX_HOLD))
    }
    let deadline = this.fresh.length > 0 ? this.gatherUntil : Number.POSITIVE_INFINITY
    deadline = Math.min(deadline, this.audience.tick(now))
    if (this.early.size > 0) deadline = Math.min(deadline, now + WARM_UP_POLL)
    for (const until of this.held.values()) deadline = Math.min(deadline, until)
    return Math.min(this.graph.deadline, this.own.deadline, this.own.watchAt(now), deadline)
  }

  private isSynced(neighbour: Neighbour): boolean {
    return this.links.get(neighbour)?.synced === true && this.graph.tables.get(neighbour.id)?.reachable === true
  }

  /**
   * Called when presence records have reached their memory limit. Among the neighbours that this node neither dialled
   * nor trusts, finds the one that has added the most bytes of records. Closes the link to that neighbour if those
   * bytes exceed a sixteenth of the limit. Returns true if a link was closed and it was not the link to `from`.
   */
  private evictFor(from: Neighbour): boolean {
    const { maxPresenceBytes } = this.config
    let culprit: Neighbour | undefined
    let most = maxPresenceBytes / 16
    for (const [neighbour, { brought }] of this.links) {
      if (neighbour.remote.isStranger && brought > most) [culprit, most] = [neighbour, brought]
    }
    culprit?.cut(`presence is at maxPresenceBytes (${maxPresenceBytes}), and this link brought the most`)
    return culprit !== undefined && culprit !== from
  }

  /** Announces this node's link to the neighbour in a presence record, if that announcement was being delayed. */
  private announce(neighbour: Neighbour): void {
    if (this.held.delete(neighbour)) this.own.opened(neighbour.remote)
  }

  /**
   * Sends the new records to the neighbours that subscribe to presence. `arrived` lists the nodes that have just become
   * reachable. Their records are sent too. If those records were sent before, only their version numbers are sent, and
   * each neighbour asks for what it lacks.
   */
  private passOn(arrived: ReadonlyArray<Table>, now: number): void {
    const { followers, host } = this
    for (const table of arrived) {
      if (table.spread) this.offer(table, [...followers])
      else for (const stored of table.bySlot.values()) host.forward(stored, false, now)
      table.spread = true
    }
    for (const { stored, ousts } of this.fresh.splice(0)) {
      const { table } = stored
      if (table.spread || ousts) host.forward(stored, !ousts, now)
      // `ousts` means that the record comes from a new instance of a node, and has replaced the old instance's records.
      // Send it to any neighbour with that node's id, even one that does not subscribe to presence, so that the old
      // instance learns that it has been replaced.
      for (const neighbour of ousts ? this.links.keys() : [])
        if (neighbour.id === table.id) this.send(neighbour, stored)
      // A record is not forwarded until its publisher is reachable. By then the neighbour that sent us the record may
      // have forgotten it. Clear `from`, so that this neighbour is sent a copy too.
      if (!table.spread) stored.from = undefined
    }
  }

  /**
   * Decides between two instances of a node with the same id, such as before and after a restart. `rank` describes the
   * instance that the neighbour `from` has told us about, and `table` has the records of the instance that we know.
   * Returns true if `rank` wins. If `rank` loses, `from` is sent a record of the winner, so that the losing instance
   * eventually learns that it has lost.
   */
  private prevails(from: Neighbour, table: Table | undefined, rank: Rank): boolean {
    if (table === undefined || outranks(rank, table === this.graph.own ? this.own : table)) return true
    if (table.top !== undefined && outranks(table, rank)) this.send(from, table.top)
    return false
  }

  private offerAll(to: ReadonlyArray<Neighbour>): void {
    for (const table of this.graph.tables.values()) if (table.reachable) this.offer(table, to)
  }

  private offer(table: Table, to: ReadonlyArray<Neighbour>): void {
    const bySlot = to.length > 0 ? [...table.bySlot] : []
    for (let first = 0; first < bySlot.length; first += MAX_LISTED) {
      const page = bySlot.slice(first, first + MAX_LISTED)
      const offer = {
        origin: fromHex(table.id),
        run: fromHex(table.run),
        epoch: table.epoch || undefined,
        slots: page.map(([slot]) => slot),
        versions: page.map(([, { version }]) => version.number)
      }
      for (const neighbour of to) neighbour.send(PRESENCE, { offer })
    }
  }

  /** Handles a neighbour's list of the presence records that it has, by asking for those that this node lacks. */
  private consider(
    from: Neighbour,
    { origin, run = EMPTY, epoch = 0, slots = [], versions = [] }: Offer,
    now: number
  ): void {
    if (origin?.length !== 32 || run.length !== 8) return
    const table = this.graph.tables.get(toPeerId(origin))
    const rank = { epoch, run: toHex(run) }
    let lacking = slots
    if (table?.run === rank.run) {
      this.graph.keep(table, now)
      lacking = slots.filter((slot, i) => table !== this.graph.own && table.lacks(slot, versions[i] ?? 0))
    } else if (!this.prevails(from, table, rank)) return
    if (lacking.length > 0) from.send(PRESENCE, { ask: { origin: Uint8Array.from(origin), slots: lacking } })
  }

  private answer(from: Neighbour, { origin, slots = [] }: Ask): void {
    const table = origin?.length === 32 ? this.graph.tables.get(toPeerId(origin)) : undefined
    for (const slot of slots) {
      const stored = table?.bySlot.get(slot)
      if (stored !== undefined) this.send(from, stored)
    }
  }

  /** Queues a presence record for one link. If the record changes while it waits, only its latest version is sent. */
  send(neighbour: Neighbour, stored: StoredRecord): void {
    if (neighbour.id === stored.table.id && neighbour.remote.run === stored.table.run) return
    let queued = this.queued.get(neighbour)
    if (queued?.has(stored)) return
    if (queued === undefined) {
      queued = new Set()
      this.queued.set(neighbour, queued)
    }
    queued.add(stored)
    neighbour.send(PRESENCE, () => {
      queued.delete(stored)
      return { envelope: { packet: stored.version.bytes, signature: stored.version.signature } }
    })
  }
}
