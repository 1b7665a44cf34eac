import type { Directory } from "../node/Directory.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Mesh, PresenceEvent } from "./Peer.js"

/** Works out `Linked` and `Unlinked` from the edges that were touched, so that their cost does not grow with the room. */
export class Edges {
  /** By `key`, as in `Mesh`. */
  private readonly known: Set<string>
  private readonly touched = new Map<string, readonly [PeerId, PeerId]>()

  constructor(
    private readonly directory: Directory,
    { edges }: Mesh
  ) {
    this.known = new Set(edges.map(({ key }) => key))
    directory.trackEdges((a, b) => this.touched.set(a < b ? `${a}-${b}` : `${b}-${a}`, a < b ? [a, b] : [b, a]))
  }

  /** `events`, with the edges that have appeared before them and those that have gone after them. */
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
