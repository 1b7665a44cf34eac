/** What the room knows of one kind of transport: each node that has it states its address there, as a fact. */
import type { Node } from "../node/Node.js"
import { fromUtf8, type PeerId, utf8 } from "../wire/Bytes.js"

const parse = (bytes: Uint8Array): string => fromUtf8(bytes.subarray(0, 255))

export class Adverts {
  /** The nodes that this one reaches without a relay, as of `shape`. */
  private near: ReadonlySet<PeerId> = new Set()
  private shape = -1

  constructor(
    private readonly node: Node,
    private readonly name: string,
    address: string
  ) {
    node.directory.follow()
    node.directory.set(name, utf8(address))
    node.wake()
  }

  /** The transport has stopped, so others are to dial this node no more. */
  withdraw(): void {
    this.node.directory.set(this.name, undefined)
    this.node.wake()
  }

  /** The members within reach that have the transport, with their addresses, and whether each is reached without a relay. */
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
