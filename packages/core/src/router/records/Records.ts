/**
 * How presence records travel.
 *
 * A node that needs the records says `follow` on each link, which makes it a follower. A node with one neighbour and no
 * use for presence does not, and costs its relay almost nothing. A follower is offered the versions of the records of
 * every reachable node, asks for what it lacks, and from then on is sent each new record. Unreachable nodes are not
 * offered, so their records die out. When such a node becomes reachable again, its records are offered anew, since a
 * follower may have forgotten them.
 *
 * The records that are kept of an unreachable node are stale: a new link to it would make peers reachable that have
 * left since. So this node announces such a link, by a record of its own, only after the neighbour has sent its current
 * records and the new ones among them have been passed on.
 *
 * A relay that has just opened a room does not yet know who is on the other relays. It sends a client what it has, but
 * says that this was all only once it does know, or the client would take the room for empty.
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
 * The values of `Item.roster`, which end the three steps that answer a `follow`: all offers are sent, the follower has
 * sent all its asks for them, and all the records that it asked for are sent.
 */
const Step = { offered: 1, asked: 2, sent: 3 } as const

/**
 * The longest, in milliseconds, that this node delays announcing a link while it waits for the neighbour's current
 * records. It is well short of `KEEP_LOST` in `Graph.ts`.
 */
const MAX_HOLD = 5000

/**
 * Milliseconds, about one display frame. A relay forwards changes of state no more often, so that several share a
 * write.
 */
const FRAME = 16

/** Milliseconds between two looks at `isWarmingUp` while a client waits, since not all that it depends on causes a turn. */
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
  /** Hears of each node that has become reachable. */
  readonly reached: (id: PeerId, now: number) => void
  /**
   * Passes a record on to the neighbours that subscribe to presence. `isChange`: they have an earlier version of it.
   */
  readonly forward: (stored: StoredRecord, isChange: boolean, now: number) => void
  /** The links to relays that have lost their path to another of this member's relays since the last call. */
  readonly partedRelays: () => ReadonlyArray<Neighbour>
}

/** What this node knows of one native neighbour's part in presence. */
interface LinkState {
  /** The neighbour has answered this node's request for presence (`follow`) with all the records that it had then. */
  synced: boolean
  /** How many bytes the records that this neighbour sent have added to the presence graph. */
  brought: number
}

export class Records {
  readonly graph: Graph
  readonly own: OwnRecords
  readonly audience: Audience
  /** A relay sets this. It says whether other relays have yet to tell this one who is in the room. */
  isWarmingUp: (() => boolean) | undefined
  /** The clients that are not told that all offers are sent until `isWarmingUp` is over. */
  private readonly early = new Set<Neighbour>()
  private following: boolean
  private readonly links = new Map<Neighbour, LinkState>()
  /** The neighbours that have subscribed to presence by sending `follow`. They are sent each new record. */
  private readonly followers = new Set<Neighbour>()
  /**
   * The cached value of `outlets`. It is cleared whenever a neighbour subscribes to presence or a subscriber leaves.
   */
  private knownOutlets: ReadonlyArray<Neighbour> | undefined
  /** The records that wait in each neighbour's send queue, so that none is queued twice. */
  private readonly queued = new WeakMap<Neighbour, Set<StoredRecord>>()
  /**
   * The links that this node does not announce until the neighbour has sent its current records, each with the time at
   * which it stops waiting.
   */
  private readonly held = new Map<Neighbour, number>()
  /**
   * The neighbours that are still sending us the room's records, each with the time at which it began. Unreachable
   * nodes' records must not expire meanwhile: the neighbour assumes that we keep what we did not ask for, and on a slow
   * link the record that makes them reachable comes much later.
   */
  private readonly syncing = new Map<Neighbour, number>()
  /**
   * The new records to pass on at the next `tick`. `ousts` is set if the record has replaced the table of another run
   * of the same node, as after a restart.
   */
  private readonly fresh: Array<{ readonly table: Table; readonly stored: StoredRecord; readonly ousts: boolean }> = []
  /** Until this time a relay delays new records that only change a peer's state, so as to send several together. */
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

  /** Like `synced`, for one neighbour. */
  isSyncedWith(id: PeerId): boolean {
    for (const neighbour of this.links.keys()) if (neighbour.id === id && this.isSynced(neighbour)) return true
    return false
  }

  get linked(): boolean {
    return this.links.size > 0
  }

  /**
   * The links on which new records go out: that of each neighbour that subscribes to presence, or a single one for all
   * subscribers on a broker's channel.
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
   * Whether this node lacks the record. If it is from a run of its node that another has superseded, it is not new, and
   * the sender is sent a record of the winning run.
   */
  isNew(from: Neighbour, packet: Packet, now: number): boolean {
    const rank = rankOf(packet)
    const table = this.graph.tables.get(packet.origin)
    if (table?.run !== rank.run) return this.prevails(from, table, rank)
    // The sender now assumes that this node holds the record, so an unreachable table is kept for longer.
    this.graph.keep(table, now)
    return table !== this.graph.own && table.lacks(recordOf(packet).slot ?? 0, packet.first)
  }

  /** Takes a verified record, and returns whether it has gone into the graph. */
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
    // At the limit a record may still replace one that is no smaller, or no link could be seen to close.
    const replaced = old?.run === run ? old.bySlot.get(recordOf(packet).slot ?? 0)?.packet.data.length : undefined
    if (graph.bytes > config.maxPresenceBytes && packet.data.length > (replaced ?? -1) && !this.evictFor(from)) {
      this.events.push(dropped("limit", `presence is at maxPresenceBytes (${config.maxPresenceBytes})`, from.id))
      return false
    }
    this.isUrgent ||= replaced === undefined || !isState(recordOf(packet))
    const { bytes } = graph
    const table = old?.run === run ? old : graph.create(packet.origin, run, now)
    this.fresh.push({
      table,
      stored: graph.put(table, packet, (from.bus ?? from).serial),
      ousts: old !== undefined && old !== table
    })
    const link = this.links.get(from)
    if (link !== undefined) link.brought += graph.bytes - bytes
    return true
  }

  /** Adds one of this node's own records, once the driver has signed it, and queues it to be passed on. */
  originate(packet: Packet): void {
    const table = this.graph.own
    this.isUrgent = true
    this.fresh.push({ table, stored: this.graph.put(table, packet, undefined), ousts: false })
  }

  /** Sends a neighbour the latest state of the node `id` and of its ports, if the neighbour subscribes to presence. */
  sendStates(to: Neighbour, id: PeerId): void {
    const bySlot = this.followers.has(to) ? this.graph.tables.get(id)?.bySlot.values() : undefined
    for (const stored of bySlot ?? []) if (isState(recordOf(stored.packet))) this.send(to, stored)
  }

  control(from: Neighbour, { follow, offer, ask, roster }: Item, now: number): void {
    const link = this.links.get(from)
    if (link === undefined) return
    // A relay of this release does not ask a spectator for records.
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
    // A relay that has lost its path to our other relays may have missed their last records, so offer it all again.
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
   * Called when presence is full. Closes the link of the untrusted, undialled neighbour that added the most, if that is
   * over a sixteenth of the limit. Returns true if it closed one other than `from`.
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

  /** Issues this node's record of its link to the neighbour, if that was being delayed. */
  private announce(neighbour: Neighbour): void {
    if (this.held.delete(neighbour)) this.own.opened(neighbour.remote)
  }

  /**
   * Sends the new records to the neighbours that subscribe to presence. The records of nodes that have just become
   * reachable (`arrived`) are sent too, or only offered if they were sent before.
   */
  private passOn(arrived: ReadonlyArray<Table>, now: number): void {
    const { followers, host } = this
    for (const table of arrived) {
      if (table.spread) this.offer(table, [...followers])
      else for (const stored of table.bySlot.values()) host.forward(stored, false, now)
      table.spread = true
    }
    for (const { table, stored, ousts } of this.fresh.splice(0)) {
      if (table.spread || ousts) host.forward(stored, !ousts, now)
      // A neighbour whose id another run has just taken over must hear of that, even if it does not subscribe to
      // presence.
      for (const neighbour of ousts ? this.links.keys() : [])
        if (neighbour.id === table.id) this.send(neighbour, stored)
      // The record waits until its table is reachable. Its sender may have forgotten it by then, so it gets a copy too.
      if (!table.spread) stored.from = undefined
    }
  }

  /**
   * Whether the run `rank` outranks the run whose `table` this node has for the same id. If it is outranked, the
   * neighbour is sent a record of the winner, which in the end reaches the losing run itself.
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
        versions: page.map(([, { packet }]) => packet.first)
      }
      for (const neighbour of to) neighbour.send(PRESENCE, { offer })
    }
  }

  /** Answers an offer by asking for the records in it that this node lacks. */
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

  /** Queues a record for one link. If it changes before the link is ready, only the latest version is sent. */
  send(neighbour: Neighbour, stored: StoredRecord): void {
    if (neighbour.id === stored.packet.origin && neighbour.remote.run === rankOf(stored.packet).run) return
    let queued = this.queued.get(neighbour)
    if (queued?.has(stored)) return
    if (queued === undefined) {
      queued = new Set()
      this.queued.set(neighbour, queued)
    }
    queued.add(stored)
    neighbour.send(PRESENCE, () => {
      queued.delete(stored)
      return { envelope: { packet: stored.packet.bytes, signature: stored.packet.signature } }
    })
  }
}
