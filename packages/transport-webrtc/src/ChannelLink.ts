/**
 * A data channel, carried as a link.
 *
 * A channel limits the size of a message, so a frame crosses in pieces. The first byte of each says whether it is the
 * frame's last. Closing a connection loses what is on its way, so the side that closes sends `END` after its last frame
 * and waits for the other to hang up.
 */
import type { LinkListener } from "@floodmesh/core"
import type { Place } from "@floodmesh/core/partners"

const LAST = 0
const MORE = 1
const END = 2

/** Every implementation takes a message of this size. A piece that is not a frame's last must be this large. */
const PIECE_BYTES = 16 * 1024
const PAYLOAD_BYTES = PIECE_BYTES - 1
/** Above a link's credit window, and far below the 16 MiB at which a browser's `send` throws. */
const FULL_BYTES = 2 * 2 ** 20
/** `node-datachannel` may deliver the neighbour's hello, and its refusal, before it says that the channel is open. */
const EARLY_MESSAGES = 4

export interface ChannelHost {
  readonly address: string
  readonly maxFrameBytes: number
  readonly attach: Place["attach"]
  /** The node has closed the link, and its last frames are on their way. */
  readonly closing: () => void
  /** Nothing more can cross the channel. */
  readonly broken: (reason: string) => void
}

export class ChannelLink {
  /** Set from the channel's opening to the link's end. */
  private listener: LinkListener | undefined
  private isOver = false
  private readonly early: Array<unknown> = []
  /** The pieces of the frame that is arriving. */
  private pieces: Array<Uint8Array> = []
  /** Pieces that wait for room in the channel. The node holds back while there are any. */
  private readonly unsent: Array<Uint8Array<ArrayBuffer>> = []

  constructor(
    private readonly channel: RTCDataChannel,
    private readonly host: ChannelHost
  ) {
    channel.binaryType = "arraybuffer"
    channel.bufferedAmountLowThreshold = FULL_BYTES / 2
    channel.onopen = () => this.open()
    channel.onmessage = ({ data }) => this.receive(data)
    channel.onclose = () => host.broken("the data channel closed")
    channel.onbufferedamountlow = () => {
      if (this.unsent.length > 0 && this.pump()) this.listener?.drained()
    }
  }

  /** Ends the link at once, and tells the node if it still has it. */
  release(reason: string): void {
    const { channel, listener } = this
    this.isOver = true
    this.listener = undefined
    this.unsent.length = 0
    this.pieces = []
    channel.onopen = channel.onmessage = channel.onclose = channel.onbufferedamountlow = null
    channel.close()
    listener?.closed({ reason })
  }

  private open(): void {
    this.channel.onopen = null
    const { address, attach } = this.host
    this.listener = attach({ address, send: (frame) => this.send(frame), close: () => this.close() })
    for (const data of this.early.splice(0)) this.receive(data)
  }

  private send(frame: Uint8Array): boolean {
    for (let at = 0, isLast = this.isOver; !isLast; at += PAYLOAD_BYTES) {
      const payload = frame.subarray(at, at + PAYLOAD_BYTES)
      const piece = new Uint8Array(1 + payload.length)
      isLast = at + PAYLOAD_BYTES >= frame.length
      piece[0] = isLast ? LAST : MORE
      piece.set(payload, 1)
      this.unsent.push(piece)
    }
    return this.pump()
  }

  private close(): void {
    if (this.isOver) return
    this.isOver = true
    this.listener = undefined
    this.host.closing()
    this.unsent.push(Uint8Array.of(END))
    this.pump()
  }

  /** Gives the channel what it has room for, and returns whether that was all. */
  private pump(): boolean {
    const { channel, unsent } = this
    try {
      while (unsent[0] !== undefined && channel.bufferedAmount < FULL_BYTES) {
        channel.send(unsent[0])
        unsent.shift()
      }
    } catch {
      // The channel is closing. What the neighbour sent before that, such as its goodbye, may yet be delivered.
      unsent.length = 0
      channel.onbufferedamountlow = null
      this.isOver = true
      this.host.closing()
    }
    return unsent.length === 0
  }

  private receive(data: unknown): void {
    const { listener, pieces, host } = this
    const message = data instanceof ArrayBuffer ? new Uint8Array(data) : undefined
    if (listener === undefined && !this.isOver) {
      if (this.early.push(data) > EARLY_MESSAGES) host.broken("data came before the channel was open")
    } else if (message === undefined) {
      listener?.malformed("a text message arrived, and only binary ones are read")
    } else if (message[0] === END) {
      host.broken("the neighbour closed the data channel")
    } else if (message[0] !== LAST && !(message[0] === MORE && message.length === PIECE_BYTES)) {
      this.violation("a message on the data channel is no piece of a frame")
    } else if (pieces.length * PAYLOAD_BYTES + message.length - 1 > host.maxFrameBytes) {
      this.violation(`a frame is over the limit of ${host.maxFrameBytes} bytes`)
    } else {
      pieces.push(message.subarray(1))
      if (message[0] === MORE) return
      this.pieces = []
      listener?.frame(pieces.length === 1 ? message.subarray(1) : join(pieces))
    }
  }

  private violation(what: string): void {
    this.listener?.malformed(what)
    this.host.broken(what)
  }
}

const join = (pieces: ReadonlyArray<Uint8Array>): Uint8Array => {
  const frame = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0))
  for (const [i, piece] of pieces.entries()) frame.set(piece, i * PAYLOAD_BYTES)
  return frame
}
