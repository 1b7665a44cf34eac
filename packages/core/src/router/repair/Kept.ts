import type { Remote } from "../../link/Session.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import { Entry } from "../Store.js"
import type { Track } from "./Track.js"

/** The store's entry for a kept packet. It stays there after the links have sent it, so that it can be fetched. */
export class Kept extends Entry {
  /** The offsets of its messages that subscribers are not to get: refused ones, and those delivered in another form. */
  omit: ReadonlyArray<number> | undefined
  /** For this node's own packet, the number of messages sent up to its end. An echoed mark that high confirms it. */
  mark = 0

  constructor(
    readonly track: Track,
    packet: Packet,
    born: number,
    owner: string,
    /** The neighbour that brought it. */
    readonly from: PeerId,
    /** This node refused one of its messages, and so passes it to nobody. */
    readonly refused: boolean
  ) {
    super(packet, born, undefined, true, owner, track.name.lane)
  }

  /**
   * The store evicts a stream's lowest counter first, whatever order its packets came in, if that has the same owner.
   */
  override get victim(): Entry {
    const { lowest } = this.track.shelf
    return lowest?.owner === this.owner ? lowest : this
  }

  override notice(to: Remote, now: number): Item {
    return { holding: this.track.holding(to, now) }
  }
}
