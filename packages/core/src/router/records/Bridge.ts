/**
 * Spares a member with several relays from carrying the room between them.
 *
 * What came from one relay is not sent on to another that the graph shows linked to it, directly or through further
 * relays. Kept packets are still announced there, so they are fetched if the graph is wrong. When the relays part, the
 * member is their only bridge and forwards everything again.
 */
import type { Neighbour } from "../Neighbour.js"
import type { Graph } from "./Graph.js"
import type { Table } from "./Table.js"

export class Bridge {
  private readonly relays = new Set<Neighbour>()
  /** For each of those links, the relay that stands for all that its relay is linked to. */
  private groups = new Map<Neighbour, Table>()
  private shape = -1

  constructor(private readonly graph: Graph) {}

  open(neighbour: Neighbour): void {
    this.relays.add(neighbour)
    this.shape = -1
  }

  close(neighbour: Neighbour): void {
    if (this.relays.delete(neighbour)) this.shape = -1
  }

  /** The link to a relay that has this serial, if it may spare another. */
  linkOf(serial: number | undefined): Neighbour | undefined {
    for (const neighbour of this.groups.keys()) if (neighbour.serial === serial) return neighbour
    return undefined
  }

  /** Whether what came on `from` reaches the far end of `to` without this node. */
  spares(from: Neighbour | undefined, to: Neighbour): boolean {
    const group = from && this.groups.get(from)
    return group !== undefined && group === this.groups.get(to)
  }

  /** Follows the graph. Returns the open links that were spared another's traffic until now, and no longer are. */
  update(): Array<Neighbour> {
    if (this.shape === this.graph.shape) return []
    this.shape = this.graph.shape
    const before = [...this.groups]
    this.groups = this.relays.size > 1 ? this.findGroups() : new Map()
    const parted = ([to, group]: readonly [Neighbour, Table]): boolean =>
      before.some(([from, its]) => from !== to && its === group && !this.spares(from, to))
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
