import type { Directory } from "../node/Directory.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Mesh, PresenceEvent } from "./Peer.js"

/**
 * Produces the `Linked` and `Unlinked` events, which report changes to the edges of the room's network graph. It looks
 * only at the edges that may have changed, so its cost does not grow with the size of the room.
 */
export class Edges {
  /**
   * The edges of the network graph that subscribers already know about. Each is the two node ids, joined by a hyphen.
   */
  private readonly known: Set<string>
  private readonly touched = new Map<string, readonly [PeerId, PeerId]>()

  constructor(
    private readonly directory: Directory,
    { edges }: Mesh
  ) {
    this.known = new Set(edges.map(({ key }) => key))
    directory.trackEdges((a, b) => this.touched.set(a < b ? `${a}-${b}` : `${b}-${a}`, a < b ? [a, b] : [b, a]))
  }

  /**
   * Returns a list of three parts, in this order: a `Linked` event for each new edge of the network graph, the given
   * `events`, and an `Unlinked` event for each lost edge.
   */
  around(events: ReadonlyArray<PresenceEvent>): ReadonlyArray<PresenceEvent> {
    if (this.touched.size === 0) return events
    const linked: Array<PresenceEvent> = []
    const unlinked: Array<PresenceEvent> = []
    for (const [key, [source, target]] of this.touched) {
      if (!this.directory.areLinked(source, target)) {
        if (this.known.delete(key)) unlinked.push({ _tag: "Unlinked", source, target })
      } else if (!this.known.has(key)) {
        this.known.add(key)
        linked.push({ _tag: "Linked", source, target })
      }
    }
    this.touched.clear()
    return [...linked, ...events, ...unlinked]
  }
}
