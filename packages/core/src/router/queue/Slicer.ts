/**
 * Cuts large packets into pieces (slices) for one link, within the limits that the receiver enforces in
 * `link/Slices.ts`.
 */
import { LARGE_BYTES, MIN_SLICE, SLICE_IDS, SMALL_PACKET } from "../../link/Slices.js"
import { EMPTY } from "../../wire/Bytes.js"
import type { Envelope, Item } from "../../wire/Proto.js"

/**
 * How many packets of more than `SMALL_PACKET` bytes may be partly sent at once. Each partly sent packet takes one of a
 * few ids, and this limit leaves some ids free for smaller packets.
 */
const MAX_LARGE = 8
/**
 * The most packets that may be partly sent at once, not counting a presence record. Each partly sent packet takes one
 * of `SLICE_IDS` ids, and this limit leaves one id free for a presence record.
 */
const MAX_STORED = SLICE_IDS - 1

/**
 * A large packet that is being sent in pieces. This object holds on to the bytes, even if the store evicts the packet.
 */
export interface Slicing {
  readonly id: number
  readonly envelope: Envelope
  readonly bytes: Uint8Array
  readonly beganAt: number
  sent: number
}

export class Slicer {
  /**
   * The packets that are partly sent. Each has an id that labels its pieces. A packet whose last piece is in the
   * current batch stays here until `endBatch`, so that its id is not reused within that batch. Reuse would be unsafe,
   * because the batch is reordered before it is sent.
   */
  private open: Array<Slicing> = []

  /**
   * Whether the link may now start to send a packet of `size` bytes in pieces. That depends on the number and size of
   * the packets that are already partly sent.
   */
  hasRoom(size: number): boolean {
    if (this.open.length >= MAX_STORED) return false
    const large = size > SMALL_PACKET ? this.open.filter(({ bytes }) => bytes.length > SMALL_PACKET) : []
    const total = large.reduce((sum, { bytes }) => sum + bytes.length, size)
    return large.length === 0 || (large.length < MAX_LARGE && total <= LARGE_BYTES)
  }

  begin(envelope: Envelope, now: number): Slicing {
    let id = 0
    while (this.open.some((other) => other.id === id)) id++
    const slicing = { id, envelope, bytes: envelope.packet ?? EMPTY, beganAt: now, sent: 0 }
    this.open.push(slicing)
    return slicing
  }

  /**
   * Returns the next piece of a packet. The piece is about `room` bytes long. The last piece is sent in an envelope,
   * like a whole packet, and the envelope's `age` includes the time spent on sending the earlier pieces.
   */
  next(slicing: Slicing, room: number, now: number): Item {
    const { id, envelope, bytes, sent } = slicing
    slicing.sent = Math.min(bytes.length, sent + Math.max(room, MIN_SLICE))
    const data = bytes.subarray(sent, slicing.sent)
    if (slicing.sent < bytes.length) return { slice: { id, data, fetched: envelope.fetched } }
    const age = Math.floor((envelope.age ?? 0) + now - slicing.beganAt)
    return { envelope: { ...envelope, packet: data, age, ends: id } }
  }

  endBatch(): void {
    if (this.open.length > 0) this.open = this.open.filter(({ sent, bytes }) => sent < bytes.length)
  }
}
