/** One WebSocket, dialled or accepted, carried as a link from its opening to its end. It costs no fiber. */
import type { Link, LinkEnd, LinkListener } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import { gather, handOver } from "./Gather.js"

/** What a browser's WebSocket and one from `ws` have in common. The latter can also be torn down. */
export interface RawSocket {
  readonly readyState: number
  readonly bufferedAmount: number
  send(frame: Uint8Array): void
  close(code: number): void
  terminate?(): void
}

/** How a socket ended. A server that refused the dial may have asked for a wait, in milliseconds, before the next. */
export interface SocketEnd extends LinkEnd {
  readonly retryAfter?: number | undefined
}

/** Starts to dial. The socket's events go to the connection's `received`, `failed` and `closed`. */
export type Connect = (url: string, maxFrameBytes: number, opened: () => void) => Connection

/** For the option `debug`: finds out more about a failed dial, where the platform hides the cause. */
export type Explain = (url: URL) => Promise<string | undefined>

/** Whether a dial that failed for this reason may have been refused for its path, by a server that is not down. */
export type MayBeRefusal = (reason: string) => boolean

const OPEN = 1
const CLOSED = 3
/** Above a native link's credit window, so that only legacy links and neighbours that cheat get this far. */
const FULL_BYTES = 2 * 2 ** 20
/** A browser's socket has no event for having drained. */
const DRAIN_POLL = 10
/** How long the other end gets to answer a close. */
const CLOSE_PATIENCE = 1000

/** A node of version 0.1.0 takes this close code for a goodbye, so a link that ends otherwise has another. */
const NORMAL = 1000
export const NO_GOODBYE = 4000

export class Connection {
  /** Hears why the node closed the link, or why the socket never became one. */
  onEnd: ((end: SocketEnd) => void) | undefined
  /** Called when the socket is gone. */
  onGone: (() => void) | undefined
  private listener: LinkListener | undefined
  private isLink = false
  /** Set once the socket has failed or closed. */
  private fault: SocketEnd | undefined
  private poll: ReturnType<typeof setInterval> | undefined
  /** Set once this side has begun to close. It is a real timer, so that a scope also closes under a `TestClock`. */
  private patience: ReturnType<typeof setTimeout> | undefined
  private isGone = false

  constructor(private readonly socket: RawSocket) {}

  /** The link for the node. No frame may be received until `listen` has the node's half. */
  link(details: Omit<Link, "send" | "close">): Link {
    this.isLink = true
    // With the spread first, V8 would give every link a hidden class of its own.
    return { send: (frame) => this.send(frame), close: (end) => this.close(end), ...details }
  }

  listen(listener: LinkListener): void {
    this.listener = listener
    if (this.fault !== undefined) listener.closed(this.fault)
  }

  received(data: Uint8Array | string): void {
    const { listener } = this
    if (typeof data === "string") listener?.malformed("a text frame arrived, and only binary frames are read")
    else if (listener !== undefined) gather(listener, data)
  }

  failed(reason: string, retryAfter?: number): void {
    if (this.fault !== undefined) return
    this.fault = retryAfter ? { reason, retryAfter } : { reason }
    handOver()
    if (this.isLink) this.listener?.closed(this.fault)
    else this.close(this.fault)
  }

  closed(code: number, reason: string): void {
    this.failed(`the socket closed with code ${code}${reason ? `: ${reason}` : ""}`)
    this.gone()
  }

  /** Ends the link, if the node has not, and waits until the socket is gone. */
  stop(): Effect.Effect<void> {
    return Effect.async((resume) => {
      this.listener?.closed({ reason: "the transport stopped" })
      this.close({ reason: "the transport stopped" })
      this.onGone = () => resume(Effect.void)
      if (this.isGone) this.onGone()
    })
  }

  private send(frame: Uint8Array): boolean {
    const { socket } = this
    if (socket.readyState !== OPEN) return true
    socket.send(frame)
    if (socket.bufferedAmount >= FULL_BYTES) this.poll ??= setInterval(() => this.checkDrained(), DRAIN_POLL)
    return this.poll === undefined
  }

  private checkDrained(): void {
    if (this.socket.bufferedAmount >= FULL_BYTES / 2) return
    clearInterval(this.poll)
    this.poll = undefined
    this.listener?.drained()
  }

  private close(end: LinkEnd): void {
    const { onEnd, socket } = this
    this.onEnd = undefined
    clearInterval(this.poll)
    if (socket.readyState === CLOSED) this.gone()
    else if (!this.isGone && this.patience === undefined) {
      this.patience = setTimeout(() => this.gone(), CLOSE_PATIENCE)
      socket.close(end.goodbye ? NORMAL : NO_GOODBYE)
    }
    onEnd?.(end)
  }

  private gone(): void {
    if (this.isGone) return
    this.isGone = true
    clearTimeout(this.patience)
    this.socket.terminate?.()
    this.onGone?.()
  }
}
