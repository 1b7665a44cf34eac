import { Malformed, printable } from "../base/Errors.js"
import { Fifo } from "../base/Fifo.js"
import type { Time } from "../base/Time.js"
import { Batch, type Item } from "../wire/Proto.js"
import type { Remote } from "./Remote.js"
import type { SlicePool } from "./Slices.js"
import type { Link, LinkEnd, LinkListener } from "./Transport.js"

export interface SessionHost {
  readonly settings: {
    readonly maxFrameBytes: number
    readonly handshakeTimeout: number
    readonly keepAlive: number
    readonly linkTimeout: number
    readonly stallTimeout: number
    readonly maxLinkRate: number
  }
  readonly slicePool: SlicePool
  readonly time: Time
  /** Asks the node to process this session's input and timers in the next pass of its main loop. */
  readonly wake: (session: Session) => void
  readonly malformed: (session: Session, what: string) => void
}

/**
 * A `Link` that creates its own session object, as the link to a message broker does. This lets a bundler drop that
 * session's code from programs that use no such link.
 */
export interface SessionMaker<Local> {
  /**
   * Creates the link's session. The session can call `adopt` to add further sessions to the node; `adopt` returns
   * `false` if the node has no room for another.
   */
  readonly session?: ((host: SessionHost, local: Local, adopt: (session: Session) => boolean) => Session) | undefined
}

/** Bytes added to each queued frame's length, so that a limit on bytes also limits the number of frames. */
export const FRAME_COST = 256

/**
 * No more items are added to a batch once it holds this many bytes. The last item may push the batch over this size.
 */
export const BATCH_BYTES = 64 * 1024

/** How large a link's batches should be, and whether large packets may be split. */
export interface Pace {
  /** No more items are added to a batch once it holds this many bytes. */
  readonly batchBytes: number
  /** Whether large packets may be sent in pieces (slices), which the other end must be able to put together. */
  readonly slices: boolean
}

export const UNPACED: Pace = { batchBytes: BATCH_BYTES, slices: false }

/**
 * The base class for the protocol state of every kind of link. It provides a bounded queue of unread batches and
 * back-pressure, closes a link that accepts no data for `stallTimeout`, and records why the link ended.
 */
export abstract class Session implements LinkListener {
  /** Describes the other end. Set once the link is open and usable. */
  remote: Remote | undefined
  /**
   * Why the link ended. Once this is set, nothing more is sent or received. Batches that had already arrived can still
   * be read.
   */
  end: LinkEnd | undefined
  /** What the handshake is waiting for on this side, such as the app's login function. See `Entrant.waitsFor`. */
  waitsFor: string | undefined
  /** Whether this session is already scheduled for the next pass of the node's main loop. */
  isStirred = false
  /** When this session's next timer is due. The node processes the session then, even if nothing has arrived. */
  dueAt = 0
  readonly began: number
  /**
   * The session that sends to every node on a broker's channel at once. Set only if this link leads to one of the nodes
   * on that channel.
   */
  readonly bus?: Session
  protected unread = new Fifo<{ readonly bytes: Uint8Array; readonly cost: number }>()
  private queued = 0
  /** True from when the transport reports that its send buffer is full until it reports that the buffer has drained. */
  private full = false
  /**
   * When the transport last accepted a frame, or the neighbour last acknowledged one. Used to detect a stalled link.
   */
  protected movedAt = 0

  constructor(
    readonly link: Link,
    readonly host: SessionHost
  ) {
    this.began = host.time.now()
  }

  protected abstract receive(frame: Uint8Array): void
  /**
   * Sends `items` as one batch. The caller must check `writable` first. `more` is true if further items are waiting to
   * be sent after this batch.
   */
  abstract write(items: ReadonlyArray<Item>, now: number, more: boolean): void

  get pace(): Pace {
    return UNPACED
  }

  get writable(): boolean {
    return !this.full && this.end === undefined
  }

  /** Whether everything that has arrived on this link has been read. */
  get spent(): boolean {
    return this.unread.length === 0
  }

  readonly frame = (frame: Uint8Array): void => {
    if (this.end !== undefined) return
    const { maxFrameBytes } = this.host.settings
    if (frame.length <= maxFrameBytes) this.receive(frame)
    else this.violation(`a frame of ${frame.length} bytes is over the limit of ${maxFrameBytes}`)
  }

  readonly malformed = (what: string): void => this.host.malformed(this, what)

  readonly drained = (): void => {
    this.full = false
    this.host.wake(this)
  }

  /**
   * Called by the transport when the connection has ended. The `goodbye` flag, which says that the neighbour left on
   * purpose, is ignored. A transport cannot know that, since a proxy closes a socket in the same way as a neighbour
   * does.
   */
  readonly closed = ({ reason, permanent }: LinkEnd): void => this.finish({ reason: printable(reason), permanent })

  /**
   * Called when the neighbour says that it is closing the link. The neighbour's reason replaces any reason that the
   * transport has already reported.
   */
  left(end: LinkEnd): void {
    this.end = { ...end, reason: printable(end.reason) }
    this.finish(this.end)
  }

  /**
   * Checks whether the link still works after the machine has slept. If it works, `alive` is called. If it does not,
   * the link soon closes.
   */
  test(_alive: () => void, _now: number): void {}

  /** The shortest round trip measured on this link, in milliseconds, or 0 if none was. */
  get roundTrip(): number {
    return 0
  }

  /** Ends the link from this side, and discards the batches that have arrived but have not been read. */
  close(end: LinkEnd): void {
    this.unread = new Fifo()
    this.finish(end)
  }

  /**
   * Removes the oldest unread batch from the queue, and returns its items. Returns `undefined` if there is no batch, or
   * if a rate limit does not allow reading it yet.
   */
  take(_now: number): ReadonlyArray<Item> | undefined {
    const next = this.unread.shift()
    if (next === undefined) return undefined
    this.queued -= next.cost
    const items = this.decode(next.bytes)
    if (!(items instanceof Error)) return items
    this.malformed(items.message)
    return []
  }

  /** Closes the link if it has accepted no data for `stallTimeout`. Returns the time at which to call again. */
  tick(now: number): number {
    const { stallTimeout } = this.host.settings
    if (this.writable) return now + stallTimeout
    if (now - this.movedAt >= stallTimeout) this.close({ reason: `the link took no data for ${stallTimeout} ms` })
    return this.movedAt + stallTimeout
  }

  protected decode(bytes: Uint8Array): ReadonlyArray<Item> | Malformed {
    const batch = Batch.decode(bytes)
    return batch instanceof Malformed ? batch : (batch.items ?? [])
  }

  protected violation(what: string): void {
    this.malformed(what)
    this.close({ reason: what })
  }

  protected enqueue(bytes: Uint8Array, cost: number, bound: number): void {
    if (this.queued > bound) {
      this.close({ reason: "the neighbour sent faster than flow control allows" })
      return
    }
    this.queued += cost
    this.unread.push({ bytes, cost })
    this.host.wake(this)
  }

  protected transmit(frame: Uint8Array, now: number, send: Link["send"] = this.link.send): void {
    if (this.writable) this.movedAt = now
    try {
      if (!send.call(this.link, frame)) this.full = true
    } catch (error) {
      this.finish({ reason: `the transport failed to send: ${printable(String(error))}` })
    }
  }

  protected get congested(): boolean {
    return this.full
  }

  protected finish(end: LinkEnd): void {
    this.end ??= end
    this.host.wake(this)
  }
}
