/**
 * Puts together the packets that cross a link in slices.
 *
 * Each `Slice` adds to the unfinished packet with its `id`. The packet's last piece comes in an ordinary envelope that
 * names that id. A sender keeps within the bounds here, so a link that passes one is closed.
 */
import { Malformed } from "../base/Errors.js"
import { compact } from "../wire/Bytes.js"
import type { Envelope, Item, Slice } from "../wire/Proto.js"

/** Ids are below this, which bounds how many packets are unfinished at once. */
export const SLICE_IDS = 17
/** So that a bound on bytes also bounds the number of slices. */
export const MIN_SLICE = 256
/** Unfinished packets above `SMALL_PACKET` are at most `LARGE_BYTES` together, unless there is only one. */
export const SMALL_PACKET = 72 * 1024
export const LARGE_BYTES = 3 * 2 ** 20

interface Unfinished {
  readonly pieces: Array<Uint8Array>
  bytes: number
  /** Closes the link that it is coming on. */
  readonly evict: () => void
}

/** A cap on the unfinished packets of many links. The one that began longest ago gives way, with its link. */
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
    /** Closes the link, which must `clear` this. */
    private readonly evict: () => void
  ) {
    this.maxBytes = Math.max(LARGE_BYTES, maxPacketBytes) + SLICE_IDS * SMALL_PACKET
  }

  /** The item, with its envelope made whole if that ends a sliced packet. */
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
    // The two ends may differ in `maxMessageBytes`. What is here already is enough for the router to refuse the packet,
    // whereas a closed link would bring it again for ever.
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
