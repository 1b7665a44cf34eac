/**
 * Decides whose acknowledgement proves that this node's messages have reached the room.
 *
 * While this member has a link to a relay, only a relay's acknowledgement counts. A directly linked member may be a
 * second browser tab that has lost the network together with this tab. So a member's acknowledgement counts only while
 * there is no link to a relay, and then only if the rest of the room can still be reached.
 */
import type { PeerId } from "../../wire/Bytes.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Graph } from "../records/Graph.js"

/**
 * How many milliseconds to wait after losing the last relay before trusting presence about who is reachable. By then,
 * other members that lost the relay at the same moment have noticed and announced it.
 */
const SETTLE = 10_000

export class Witnesses {
  private readonly relays = new Set<Neighbour>()
  /**
   * The members that could be reached only through a relay, at the time when this node's last link to a relay closed.
   */
  private behindRelay: ReadonlyArray<PeerId> = []
  /**
   * After the last link to a relay closes, presence takes a while to show which members can still be reached. From this
   * time on it can be trusted again.
   */
  settledAt = Number.NEGATIVE_INFINITY

  constructor(private readonly graph: Graph) {}

  open(neighbour: Neighbour): void {
    if (neighbour.remote.role === "to-relay") this.relays.add(neighbour)
  }

  /**
   * Call this when a link closes. Call it before the presence graph is updated, because this method needs to see who
   * was reachable while the link was open.
   */
  close(neighbour: Neighbour, now: number): void {
    if (!this.relays.delete(neighbour) || this.relays.size > 0) return
    const { graph } = this
    const near = graph.search(graph.own, (table) => !table.isRelay)
    const far = [...graph.tables.values()].filter((table) => table.reachable && !table.isRelay && !near.has(table))
    this.behindRelay = far.map(({ id }) => id)
    this.settledAt = now + SETTLE
  }

  /**
   * Whether an acknowledgement from a neighbour other than this member's own relays, such as another member, is
   * currently enough to prove that messages have reached the room.
   */
  membersCount(now: number): boolean {
    if (this.relays.size > 0) return false
    if (this.behindRelay.length === 0) return true
    if (now < this.settledAt) return false
    const { tables } = this.graph
    for (const table of tables.values()) if (table.reachable && table.isRelay) return true
    return this.behindRelay.every((id) => tables.get(id)?.reachable)
  }
}
