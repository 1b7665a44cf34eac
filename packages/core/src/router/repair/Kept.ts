import type { Remote } from "../../link/Session.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import { Entry } from "../Store.js"
import type { Track } from "./Track.js"

/** A packet of a track, in the store. It stays there after the links have sent it, so that it can be fetched. */
export class Kept extends Entry {
  /** The offsets of the messages that subscribers are not to get from it. */
  omit: ReadonlyArray<number> | undefined
  /** For a packet of this node's own, the least flush mark that covers it. */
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
    super(packet, born, undefined, true, owner)
  }

  /** A stream gives up its lowest counter first, in whatever order its packets came. */
  override get victim(): Entry {
    const { lowest } = this.track.shelf
    return lowest?.owner === this.owner ? lowest : this
  }

  override notice(to: Remote, now: number): Item {
    return { holding: this.track.holding(to, now) }
  }
}
