import type { Remote } from "../../link/Remote.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import { Entry } from "../queue/Store.js"
import type { Moment } from "../time/Timeline.js"
import type { Stored, Track } from "./Track.js"

/** What a node knows of one stream that catch-up covers, with the store's entries as its packets. */
export type KeptTrack = Track<Kept>

/** The store's entry for a packet that catch-up covers. It stays after the links have sent it, so it can be fetched. */
export class Kept extends Entry implements Stored {
  /**
   * The positions in the packet of messages that subscribers must not get: refused ones, and those already delivered
   * from another copy, such as an unsigned one.
   */
  omit: ReadonlyArray<number> | undefined
  /**
   * For this node's own packet, how many messages the node had sent up to its end. An acknowledgement of that many
   * covers it.
   */
  mark = 0
  readonly isWithdrawal: boolean

  constructor(
    readonly track: Track<Kept>,
    packet: Packet,
    published: Moment,
    owner: string,
    /** The neighbour that brought it. */
    readonly from: PeerId,
    /** This node refused one of its messages, and so passes it to nobody. */
    readonly refused: boolean
  ) {
    super(packet, published, undefined, true, owner, track.name.lane)
    this.isWithdrawal = packet.fields.withdrawn === true
  }

  /**
   * The store evicts a stream's lowest counter first, whatever order its packets came in, if that has the same owner.
   */
  override get victim(): Entry {
    const { lowest } = this.track.shelf
    return lowest?.owner === this.owner && lowest.filed !== undefined ? lowest : this
  }

  override notice(to: Remote, now: number): Item {
    return { holding: this.track.holding(to, now) }
  }
}
