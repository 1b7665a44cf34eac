/**
 * Tells the room this node's address on one kind of transport, such as WebRTC, and reads the addresses of other nodes.
 * Each node publishes its address as a named value in its presence data.
 */
import type { Membership, TakingTurns } from "../node/Node.js"
import { fromUtf8, type PeerId, utf8 } from "../wire/Bytes.js"

const parse = (bytes: Uint8Array): string => fromUtf8(bytes.subarray(0, 255))

export class Adverts {
  /** The nodes that this one can reach without going through a relay. Recomputed when the network graph changes. */
  private near: ReadonlySet<PeerId> = new Set()
  /** The version of the network graph from which `near` was computed. */
  private shape = -1

  constructor(
    private readonly node: Membership & TakingTurns,
    private readonly name: string,
    address: string
  ) {
    node.directory.follow()
    node.directory.set(name, utf8(address))
    node.wake()
  }

  /** Removes this node's address when the transport stops, so that others stop dialling it. */
  withdraw(): void {
    this.node.directory.set(this.name, undefined)
    this.node.wake()
  }

  /**
   * Lists the reachable members that have published an address for this transport. `isNear` is true for those that can
   * be reached without a relay.
   */
  *read(): Generator<{ readonly id: PeerId; readonly address: string; readonly isNear: boolean }> {
    const { directory } = this.node
    if (this.shape !== directory.shape) this.near = directory.withoutRelays()
    this.shape = directory.shape
    for (const listing of directory.all()) {
      const { id, reachable } = listing
      const address = reachable && !directory.isBarred(listing) && directory.fact(id, this.name, parse)?.value
      if (address) yield { id, address, isNear: this.near.has(id) }
    }
  }
}
