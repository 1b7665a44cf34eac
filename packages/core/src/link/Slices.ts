/**
 * Puts together the packets that cross a link in slices.
 *
 * Each `Slice` adds to the unfinished packet with its `id`. The packet's last piece comes in an ordinary envelope that
 * names that id. A sender keeps within the bounds here, so a link that passes one is closed.
 */
import { Malformed } from "../base/Errors.js"
import { compact } from "../wire/Bytes.js"
import type { Envelope, Item, Slice } from "../wire/Proto.js"

/** Slice ids are below this number, which limits how many packets a link can have partly received at once. */
export const SLICE_IDS = 17
/** The fewest bytes in a slice, so that a limit on bytes also limits the number of slices. */
export const MIN_SLICE = 256
/** A packet of more than this many bytes counts as large. */
export const SMALL_PACKET = 72 * 1024
/** The most bytes of large packets that a link may have partly sent at once, unless there is only one. */
export const LARGE_BYTES = 3 * 2 ** 20

interface Unfinished {
  readonly pieces: Array<Uint8Array>
  bytes: number
  /** Closes the link on which this packet is arriving, to free its memory. */
  readonly evict: () => void
}

/**
 * A byte limit on the partly received packets of many links. When it is passed, the link whose packet began longest ago
 * is closed.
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
    /** Closes the link when the shared pool is full. Closing must call `clear`, which frees the bytes. */
    private readonly evict: () => void
  ) {
    this.maxBytes = Math.max(LARGE_BYTES, maxPacketBytes) + SLICE_IDS * SMALL_PACKET
  }

  /**
   * Stores the item's slice, if it has one. Returns the item, with the whole packet in it if it carried the last piece.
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
    // The packet is too large, as the two ends may differ in `maxMessageBytes`. Drop the rest of it and let the router
    // refuse it. Closing the link would only make the neighbour send it again, for ever.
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
      // However low the cap, one link may use all that the protocol allows it.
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
