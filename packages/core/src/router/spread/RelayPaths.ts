/**
 * Answers one question for a member: does a relay already carry this packet to that neighbour?
 *
 * If the neighbour is a relay, it does when the packet came from another relay and the graph shows the two linked,
 * directly or through further relays. The member then need not carry the room between them. When the relays lose their
 * link, the member is the only way from one to the other, and forwards everything again.
 *
 * If the neighbour is another member, it does when a relay that this member dialled leads to that member too.
 */
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Graph } from "../records/Graph.js"
import type { Table } from "../records/Table.js"

/** A link with a shorter round trip, in milliseconds, is on the local network and may be far faster than any relay. */
const LOCAL_ROUND_TRIP = 20

export class RelayPaths {
  /** This member's links to relays. */
  private readonly relays = new Set<Neighbour>()
  /** Sorts those links into groups of relays that are linked to each other. One relay's table stands for each group. */
  private groups = new Map<Neighbour, Table>()
  /** The value of `Graph.shape` for which the groups were worked out. */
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

  /** The open link to a relay that has this serial number, if the member has links to several relays. */
  linkOf(serial: number | undefined): Neighbour | undefined {
    for (const neighbour of this.groups.keys()) if (neighbour.serial === serial) return neighbour
    return undefined
  }

  /** Whether relays bring the neighbour `to` a packet that came here on the link `from`, or that started here. */
  carries(to: Neighbour, from?: Neighbour): boolean {
    if (to.remote.isRelay) {
      const group = from && this.groups.get(from)
      return group !== undefined && group === this.groups.get(to)
    }
    if (this.config.routing === "flood" || to.roundTrip < LOCAL_ROUND_TRIP) return false
    const hop = this.graph.nextHop(to.id, "relays")
    return hop !== undefined && this.neighbours.to(hop.id)?.[0]?.remote.role === "to-relay"
  }

  /** Catches up with the graph. Returns the open links to relays that have just lost their path to another relay. */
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
