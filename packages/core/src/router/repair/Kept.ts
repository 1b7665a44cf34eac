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
   * The positions, within the packet, of the messages that subscribers must not get. These are the messages that this
   * node refused, and those that it has already delivered from another copy, such as an unsigned copy.
   */
  omit: ReadonlyArray<number> | undefined
  /**
   * Set only if this node published the packet: how many messages this node had sent in all, up to and including those
   * in this packet. The packet is confirmed once a neighbour acknowledges that many messages.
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
    /** True if this node refused one of the packet's messages. The node then forwards the packet to nobody. */
    readonly refused: boolean
  ) {
    super(packet, published, undefined, true, owner, track.name.lane)
    this.isWithdrawal = packet.fields.withdrawn === true
  }

  /**
   * When the store picks this packet for eviction, it actually evicts the packet returned here. Normally that is the
   * stream's lowest-numbered stored packet, whatever order the packets arrived in. But if the two packets count against
   * the storage quotas of different nodes (`owner`), this packet itself is returned.
   */
  override get victim(): Entry {
    const { lowest } = this.track.shelf
    return lowest?.owner === this.owner && lowest.filed !== undefined ? lowest : this
  }

  override notice(to: Remote, now: number): Item {
    return { holding: this.track.holding(to, now) }
  }
}
