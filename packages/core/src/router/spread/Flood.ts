/** Passes packets on. It asks `choose` in `Choice.ts` about each link, and does what that says. */
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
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

/** A link on which this many bytes of one of the node's own streams are waiting takes no more of that stream. */
const FULL_BACKLOG = 2 ** 20
/** A link whose oldest waiting packet is younger than this, in milliseconds, is only behind by a burst. */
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

/** The facts about one packet and the link `to`. Each is worked out only if `choose` reads it, as some cost a search. */
class Candidate implements Facts {
  to!: Neighbour
  isSource = false

  constructor(
    private readonly parts: Parts,
    readonly cargo: Cargo,
    private readonly packet: Packet,
    private readonly entry: Entry | undefined,
    private readonly from: Neighbour | undefined,
    /** Whether a neighbour's request not to be sent this publisher's or stream's packets applies to this packet. */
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
  /** The entries that were queued in this turn, each with its decoded packet. */
  private readonly queued: Array<{ readonly entry: Entry; readonly packet: Packet }> = []
  /**
   * This turn's queued entries by `packetId`. It is filled only when a duplicate comes, since making the ids costs
   * time.
   */
  private readonly fresh = new Map<string, Entry>()

  constructor(private readonly parts: Parts) {}

  /** The links to the next node on the way to `peer`. Nothing if the graph shows no path, or one back to `from`. */
  routeTo(peer: PeerId, from: Neighbour | undefined): ReadonlyArray<Neighbour> | undefined {
    const { neighbours, records } = this.parts
    const hop = neighbours.to(peer) ? peer : records.graph.nextHop(peer)?.id
    return hop === undefined || hop === from?.id ? undefined : neighbours.to(hop)
  }

  /**
   * Queues a packet of messages on the links that are to get it, and puts it in the store. `route` holds the links of
   * the one path that a direct packet takes, if the graph shows one.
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
    // A packet that was flooded on a bus has reached all its members already.
    const sourceBus = route ? undefined : from?.bus
    let buses: Array<Neighbour | undefined> | undefined
    // Looking at every link for each fetched packet would make catching up slow on a relay with many clients.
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
    // A packet of this node's own enters the store only when a neighbour has confirmed it.
    if (Number.isFinite(entry.delayed)) store.add(entry, now)
  }

  /**
   * Queues a presence record for the neighbours that subscribe to presence. `isChange`: they have an earlier version.
   */
  forwardRecord(record: StoredRecord, isChange: boolean, now: number): void {
    const { records, paths, sparing } = this.parts
    const link = new Candidate(this.parts, "record", record.packet, undefined, paths.linkOf(record.from), isChange)
    for (const to of records.outlets) {
      link.to = to
      link.isSource = to.serial === record.from
      const choice = choose(link)
      if (choice === "send") records.send(to, record)
      else if (choice === "hold") sparing.hold(record.packet, now, to, now)
    }
  }

  /**
   * Whether more of one of this node's own streams may leave the outbox. One link with room is enough, so that a slow
   * neighbour holds up nobody. But a link that is only behind by a burst is waited for, or the store would have to drop
   * packets that it is about to take.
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

  /** A neighbour sent a second copy of a packet. If the first came in this turn, it is not sent to that neighbour. */
  repeated(packet: Packet, from: Neighbour): void {
    for (const queued of this.queued.splice(0)) this.fresh.set(packetId(queued.packet), queued.entry)
    this.fresh.get(packetId(packet))?.addSource(from.serial)
  }

  endTurn(): void {
    this.queued.length = 0
    if (this.fresh.size > 0) this.fresh.clear()
  }
}
