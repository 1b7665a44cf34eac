/** Cuts large packets into slices for one link, within the bounds that `link/Slices.ts` holds the link to. */
import { LARGE_BYTES, MIN_SLICE, SLICE_IDS, SMALL_PACKET } from "../../link/Slices.js"
import { EMPTY } from "../../wire/Bytes.js"
import type { Envelope, Item } from "../../wire/Proto.js"

/** How many packets over `SMALL_PACKET` may be partly sent at once. It leaves slice ids free for smaller ones. */
const MAX_LARGE = 8
/** How many packets of messages may be partly sent at once. It leaves one slice id free for a presence record. */
const MAX_STORED = SLICE_IDS - 1

/** A packet of which some slices have been sent. It keeps its bytes, even if the store lets them go. */
export interface Slicing {
  readonly id: number
  readonly envelope: Envelope
  readonly bytes: Uint8Array
  readonly beganAt: number
  sent: number
}

export class Slicer {
  /**
   * The packets that are partly sent. One that ends in the current batch stays until `endBatch`: the batch is sorted
   * before it is sent, so its id must not be reused within it.
   */
  private open: Array<Slicing> = []

  /** Whether a packet of this size from the store may be begun now. */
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

  /** The next piece, of about `room` bytes. The last is the envelope, aged by the time that the slices took. */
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
