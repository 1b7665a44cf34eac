import type { LinkEnd, LinkListener } from "@floodmesh/core"

/** What a channel needs of the socket that it shares. */
export interface ChannelHost {
  /** Sends a frame of the channel `number`, and returns whether the channel may go on sending. */
  readonly send: (number: number, frame: Uint8Array) => boolean
  /** Called when a node takes a channel. */
  readonly taken: (listener: LinkListener) => void
  readonly release: (number: number) => void
}

/** The size, in bytes, of the largest frame that is kept until a node takes the channel. */
const MAX_EARLY = 2048

/** One room's share of a socket. Make a link of its `send` and `close`, hand that to a node, and then call `listen`. */
export class Channel {
  private listener: LinkListener | undefined
  /** The one frame that may come before the node has taken the channel, which is its neighbour's hello. */
  private early: Uint8Array | undefined

  constructor(
    private readonly number: number,
    private readonly host: ChannelHost,
    /** Why the channel ended. It is set from the start if the socket had already closed. */
    private end: LinkEnd | undefined
  ) {}

  /** Gives the channel the node's half of the link, and passes on whatever happened before. */
  listen(listener: LinkListener): void {
    this.host.taken(listener)
    this.listener = listener
    if (this.early !== undefined) listener.frame(this.early)
    this.early = undefined
    if (this.end !== undefined) listener.closed(this.end)
  }

  send(frame: Uint8Array): boolean {
    return this.end !== undefined || this.host.send(this.number, frame)
  }

  /** Closes the channel from this end. */
  close(end: LinkEnd): void {
    if (this.end !== undefined) return
    this.end = end
    this.host.release(this.number)
  }

  /** Takes a frame from the other end. Returns false if the other end was not allowed to send it yet. */
  receive(frame: Uint8Array): boolean {
    if (this.listener !== undefined) this.listener.frame(frame)
    else if (this.early === undefined && frame.length <= MAX_EARLY) this.early = frame.slice()
    else return false
    return true
  }

  drained(): void {
    this.listener?.drained()
  }

  /** The other end has closed the channel, or the socket has ended. */
  closed(end: LinkEnd): void {
    this.end = end
    this.listener?.closed(end)
  }
}
