/**
 * Whose word counts that this node's messages have reached the room?
 *
 * For a member that uses a relay it is the relay's. A member at the end of a direct link may be a second tab that has
 * lost the network together with this one. Its word counts only while this member has no link to a relay, and then only
 * if the rest of the room can be reached without one.
 */
import type { PeerId } from "../../wire/Bytes.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Graph } from "../records/Graph.js"

/** After this many milliseconds, other members that lost the relay at the same moment have noticed and said so. */
const SETTLE = 10_000

export class Witnesses {
  private readonly relays = new Set<Neighbour>()
  /** The members that only a relay led to, at the time when the last link to a relay closed. */
  private behindRelay: ReadonlyArray<PeerId> = []
  /** From this time on, the graph can be believed about whether those members are still in reach. */
  settledAt = Number.NEGATIVE_INFINITY

  constructor(private readonly graph: Graph) {}

  open(neighbour: Neighbour): void {
    if (neighbour.remote.role === "to-relay") this.relays.add(neighbour)
  }

  /** Call it before the graph has been told of the closed link. */
  close(neighbour: Neighbour, now: number): void {
    if (!this.relays.delete(neighbour) || this.relays.size > 0) return
    const { graph } = this
    const near = graph.search(graph.own, (table) => !table.isRelay)
    const far = [...graph.tables.values()].filter((table) => table.reachable && !table.isRelay && !near.has(table))
    this.behindRelay = far.map(({ id }) => id)
    this.settledAt = now + SETTLE
  }

  /** Whether the word of a neighbour other than this member's relays counts at the moment. */
  membersCount(now: number): boolean {
    if (this.relays.size > 0) return false
    if (this.behindRelay.length === 0) return true
    if (now < this.settledAt) return false
    const { tables } = this.graph
    for (const table of tables.values()) if (table.reachable && table.isRelay) return true
    return this.behindRelay.every((id) => tables.get(id)?.reachable)
  }
}
