import type { Remote } from "../../link/Remote.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import { Entry } from "../queue/Store.js"
import type { Moment } from "../time/Timeline.js"
import type { Stored, Track } from "./Track.js"

/**
 * A node's catch-up state for one stream: which messages have arrived, which are lost, and which packets are stored.
 */
export type KeptTrack = Track<Kept>

/** A stored packet that neighbours can fetch if they missed it. It stays in the store after every link has sent it. */
export class Kept extends Entry implements Stored {
  /**
   * The positions in the packet of messages that subscribers must not get: refused ones, and those already delivered
   * from another copy, such as an unsigned one.
   */
  omit: ReadonlyArray<number> | undefined
  /**
   * Set on packets that this node published: the total number of messages that it had sent, up to and including this
   * packet. Once a neighbour acknowledges that many messages, this packet is confirmed.
   */
  mark = 0
  readonly isWithdrawal: boolean

  constructor(
    readonly track: Track<Kept>,
    packet: Packet,
    published: Moment,
    owner: string,
    /** The neighbour from which this node received the packet. */
    readonly from: PeerId,
    /** This node refused one of the packet's messages, and so does not forward the packet to anyone. */
    readonly refused: boolean
  ) {
    super(packet, published, undefined, true, owner, track.name.lane)
    this.isWithdrawal = packet.fields.withdrawn === true
  }

  /**
   * The packet to evict when the store has picked this one for eviction. That is the stream's lowest-numbered stored
   * packet, whatever order the packets arrived in. But if that packet counts against another peer's share of the store,
   * this packet is evicted itself.
   */
  override get victim(): Entry {
    const { lowest } = this.track.shelf
    return lowest?.owner === this.owner && lowest.filed !== undefined ? lowest : this
  }

  override notice(to: Remote, now: number): Item {
    return { holding: this.track.holding(to, now) }
  }
}
