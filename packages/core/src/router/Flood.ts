/** Chooses the links on which a live packet leaves. */
import type { PeerId } from "../wire/Bytes.js"
import type { Packet } from "../wire/Packet.js"
import type { Bulk } from "./Bulk.js"
import { packetId } from "./Form.js"
import { OWN } from "./Lane.js"
import type { Neighbour } from "./Neighbour.js"
import type { Neighbours } from "./Neighbours.js"
import type { Records } from "./records/Records.js"
import { Kept } from "./repair/Kept.js"
import type { Tree } from "./repair/Tree.js"
import type { Sparing } from "./Sparing.js"
import type { Entry, Store } from "./Store.js"

/** A link with this much of one of the node's own streams waiting takes no more of it. */
const FULL_BACKLOG = 2 ** 20
/** A link whose oldest waiting packet is younger than this is only behind by a burst, and is worth waiting for. */
const KEEPING_UP = 5000

export class Flood {
  /** The entries that were queued in this turn. They are indexed by `packetId` only once a second copy has come. */
  private readonly queued: Array<Entry> = []
  private readonly fresh = new Map<string, Entry>()

  constructor(
    private readonly neighbours: Neighbours,
    private readonly store: Store,
    private readonly records: Records,
    private readonly tree: Tree,
    private readonly sparing: Sparing,
    private readonly bulk: Bulk
  ) {}

  /**
   * Queues a packet for every neighbour but its origin and the one that brought it, and puts it in the store. A direct
   * packet takes one path if the graph shows one. The members of a bus share one copy, or none if it came from the bus.
   */
  forward(entry: Entry, packet: Packet, from: Neighbour | undefined, now: number): void {
    const route = packet.to && this.routeTo(packet.to, from)
    const buses = [from?.bus]
    for (const neighbour of route ?? this.neighbours.all) {
      const { bus } = neighbour
      if (neighbour.standby || neighbour.id === from?.id || neighbour.id === packet.origin) continue
      if (bus === undefined || route) {
        const spared = !route && this.records.bridge.spares(from, neighbour)
        if (entry instanceof Kept && this.bulk.spares(entry, neighbour)) {
          if (entry.lane !== OWN) this.tree.withhold(entry, neighbour, now)
        } else if (entry instanceof Kept && (spared || this.tree.isMuted(entry.track, neighbour))) {
          this.tree.withhold(entry, neighbour, now)
        } else if (!spared && !(entry.ttl === undefined && this.sparing.holds(packet, entry.born, neighbour, now))) {
          neighbour.send(entry.lane, entry)
        }
      } else if (!buses.includes(bus)) {
        buses.push(bus)
        bus.send(entry.lane, entry)
      }
    }
    if (entry.queued === 0 && !entry.kept) return
    this.queued.push(entry)
    // One that waits for its confirmation is not in the store yet.
    if (Number.isFinite(entry.delayed)) this.store.add(entry, now)
  }

  /**
   * Whether more of one of this node's own streams may leave the outbox. One link with room is enough, so that a slow
   * neighbour holds up nobody. But a burst waits for a link that keeps up, before the store has to drop any of it.
   */
  hasRoom(lane: string, to: PeerId | undefined, now: number): boolean {
    const share = this.store.maxBytes / 4
    let room = false
    for (const neighbour of (to && this.routeTo(to, undefined)) ?? this.neighbours.all) {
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
    for (const entry of this.queued.splice(0)) if (entry.packet) this.fresh.set(packetId(entry.packet), entry)
    this.fresh.get(packetId(packet))?.sources.push(from.serial)
  }

  endTurn(): void {
    this.queued.length = 0
    if (this.fresh.size > 0) this.fresh.clear()
  }

  /**
   * The links to a node's next hop. If the graph shows no path, or one back to where the packet came from,
   * it is out of date, and the packet is flooded.
   */
  routeTo(peer: PeerId, from: Neighbour | undefined): ReadonlyArray<Neighbour> | undefined {
    const hop = this.neighbours.to(peer) ? peer : this.records.graph.nextHop(peer)?.id
    return hop === undefined || hop === from?.id ? undefined : this.neighbours.to(hop)
  }
}
