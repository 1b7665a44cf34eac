import type { LinkEnd } from "../../link/Transport.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Neighbour } from "./Neighbour.js"

/**
 * The open links, by the node that they lead to. Of several links to one run of a node the newest carries the traffic
 * and the others stand by, since an older one may be dead and not know it.
 */
export class Neighbours {
  readonly all = new Set<Neighbour>()
  /** Those that lead to `@dxos/broadcast` nodes. */
  readonly legacy = new Set<Neighbour>()
  /** The links that have something queued. Each stays in the set until the driver has taken it all with `pull`. */
  readonly ready = new Set<Neighbour>()
  /** The links that the driver is to close, each with the reason. */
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
    // A spread would leave room for 16 more in each of these lists.
    this.byPeer.set(neighbour.id, twins.concat(neighbour))
    this.all.add(neighbour)
    if (neighbour.remote.role === "legacy") this.legacy.add(neighbour)
  }

  /** Removes a closed link. Returns the standby link to the same run that takes over its traffic, if there is one. */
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
