/**
 * Answers one question for a member: does a relay already carry this packet to that neighbour?
 *
 * If the neighbour is a relay, the answer is yes when the packet came from another relay and the two relays are linked,
 * directly or through further relays. The member then need not forward traffic between them. If the relays lose their
 * link, the member may be the only path between them, and it forwards everything again.
 *
 * If the neighbour is another member, the answer is yes when a relay that this member dialled has a path to that
 * neighbour.
 */
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Graph } from "../records/Graph.js"
import type { Table } from "../records/Table.js"

/**
 * A link whose round trip is shorter than this many milliseconds is taken to be on the local network. Such a link may
 * be far faster than any relay.
 */
const LOCAL_ROUND_TRIP = 20

export class RelayPaths {
  /** This member's links to relays. */
  private readonly relays = new Set<Neighbour>()
  /**
   * For each of this member's links to relays, the group to which that relay belongs. Relays that can reach each other
   * without going through a member form one group. A group is identified by the `Table` of one of its relays, which
   * holds that relay's presence records.
   */
  private groups = new Map<Neighbour, Table>()
  /**
   * The version of the room's link graph from which the groups of connected relays were computed. -1 forces a
   * recomputation.
   */
  private shape = -1

  constructor(
    private readonly config: { readonly relay: boolean; readonly routing?: "flood" | "tree" | undefined },
    private readonly graph: Graph,
    private readonly neighbours: Neighbours
  ) {}

  open(neighbour: Neighbour): void {
    if (this.config.relay || !neighbour.remote.isRelay) return
    this.relays.add(neighbour)
    this.shape = -1
  }

  close(neighbour: Neighbour): void {
    if (this.relays.delete(neighbour)) this.shape = -1
  }

  /**
   * Finds the link with this serial number among this member's links to relays. Returns nothing unless the member is
   * linked to more than one relay.
   */
  linkOf(serial: number | undefined): Neighbour | undefined {
    for (const neighbour of this.groups.keys()) if (neighbour.serial === serial) return neighbour
    return undefined
  }

  /**
   * Whether the neighbour `to` will get a packet through relays even if this node does not send it. `from` is the link
   * on which the packet arrived, and is left out if this node published the packet.
   */
  carries(to: Neighbour, from?: Neighbour): boolean {
    if (to.remote.isRelay) {
      const group = from && this.groups.get(from)
      return group !== undefined && group === this.groups.get(to)
    }
    if (this.config.routing === "flood" || to.roundTrip < LOCAL_ROUND_TRIP) return false
    const hop = this.graph.nextHop(to.id, "relays")
    return hop !== undefined && this.neighbours.to(hop.id)?.[0]?.remote.role === "to-relay"
  }

  /**
   * Recomputes which relays are connected to each other, if the room's links have changed. If two relays have just lost
   * their path to each other, returns this member's open links to both.
   */
  update(): Array<Neighbour> {
    if (this.shape === this.graph.shape) return []
    this.shape = this.graph.shape
    const before = [...this.groups]
    this.groups = this.relays.size > 1 ? this.findGroups() : new Map()
    const parted = ([to, group]: readonly [Neighbour, Table]): boolean =>
      before.some(([from, its]) => from !== to && its === group && !this.carries(to, from))
    return before.filter(parted).flatMap(([to]) => (to.closed ? [] : [to]))
  }

  private findGroups(): Map<Neighbour, Table> {
    const groups = new Map<Neighbour, Table>()
    const leaders = new Map<Table, Table>()
    for (const neighbour of this.relays) {
      const start = this.graph.tables.get(neighbour.id)
      if (start?.run !== neighbour.remote.run) continue
      const reached = leaders.has(start) ? [] : this.graph.search(start, (table) => table.isRelay)
      for (const table of reached) leaders.set(table, start)
      groups.set(neighbour, leaders.get(start) ?? start)
    }
    return groups
  }
}
