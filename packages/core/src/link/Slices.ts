/**
 * Reassembles large packets that cross a link in pieces, called slices.
 *
 * Each `Slice` is appended to the unfinished packet that has the same `id`. The last piece is sent like an ordinary
 * packet, with that id in its `ends` field. A correct sender keeps within the limits in this file, so a link that
 * exceeds one of them is closed.
 */
import { Malformed } from "../base/Errors.js"
import { compact } from "../wire/Bytes.js"
import type { Envelope, Item, Slice } from "../wire/Proto.js"

/**
 * A packet that is sent in pieces gets an id below this number. That limits how many partly received packets a link can
 * have at once.
 */
export const SLICE_IDS = 17
/**
 * The fewest bytes in one piece of a split packet. With this minimum, a limit on buffered bytes also limits the number
 * of buffered pieces.
 */
export const MIN_SLICE = 256
/**
 * A packet of more than this many bytes counts as large. A link limits the total size of the large packets that it has
 * partly sent.
 */
export const SMALL_PACKET = 72 * 1024
/**
 * The limit on the total size, in bytes, of the large packets that a link has begun to send and not yet finished. A
 * packet that is over the limit by itself may still be sent, as the only large one.
 */
export const LARGE_BYTES = 3 * 2 ** 20

interface Unfinished {
  readonly pieces: Array<Uint8Array>
  bytes: number
  /** Closes the link on which this packet is arriving, to free its memory. */
  readonly evict: () => void
}

/**
 * A shared limit on the bytes of partly received packets, across many links. When the limit is exceeded, the link with
 * the oldest unfinished packet is closed.
 */
export class SlicePool {
  bytes = 0
  readonly packets = new Set<Unfinished>()

  constructor(readonly maxBytes: number) {}
}

export class Slices {
  private readonly unfinished = new Map<number, Unfinished>()
  private bytes = 0
  private readonly maxBytes: number

  constructor(
    private readonly maxPacketBytes: number,
    private readonly pool: SlicePool,
    /**
     * Closes this link when the partly received packets of all links take too much memory. Closing must call `clear`,
     * which frees this link's share.
     */
    private readonly evict: () => void
  ) {
    this.maxBytes = Math.max(LARGE_BYTES, maxPacketBytes) + SLICE_IDS * SMALL_PACKET
  }

  /**
   * If the item carries a piece of a split packet, stores that piece. Returns the item unchanged, unless it carries a
   * packet's last piece. In that case the returned item holds the whole reassembled packet.
   */
  join(item: Item): Item | Malformed {
    const { slice, envelope } = item
    const fault = slice && this.add(slice)
    if (fault !== undefined || envelope?.ends === undefined) return fault ?? item
    const packet = this.finish(envelope.ends, envelope)
    return packet instanceof Malformed ? packet : { ...item, envelope: { ...envelope, packet } }
  }

  clear(): void {
    for (const [id, packet] of this.unfinished) this.forget(id, packet)
  }

  private add({ id = 0, data }: Slice): Malformed | undefined {
    if (id >= SLICE_IDS || data === undefined || data.length < MIN_SLICE) {
      return new Malformed({ message: "a slice is too short, or its id too high" })
    }
    const { pool } = this
    const packet = this.unfinished.get(id) ?? { pieces: [], bytes: 0, evict: this.evict }
    // The packet is already over the size limit, which can happen if the two ends set different `maxMessageBytes`. Drop
    // its further slices and let the router refuse the packet. Closing the link would only make the neighbour reconnect
    // and send the packet again, for ever.
    if (packet.bytes > this.maxPacketBytes) return undefined
    if (this.bytes + data.length > this.maxBytes) {
      return new Malformed({ message: "the slices add up to more than a link may leave unfinished" })
    }
    this.unfinished.set(id, packet)
    pool.packets.add(packet)
    packet.pieces.push(compact(data))
    packet.bytes += data.length
    this.bytes += data.length
    pool.bytes += data.length
    for (const oldest of pool.packets) {
      // If the partly received packets of all links take too much memory, close links, starting with the one whose
      // packet is oldest. The limit is never less than `this.maxBytes`, the most that the protocol lets one link
      // buffer, even if `pool.maxBytes` is set lower.
      if (pool.bytes <= Math.max(pool.maxBytes, this.maxBytes)) break
      oldest.evict()
    }
    return undefined
  }

  private finish(id: number, { packet: last }: Envelope): Uint8Array | Malformed {
    const packet = this.unfinished.get(id)
    if (packet === undefined || last === undefined) return new Malformed({ message: "a packet ends that never began" })
    this.forget(id, packet)
    const whole = new Uint8Array(packet.bytes + last.length)
    let at = 0
    for (const piece of [...packet.pieces, last]) {
      whole.set(piece, at)
      at += piece.length
    }
    return whole
  }

  private forget(id: number, packet: Unfinished): void {
    this.unfinished.delete(id)
    this.pool.packets.delete(packet)
    this.bytes -= packet.bytes
    this.pool.bytes -= packet.bytes
  }
}
