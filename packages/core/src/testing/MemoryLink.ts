/** One in-memory link: two ends, each with a queue of the frames that are on their way to the other. */
import * as Effect from "effect/Effect"
import type { Link, LinkEnd, LinkHost, LinkListener } from "../link/Transport.js"
import { copy } from "../wire/Bytes.js"
import { Line } from "./Line.js"

/**
 * With this many bytes queued, `send` reports that the link is full. The limit is larger than the protocol's own
 * flow-control window, just as a real socket's buffer is.
 */
const FULL_BYTES = 2 * 2 ** 20
/** If a sender ignores back-pressure and queues this many bytes, the link is broken. */
const MAX_BYTES = 64 * 2 ** 20
/** Bytes counted for each queued frame on top of its length, so that the queue's limit also bounds empty frames. */
const FRAME_BYTES = 64

/**
 * Milliseconds before a closed link is dialled again. Without a pause, a node that refuses every link would be dialled
 * in an endless loop.
 */
export const REDIAL_DELAY = 100

/**
 * The network conditions that a link runs under. They are functions, called for each frame, because a test may change
 * them.
 */
export interface Medium {
  readonly now: () => number
  readonly delay: () => number
  /** Bytes per second. `up` is true for the direction away from the end that dialled. */
  readonly rate: (up: boolean) => number
  readonly silent: () => boolean
  /** Whether the next frame breaks the link. */
  readonly breaks: Effect.Effect<boolean>
  readonly fork: (effect: Effect.Effect<void>) => void
  /** Called once for each end of the link, when that end is closed. */
  readonly released: (end: MemoryEnd, why: LinkEnd) => void
}

/** One node's end of a link. */
export class MemoryEnd {
  other: MemoryEnd = this
  /** Whether this end has been closed. */
  released = false
  /**
   * Whether something sent from this end was discarded while the test had silenced the link. A link must never skip
   * frames, so the link has to be broken when the silence ends.
   */
  spoilt = false
  private listener: LinkListener | undefined
  private readonly outgoing = new Line<Uint8Array | LinkEnd>(() => this.medium.rate(this.dialed))
  private bytes = 0
  private full = false
  private carrying = false
  private broken = false

  constructor(
    readonly host: LinkHost,
    readonly dialed: boolean,
    private readonly medium: Medium
  ) {}

  /** The two ends of a new link: the one that dials, and the other. */
  static pair(from: LinkHost, to: LinkHost, medium: Medium): readonly [MemoryEnd, MemoryEnd] {
    const [near, far] = [new MemoryEnd(from, true, medium), new MemoryEnd(to, false, medium)]
    near.other = far
    far.other = near
    return [near, far]
  }

  attach(address: string): void {
    this.listen(this.host.attach(this.link(address)))
  }

  /**
   * Returns this end as a `Link`, so that the caller can attach it to something other than `this.host`, such as a
   * relay. Attaching a link returns a `LinkListener`, which the caller must then pass to `listen`.
   */
  link(address: string): Link {
    return { address, dialed: this.dialed, send: this.send, close: this.close }
  }

  listen(listener: LinkListener): void {
    this.listener = listener
  }

  /** Immediately breaks the link at both ends, and drops the frames in flight. */
  sever(reason: string): void {
    for (const end of [this, this.other]) {
      end.broken = true
      end.outgoing.clear()
      end.tell({ reason })
    }
  }

  /** Closes this end because its transport has stopped. Frames that it has already sent still arrive. */
  stop(): void {
    const end = { reason: "the transport stopped" }
    this.tell(end)
    this.close(end)
  }

  private readonly send = (frame: Uint8Array): boolean => {
    if (this.released || this.broken) return true
    this.bytes += frame.length + FRAME_BYTES
    this.full ||= this.bytes >= FULL_BYTES
    if (this.bytes - frame.length > MAX_BYTES) this.sever("the sender ignored back-pressure")
    else this.post(copy(frame))
    return !this.full
  }

  private readonly close = (end: LinkEnd): void => {
    if (this.released) return
    this.released = true
    this.listener = undefined
    if (!this.broken) this.post({ reason: "the other end closed the link" })
    this.medium.released(this, end)
  }

  private tell(end: LinkEnd): void {
    const { listener } = this
    this.listener = undefined
    listener?.closed(end)
  }

  private post(load: Uint8Array | LinkEnd): void {
    this.outgoing.push(load, "reason" in load ? 0 : load.length, this.medium.delay(), this.medium.now())
    if (this.carrying) return
    this.carrying = true
    this.medium.fork(this.carry())
  }

  private carry(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      // Yield first, so that a frame is never delivered while the sender is still inside `send`.
      yield* Effect.yieldNow()
      for (let due = this.outgoing.dueAt; due !== undefined; due = this.outgoing.dueAt) {
        const wait = due - this.medium.now()
        if (wait > 0) yield* Effect.sleep(Math.ceil(wait))
        else if (!this.medium.silent() && (yield* this.medium.breaks)) this.sever("a frame was lost")
        else this.deliver(this.outgoing.shift())
      }
      this.carrying = false
    })
  }

  private deliver(load: Uint8Array | LinkEnd | undefined): void {
    if (load === undefined) return
    if (this.medium.silent()) this.spoilt = true
    else if ("reason" in load) this.other.tell(load)
    else this.other.listener?.frame(load)
    if ("reason" in load) return
    this.bytes -= load.length + FRAME_BYTES
    if (!this.full || this.bytes >= FULL_BYTES / 2) return
    this.full = false
    this.listener?.drained()
  }
}
