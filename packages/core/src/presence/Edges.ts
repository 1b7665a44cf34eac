import type { Directory } from "../node/Directory.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Mesh, PresenceEvent } from "./Peer.js"

/**
 * Produces the `Linked` and `Unlinked` events. It looks only at the edges that may have changed, so its cost does not
 * grow with the room.
 */
export class Edges {
  /** The edges that readers have been told about, by their `key` in `Mesh`. */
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
   * Returns `events` with a `Linked` event for each new edge in front, and an `Unlinked` event for each lost edge at
   * the end.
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
