import type { LinkEnd } from "../../link/Transport.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Neighbour } from "./Neighbour.js"

/**
 * The open links, by the node that they lead to. If several links lead to the same running instance of a node, the
 * newest link carries the traffic and the others are spares, since an older link may have died unnoticed.
 */
export class Neighbours {
  readonly all = new Set<Neighbour>()
  /** The links that lead to nodes that speak the older `@dxos/broadcast` protocol. */
  readonly legacy = new Set<Neighbour>()
  /** The links that have something to send. A link stays in the set until `pull` has emptied its queues. */
  readonly ready = new Set<Neighbour>()
  /** The links that the router wants its caller to close, each with the reason. */
  readonly cuts = new Map<Neighbour, LinkEnd>()
  private readonly byPeer = new Map<PeerId, ReadonlyArray<Neighbour>>()

  get peers(): Array<PeerId> {
    return [...this.byPeer.keys()]
  }

  to(peer: PeerId): ReadonlyArray<Neighbour> | undefined {
    return this.byPeer.get(peer)
  }

  add(neighbour: Neighbour): void {
    const twins = this.byPeer.get(neighbour.id) ?? []
    for (const twin of twins) twin.standby ||= twin.remote.run === neighbour.remote.run
    // `concat` allocates an array of the exact size. Spread syntax would reserve 16 unused elements in each array.
    this.byPeer.set(neighbour.id, twins.concat(neighbour))
    this.all.add(neighbour)
    if (neighbour.remote.role === "legacy") this.legacy.add(neighbour)
  }

  /**
   * Removes a closed link. If a spare link to the same running instance of the node takes over the traffic, returns
   * that spare link.
   */
  remove(neighbour: Neighbour): Neighbour | undefined {
    this.legacy.delete(neighbour)
    this.all.delete(neighbour)
    const twins = this.byPeer.get(neighbour.id)?.filter((twin) => twin !== neighbour) ?? []
    if (twins.length === 0) this.byPeer.delete(neighbour.id)
    else this.byPeer.set(neighbour.id, twins)
    const heir = twins.findLast((twin) => twin.remote.run === neighbour.remote.run)
    if (!heir?.standby) return undefined
    heir.standby = false
    return heir
  }
}
