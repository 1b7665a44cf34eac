/**
 * Forwards packets to neighbours. The function `choose` in `Choice.ts` decides what to do on each link, and this file
 * carries out the decision.
 */
import type { PeerId } from "../../wire/Bytes.js"
import { decodeTrusted, type Packet } from "../../wire/Packet.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Entry, Store } from "../queue/Store.js"
import type { Records } from "../records/Records.js"
import type { StoredRecord } from "../records/Table.js"
import { Kept } from "../repair/Kept.js"
import { packetId } from "../seen/Form.js"
import { type Bulk, isBulk } from "./Bulk.js"
import { type Cargo, choose, type Facts } from "./Choice.js"
import type { RelayPaths } from "./RelayPaths.js"
import type { Sparing } from "./Sparing.js"
import type { Tree } from "./Tree.js"

/** When this many bytes of a stream that this node publishes are queued on a link, the link is full for that stream. */
const FULL_BACKLOG = 2 ** 20
/**
 * A link whose oldest queued packet has waited for fewer milliseconds than this is not considered slow. It is only
 * working through a burst.
 */
const KEEPING_UP = 5000

interface Parts {
  readonly neighbours: Neighbours
  readonly store: Store
  readonly records: Records
  readonly tree: Tree
  readonly sparing: Sparing
  readonly bulk: Bulk
  readonly paths: RelayPaths
}

/**
 * The inputs to the decision whether to send one packet on the link `to`. Most are getters, so that they are computed
 * only if the decision needs them: some require a search.
 */
class Candidate implements Facts {
  to!: Neighbour
  isSource = false

  constructor(
    private readonly parts: Parts,
    readonly cargo: Cargo,
    private readonly packet: Packet,
    private readonly entry: Entry | undefined,
    private readonly from: Neighbour | undefined,
    /**
     * Whether this packet may be withheld from a neighbour that has asked not to be sent the packets of its publisher
     * or stream.
     */
    private readonly isDeclinable: boolean
  ) {}

  get isListener(): boolean {
    return this.parts.records.graph.isSpectator
  }

  get isDeadEnd(): boolean {
    return this.packet.to !== undefined && this.to.remote.isSpectator
  }

  get isStandby(): boolean {
    return this.to.standby
  }

  get isLegacy(): boolean {
    return this.to.remote.role === "legacy"
  }

  get isOnBus(): boolean {
    return this.to.bus !== undefined
  }

  get isWithdrawal(): boolean {
    return this.packet.fields.withdrawn === true
  }

  get readsWithdrawals(): boolean {
    return this.to.remote.supports.refusals
  }

  get isRelay(): boolean {
    return this.to.remote.isRelay
  }

  get relayCarries(): boolean {
    return this.parts.paths.carries(this.to, this.from)
  }

  get isBulk(): boolean {
    return this.entry !== undefined && isBulk(this.entry, this.to)
  }

  get isPaused(): boolean {
    return this.parts.bulk.isPaused(this.to)
  }

  get hasDeclined(): boolean {
    const { parts, entry, to } = this
    if (!this.isDeclinable) return false
    return entry instanceof Kept ? parts.tree.isMuted(entry.track, to) : parts.sparing.isSpared(this.packet, to)
  }
}

export class Flood {
  /**
   * The packets that were queued on links in the current pass of the main loop. Each is held both as its store entry
   * and in decoded form.
   */
  private readonly queued: Array<{ readonly entry: Entry; readonly packet: Packet }> = []
  /**
   * The packets that were queued on links in the current pass of the main loop, by packet id. They are moved here from
   * `queued` only when a duplicate arrives and has to be looked up, because building the ids is slow.
   */
  private readonly fresh = new Map<string, Entry>()

  constructor(private readonly parts: Parts) {}

  /**
   * Returns the links to the neighbour that is the next hop on the way to `peer`. Returns nothing if no path is known,
   * or if the next hop is `from`, the neighbour that sent the packet.
   */
  routeTo(peer: PeerId, from: Neighbour | undefined): ReadonlyArray<Neighbour> | undefined {
    const { neighbours, records } = this.parts
    const hop = neighbours.to(peer) ? peer : records.graph.nextHop(peer)?.id
    return hop === undefined || hop === from?.id ? undefined : neighbours.to(hop)
  }

  /**
   * Queues a packet of messages on the links that should get it, and puts it in the store. If the packet is addressed
   * to one peer and a path to that peer is known, `route` holds the links to the next hop.
   */
  forward(
    cargo: Cargo,
    entry: Entry,
    packet: Packet,
    from: Neighbour | undefined,
    now: number,
    route?: ReadonlyArray<Neighbour>
  ): void {
    const { neighbours, store, tree, sparing } = this.parts
    const link = new Candidate(this.parts, cargo, packet, entry, from, entry.ttl === undefined)
    // A packet that was broadcast on a message broker's channel has already reached every node on that channel.
    const sourceBus = route ? undefined : from?.bus
    let buses: Array<Neighbour | undefined> | undefined
    // A packet that this node fetched in catch-up is forwarded only to `@dxos/broadcast` neighbours, so loop over only
    // those. Looping over all links would slow catch-up on a relay with many clients.
    for (const to of route ?? (cargo === "fetched" ? neighbours.legacy : neighbours.all)) {
      link.to = to
      link.isSource = to.id === from?.id || to.id === packet.origin || (sourceBus !== undefined && to.bus === sourceBus)
      const choice = choose(link)
      if (choice === "send") to.send(entry.lane, entry)
      else if (choice === "announce" && entry instanceof Kept) tree.withhold(entry, to, now)
      else if (choice === "hold") sparing.hold(packet, entry.born, to, now)
      else if (choice === "send-to-bus") {
        buses ??= []
        if (!buses.includes(to.bus) && buses.push(to.bus)) to.bus?.send(entry.lane, entry)
      }
    }
    if (entry.queued === 0 && !entry.kept) return
    if (cargo !== "fetched") this.queued.push({ entry, packet })
    // `delayed` is infinite while a packet that this node published waits for its first acknowledgement. Such a packet
    // is added to the store later, when a neighbour confirms it.
    if (Number.isFinite(entry.delayed)) store.add(entry, now)
  }

  /**
   * Queues a presence update for the neighbours that subscribe to presence. `isChange` says that the update replaces an
   * earlier version, which those neighbours already have.
   */
  forwardRecord(record: StoredRecord, isChange: boolean, now: number): void {
    const { records, paths, sparing } = this.parts
    // Return before decoding the record if the only link that could take it is the one on which it arrived. That is the
    // case on a member with one link.
    if (records.outlets.every(({ serial }) => serial === record.from)) return
    const packet = decodeTrusted(record.version)
    const link = new Candidate(this.parts, "record", packet, undefined, paths.linkOf(record.from), isChange)
    for (const to of records.outlets) {
      link.to = to
      link.isSource = to.serial === record.from
      const choice = choose(link)
      if (choice === "send") records.send(to, record)
      else if (choice === "hold") sparing.hold(packet, now, to, now)
    }
  }

  /**
   * Whether this node may send more packets of a stream that it publishes. Normally it may if at least one link has
   * room in its queue, so that a slow neighbour does not hold up the others. But it may not while any link is working
   * through a burst: the link has a large backlog of this node's packets, but has not had it for long. More packets
   * would then make the store evict packets that this link is about to send.
   */
  hasRoom(lane: string, to: PeerId | undefined, now: number): boolean {
    const share = this.parts.store.maxBytes / 4
    let room = false
    for (const neighbour of (to && this.routeTo(to, undefined)) ?? this.parts.neighbours.all) {
      if (neighbour.standby) continue
      const { lanes } = to ? neighbour : (neighbour.bus ?? neighbour)
      const backlog = lanes.backlog(lane)
      if (lanes.ownBytes < share || backlog === undefined) room ||= (backlog?.bytes ?? 0) < FULL_BACKLOG
      else if (now - backlog.since < KEEPING_UP) return false
    }
    return room
  }

  /**
   * Notes that a neighbour sent a duplicate of a packet. If the first copy was queued in the current pass of the main
   * loop, it will not be sent to that neighbour, which clearly has it.
   */
  repeated(packet: Packet, from: Neighbour): void {
    for (const queued of this.queued.splice(0)) this.fresh.set(packetId(queued.packet), queued.entry)
    this.fresh.get(packetId(packet))?.addSource(from.serial)
  }

  endTurn(): void {
    this.queued.length = 0
    if (this.fresh.size > 0) this.fresh.clear()
  }
}
