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
 */

import { EMPTY, fromHex, type PeerId, toHex, toPeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import { type Ask, type Item, MAX_LISTED, type Offer } from "../../wire/Proto.js"
import { type BroadcastEvent, dropped } from "../Events.js"
import { PRESENCE } from "../Lane.js"
import type { Neighbour } from "../Neighbour.js"
import { Bridge } from "./Bridge.js"
import { Graph } from "./Graph.js"
import { OwnRecords, type Parting } from "./OwnRecords.js"
import { type Cell, isState, outranks, type Rank, rankOf, recordOf, type Table } from "./Table.js"

/**
 * The values of `Item.roster`, which end the three steps that answer a `follow`: all offers are sent, the follower has
 * sent all its asks for them, and all the records that it asked for are sent.
 */
const Step = { offered: 1, asked: 2, sent: 3 } as const

/** The longest that this node holds back its record of a link. It is well short of `KEEP_LOST` in `Graph.ts`. */
const MAX_HOLD = 5000

/** A relay passes on changes of state at most once in a display frame, so that several members' share a write. */
const FRAME = 16

export interface RecordsConfig {
  readonly id: PeerId
  readonly run: string
  readonly relay: boolean
  readonly stateInterval: number
  readonly maxPresenceBytes: number
}

export interface RecordsHost {
  /** Hears of each node that has become reachable. */
  readonly reached: (id: PeerId, now: number) => void
  /** Whether a change of state is to be held back from a neighbour that gets it another way. */
  readonly holds: (packet: Packet, to: Neighbour, now: number) => boolean
}

/** What this node knows of one native neighbour's part in presence. */
interface Partner {
  /** It has answered this node's `follow` with all the records that it had then. */
  synced: boolean
  /** By how many bytes its records have grown the graph. */
  brought: number
}

export class Records {
  readonly graph: Graph
  readonly own: OwnRecords
  readonly bridge: Bridge
  private following: boolean
  private readonly partners = new Map<Neighbour, Partner>()
  /** The neighbours that have said `follow`, and so are sent each new record; and the same with each bus once. */
  private readonly followers = new Set<Neighbour>()
  private outlets: ReadonlyArray<Neighbour> | undefined
  /** The cells that wait in each neighbour's queue, so that none is queued twice. */
  private readonly queued = new WeakMap<Neighbour, Set<Cell>>()
  /** The links of which this node has yet to issue a record, each with the time at which it does so regardless. */
  private readonly held = new Map<Neighbour, number>()
  /**
   * The neighbours whose answer to `follow` is under way, each with the time of its first offer. They take it that this
   * node keeps what it did not ask for, and on a slow link the record that makes all that reachable comes long after.
   */
  private readonly syncing = new Map<Neighbour, number>()
  /** The records to pass on at the next `tick`. One `ousts` if its run has replaced another run of the same node. */
  private readonly fresh: Array<{ readonly table: Table; readonly cell: Cell; readonly ousts: boolean }> = []
  /** Until then, a relay keeps `fresh` back if it holds only changes of state. */
  private gatherUntil = Number.NEGATIVE_INFINITY
  private isUrgent = false

  constructor(
    private readonly config: RecordsConfig,
    private readonly events: Array<BroadcastEvent>,
    private readonly host: RecordsHost
  ) {
    this.graph = new Graph(config.id, config.run)
    this.bridge = new Bridge(this.graph)
    this.own = new OwnRecords(config.run, config.relay, config.stateInterval)
    this.following = config.relay
  }

  /** Whether a reachable neighbour has answered this node's `follow` with all the records that it had. */
  get synced(): boolean {
    for (const neighbour of this.partners.keys()) if (this.isSynced(neighbour)) return true
    return false
  }

  get linked(): boolean {
    return this.partners.size > 0
  }

  follow(): void {
    if (this.following) return
    this.following = true
    for (const neighbour of this.partners.keys()) neighbour.send(PRESENCE, { follow: true })
  }

  open(neighbour: Neighbour): void {
    for (const { id } of this.following ? [] : this.partners.keys()) if (id !== neighbour.id) this.follow()
    this.partners.set(neighbour, { synced: false, brought: 0 })
    if (neighbour.remote.relay && !this.config.relay) this.bridge.open(neighbour)
    const kept = this.graph.tables.get(neighbour.id)
    if (kept?.run === neighbour.remote.run && !kept.reachable) this.held.set(neighbour, Number.POSITIVE_INFINITY)
    else this.own.opened(neighbour.remote)
    if (this.following) neighbour.send(PRESENCE, { follow: true })
  }

  close(neighbour: Neighbour, parting: Parting): void {
    this.bridge.close(neighbour)
    this.syncing.delete(neighbour)
    if (this.followers.delete(neighbour)) this.outlets = undefined
    if (this.partners.delete(neighbour) && !this.held.delete(neighbour)) this.own.closed(neighbour.remote, parting)
  }

  /** Whether a record is news here. A neighbour that sends one of an outranked run is sent one of the winning run. */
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
    const replaced = old?.run === run ? old.cells.get(recordOf(packet).slot ?? 0)?.packet.data.length : undefined
    if (graph.bytes > config.maxPresenceBytes && packet.data.length > (replaced ?? -1) && !this.evictFor(from)) {
      this.events.push(dropped("limit", `presence is at maxPresenceBytes (${config.maxPresenceBytes})`, from.id))
      return false
    }
    this.isUrgent ||= replaced === undefined || !isState(recordOf(packet))
    const { bytes } = graph
    const table = old?.run === run ? old : graph.create(packet.origin, run, now)
    this.fresh.push({
      table,
      cell: graph.put(table, packet, (from.bus ?? from).serial),
      ousts: old !== undefined && old !== table
    })
    const partner = this.partners.get(from)
    if (partner !== undefined) partner.brought += graph.bytes - bytes
    return true
  }

  /** Takes one of `own.drafts`, signed. */
  originate(packet: Packet): void {
    const table = this.graph.own
    this.isUrgent = true
    this.fresh.push({ table, cell: this.graph.put(table, packet, undefined), ousts: false })
  }

  /** Sends a follower the latest state of a node, and that of each of its ports. */
  sendStates(to: Neighbour, id: PeerId): void {
    const cells = this.followers.has(to) ? this.graph.tables.get(id)?.cells.values() : undefined
    for (const cell of cells ?? []) if (isState(recordOf(cell.packet))) this.send(to, cell)
  }

  control(from: Neighbour, { follow, offer, ask, roster }: Item, now: number): void {
    const partner = this.partners.get(from)
    if (partner === undefined) return
    if (follow && !this.followers.has(from)) {
      this.followers.add(from)
      this.outlets = undefined
      this.offerAll([from])
      from.send(PRESENCE, { roster: Step.offered })
    }
    if (offer !== undefined && !partner.synced && !from.stranger && !this.syncing.has(from)) this.syncing.set(from, now)
    if (offer !== undefined) this.consider(from, offer, now)
    if (ask !== undefined) this.answer(from, ask)
    if (roster === Step.offered || roster === Step.asked) from.send(PRESENCE, { roster: roster + 1 })
    partner.synced ||= roster === Step.sent
    if (partner.synced) this.announce(from)
  }

  tick(now: number): number {
    const { graph, syncing } = this
    for (const neighbour of syncing.keys()) if (this.isSynced(neighbour)) syncing.delete(neighbour)
    graph.keepSince = syncing.values().next().value ?? Number.POSITIVE_INFINITY
    const arrived = graph.update(now)
    for (const { id } of arrived) this.host.reached(id, now)
    // These neighbours may have missed the records that were last on their way between the relays.
    const parted = this.bridge.update().filter((neighbour) => this.followers.has(neighbour))
    if (parted.length > 0) this.offerAll(parted)
    const isDue = this.isUrgent || now >= this.gatherUntil
    if (arrived.length > 0 || (this.fresh.length > 0 && isDue)) {
      if (this.config.relay && !this.isUrgent) this.gatherUntil = now + FRAME
      this.isUrgent = false
      this.passOn(arrived, now)
    }
    for (const [neighbour, until] of this.held) {
      if (until <= now) this.announce(neighbour)
      else this.held.set(neighbour, Math.min(until, now + MAX_HOLD))
    }
    let deadline = this.fresh.length > 0 ? this.gatherUntil : Number.POSITIVE_INFINITY
    for (const until of this.held.values()) deadline = Math.min(deadline, until)
    return Math.min(this.graph.deadline, this.own.deadline, deadline)
  }

  private isSynced(neighbour: Neighbour): boolean {
    return this.partners.get(neighbour)?.synced === true && this.graph.tables.get(neighbour.id)?.reachable === true
  }

  /** Cuts the stranger that has filled a large part of the graph, and returns whether that makes room for `from`. */
  private evictFor(from: Neighbour): boolean {
    const { maxPresenceBytes } = this.config
    let culprit: Neighbour | undefined
    let most = maxPresenceBytes / 16
    for (const [neighbour, { brought }] of this.partners) {
      if (neighbour.stranger && brought > most) [culprit, most] = [neighbour, brought]
    }
    culprit?.cut(`presence is at maxPresenceBytes (${maxPresenceBytes}), and this link brought the most`)
    return culprit !== undefined && culprit !== from
  }

  /** Stops holding back this node's record of its link to the neighbour. */
  private announce(neighbour: Neighbour): void {
    if (this.held.delete(neighbour)) this.own.opened(neighbour.remote)
  }

  /** Sends followers the `fresh` records, and sends or offers those of the tables that have just become reachable. */
  private passOn(arrived: ReadonlyArray<Table>, now: number): void {
    const { followers } = this
    this.outlets ??= [...new Set(Array.from(followers, (neighbour) => neighbour.bus ?? neighbour))]
    const { outlets } = this
    const spread = (cell: Cell, isChange = false): void => {
      const from = this.bridge.linkOf(cell.from)
      for (const neighbour of outlets) {
        if (neighbour.serial === cell.from || this.bridge.spares(from, neighbour)) continue
        if (!(isChange && this.host.holds(cell.packet, neighbour, now))) this.send(neighbour, cell)
      }
    }
    for (const table of arrived) {
      if (table.spread) this.offer(table, [...followers])
      else for (const cell of table.cells.values()) spread(cell)
      table.spread = true
    }
    for (const { table, cell, ousts } of this.fresh.splice(0)) {
      if (table.spread || ousts) spread(cell, !ousts)
      // A neighbour whose run was just replaced by another with its id must hear of that, even if it is no follower.
      for (const neighbour of ousts ? this.partners.keys() : [])
        if (neighbour.id === table.id) this.send(neighbour, cell)
      // The record waits until its table is reachable. Its sender may have forgotten it by then, so it gets a copy too.
      if (!table.spread) cell.from = undefined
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
    const cells = to.length > 0 ? [...table.cells] : []
    for (let first = 0; first < cells.length; first += MAX_LISTED) {
      const page = cells.slice(first, first + MAX_LISTED)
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
      const cell = table?.cells.get(slot)
      if (cell !== undefined) this.send(from, cell)
    }
  }

  private send(neighbour: Neighbour, cell: Cell): void {
    if (neighbour.id === cell.packet.origin && neighbour.remote.run === rankOf(cell.packet).run) return
    let queued = this.queued.get(neighbour)
    if (queued?.has(cell)) return
    if (queued === undefined) {
      queued = new Set()
      this.queued.set(neighbour, queued)
    }
    queued.add(cell)
    neighbour.send(PRESENCE, () => {
      queued.delete(cell)
      return { envelope: { packet: cell.packet.bytes, signature: cell.packet.signature } }
    })
  }
}
