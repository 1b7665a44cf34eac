/** Chooses the links on which a live packet leaves. */
import type { PeerId } from "../wire/Bytes.js"
import type { Packet } from "../wire/Packet.js"
import { packetId } from "./Form.js"
import type { Neighbour } from "./Neighbour.js"
import type { Neighbours } from "./Neighbours.js"
import type { Graph } from "./records/Graph.js"
import { Kept } from "./repair/Kept.js"
import type { Tree } from "./repair/Tree.js"
import type { Entry, Store } from "./Store.js"

export class Flood {
  /** The entries that were queued in this turn, by `packetId`. */
  private readonly fresh = new Map<string, Entry>()

  constructor(
    private readonly neighbours: Neighbours,
    private readonly store: Store,
    private readonly graph: Graph,
    private readonly tree: Tree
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
        if (!(entry instanceof Kept && this.tree.withholds(entry, neighbour, now))) neighbour.send("live", entry)
      } else if (!buses.includes(bus)) {
        buses.push(bus)
        bus.send("live", entry)
      }
    }
    if (entry.queued === 0 && !entry.kept) return
    this.fresh.set(packetId(packet), entry)
    this.store.add(entry, now)
  }

  /** A neighbour sent a second copy of a packet. If that was queued in this turn, the neighbour is spared it. */
  repeated(packet: Packet, from: Neighbour): void {
    this.fresh.get(packetId(packet))?.sources.push(from.serial)
  }

  endTurn(): void {
    this.fresh.clear()
  }

  /** The links on a shortest path. With no path, or one that leads back, the graph is behind and a flood has to do. */
  private routeTo(peer: PeerId, from: Neighbour | undefined): ReadonlyArray<Neighbour> | undefined {
    const hop = this.neighbours.to(peer) ? peer : this.graph.nextHop(peer)?.id
    return hop === undefined || hop === from?.id ? undefined : this.neighbours.to(hop)
  }
}
