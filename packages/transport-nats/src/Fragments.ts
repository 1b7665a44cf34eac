/**
 * Frames as NATS messages, which may be no larger than the server's `max_payload`. Each message starts with 8 bytes
 * that name the sender, then its place and the number of pieces in the frame, as 32-bit big-endian numbers.
 */
const HEADER = 16

/** Senders with a frame in progress. Beyond it the oldest is dropped, which the nodes notice and repair. */
const MAX_PARTIAL = 64

export const split = (sender: string, frame: Uint8Array, maxPayload: number): Array<Uint8Array> => {
  const size = maxPayload - HEADER
  const count = Math.max(1, Math.ceil(frame.length / size))
  return Array.from({ length: count }, (_, place) => {
    const piece = frame.subarray(place * size, (place + 1) * size)
    const message = Buffer.allocUnsafe(HEADER + piece.length)
    message.write(sender, "hex")
    message.writeUInt32BE(place, 8)
    message.writeUInt32BE(count, 12)
    message.set(piece, HEADER)
    return message
  })
}

interface Partial {
  readonly pieces: Array<Uint8Array>
  bytes: number
}

/** Puts frames together again. One sender's pieces come in order, and those of several may be mixed. */
export class Joiner {
  private readonly partials = new Map<string, Partial>()

  constructor(
    private readonly maxFrameBytes: number,
    private readonly malformed: (what: string) => void
  ) {}

  /** The frame that this message completes, in memory of its own. */
  add(data: Uint8Array): Uint8Array | undefined {
    if (data.length < HEADER) return this.refuse("a NATS message is too short to be from floodmesh")
    const message = Buffer.from(data.buffer, data.byteOffset, data.length)
    const sender = message.toString("hex", 0, 8)
    const [place, count] = [message.readUInt32BE(8), message.readUInt32BE(12)]
    const partial = place === 0 ? { pieces: [], bytes: 0 } : this.partials.get(sender)
    this.partials.delete(sender)
    if (partial?.pieces.length !== place) return this.refuse("a piece of a frame was lost in NATS")
    const piece = new Uint8Array(data.subarray(HEADER))
    if (count === 1 && piece.length <= this.maxFrameBytes) return piece
    partial.pieces.push(piece)
    partial.bytes += piece.length
    if (partial.bytes > this.maxFrameBytes || piece.length === 0) {
      return this.refuse(`a frame from NATS has an empty piece, or is over the limit of ${this.maxFrameBytes}`)
    }
    if (place + 1 >= count) return new Uint8Array(Buffer.concat(partial.pieces))
    const [oldest] = this.partials.set(sender, partial).keys()
    if (oldest !== undefined && this.partials.size > MAX_PARTIAL) this.partials.delete(oldest)
    return undefined
  }

  private refuse(what: string): undefined {
    this.malformed(what)
    return undefined
  }
}
