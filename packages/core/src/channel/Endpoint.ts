/**
 * One end of a channel, which is an ordered byte stream between two peers.
 *
 * Written data is cut into pieces, and each piece is sent in one frame. Frames are direct messages and can be lost, so
 * every frame says how many pieces its sender has sent and received, and how much the other end may write (its credit).
 * If a piece is lost, the channel is reset. Losing a frame without data is harmless, because the next frame repeats the
 * totals. On a quiet channel we send a probe, which asks the peer to reply with its totals.
 */
import * as Pipe from "effect/Channel"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Stream from "effect/Stream"
import { printable } from "../base/Errors.js"
import { randomBytes } from "../crypto/Platform.js"
import { compact, type PeerId, toHex } from "../wire/Bytes.js"
import type { ChannelFrame } from "../wire/ChannelFrame.js"
import { type Channel, ChannelError } from "./Channel.js"

/**
 * The flow-control window: the most bytes that a writer may send beyond what the reader has read. It also limits how
 * much one channel can queue ahead of other traffic.
 */
const WINDOW = 256 * 1024
/**
 * Bytes charged against the flow-control window for each piece of data, on top of its length, so that the window also
 * bounds the number of tiny pieces.
 */
const PIECE_COST = 256
export const MAX_PIECE = 60_000

const OPEN_TIMEOUT = 10_000
/**
 * Milliseconds of silence after which we probe the peer (ask it for a reply). This value applies while we are waiting
 * for the peer to accept the channel, to acknowledge our data, or to let us write more.
 */
const PROBE_WAITING = 1000
/** Milliseconds of silence after which we probe the peer on an idle channel. */
const PROBE_IDLE = 10_000
const SILENCE = 30_000

/**
 * Direct messages to a peer are spread over several numbered queues. This is the number of the queue for control
 * frames, such as open requests and acknowledgements. It carries no data, so those frames never wait behind data.
 */
export const EXPRESS = -1

/**
 * Where a channel's frames go. `line` selects one of several queues of direct messages to `peer`. Messages in one queue
 * stay in order, and do not wait for messages in another queue.
 */
export interface Way {
  readonly peer: PeerId
  readonly line: number
}

export interface EndpointHost {
  readonly now: () => number
  readonly pieceBytes: number
  /** Sends a frame without waiting. The frame is dropped if the node's send queue is far over its limit. */
  readonly post: (way: Way, frame: ChannelFrame) => void
  /** Sends a frame, waiting while the node's send queue is full. Unlike `post`, it never drops the frame. */
  readonly submit: (way: Way, frame: ChannelFrame) => Effect.Effect<void>
  readonly forget: (endpoint: Endpoint) => void
}

/**
 * A stream that runs `take` repeatedly until `take` returns an empty array. `Stream.repeatEffectChunkOption` would do
 * the same, but would pull Effect's code for running streams into a web app's JavaScript bundle.
 */
const pulling = <A, E>(take: Effect.Effect<Array<A>, E>): Stream.Stream<A, E> => {
  const chunks: Pipe.Channel<Chunk.Chunk<A>, unknown, E> = Pipe.flatMap(Pipe.fromEffect(take), (batch) =>
    batch.length === 0 ? Pipe.void : Pipe.flatMap(Pipe.write(Chunk.unsafeFromArray(batch)), () => chunks)
  )
  return Stream.fromChannel(chunks)
}

export class Endpoint implements Channel {
  /**
   * Random bytes that one end chooses when it accepts the channel, or `undefined` until the channel is accepted. Every
   * later frame must carry this token, so an attacker cannot replay frames from an earlier channel.
   */
  token: Uint8Array | undefined
  /** The last time at which the network graph had a path to the peer. */
  reachedAt: number
  private failure: ChannelError | undefined
  private readonly began: number
  private heardAt: number
  private probedAt: number
  private readonly changed = Effect.unsafeMakeLatch()
  private readonly writer = Effect.unsafeMakeSemaphore(1)
  /**
   * Running totals for the data that we send. `pieces` counts the pieces sent, and `confirmed` counts those that the
   * peer has acknowledged. `cost` is the bytes sent, plus a fixed overhead for each piece. The peer lets us write until
   * `cost` reaches `credit`.
   */
  private readonly outgoing = { pieces: 0, confirmed: 0, cost: 0, credit: 0, ended: false }
  /**
   * Running totals for the data that we receive. `cost` is the bytes received, plus a fixed overhead for each piece,
   * and `read` is how much of `cost` the app has consumed. We let the peer write until `cost` reaches `credit`.
   */
  private readonly incoming = { pieces: 0, cost: 0, read: 0, credit: 0, ended: false }
  private unread: Array<Uint8Array> = []

  constructor(
    readonly peer: PeerId,
    readonly name: string,
    readonly id: Uint8Array,
    readonly opener: boolean,
    readonly line: number,
    private readonly host: EndpointHost
  ) {
    this.began = this.heardAt = this.probedAt = this.reachedAt = host.now()
  }

  /**
   * Roughly how many bytes this end has written. Channels to one peer share a few queues of direct messages, and this
   * count is used to put a new channel on the least busy queue.
   */
  get written(): number {
    return this.outgoing.cost
  }

  /**
   * Waits for data from the peer, and returns all that has arrived. Returns an empty array once the peer has ended its
   * side.
   */
  readonly take: Effect.Effect<Array<Uint8Array>, ChannelError> = Effect.map(
    this.until(() => this.unread.length > 0 || this.incoming.ended),
    () => {
      const { unread, incoming } = this
      this.unread = []
      incoming.read = incoming.cost
      if (unread.length > 0 && incoming.credit - incoming.read < WINDOW / 2) this.post({})
      return unread
    }
  )

  /** Waits until the channel is closed, and then fails with the reason. It never succeeds. */
  readonly failed: Effect.Effect<never, ChannelError> = Effect.forever(this.until(() => false))

  readonly read: Stream.Stream<Uint8Array, ChannelError> = pulling(this.take)

  readonly write = (data: Uint8Array): Effect.Effect<void, ChannelError> => {
    const size = this.host.pieceBytes
    const starts = Array.from({ length: Math.ceil(data.length / size) }, (_, i) => i * size)
    return this.exclusively(Effect.forEach(starts, (at) => this.sendPiece({ data: data.subarray(at, at + size) })))
  }

  readonly end: Effect.Effect<void, ChannelError> = this.exclusively(
    Effect.suspend(() => (this.outgoing.ended ? Effect.void : this.sendPiece({ end: true })))
  )

  /** Asks the peer to open the channel, and waits for the peer's answer. */
  request(): Effect.Effect<void, ChannelError> {
    this.post({ name: this.name })
    return this.until(() => this.token !== undefined)
  }

  accept(): Effect.Effect<void, ChannelError> {
    if (this.failure !== undefined) return Effect.fail(this.failure)
    this.token ??= randomBytes(8)
    this.post({})
    return Effect.void
  }

  /**
   * Closes the channel, and is called when the channel's scope closes. If `exit` is a success, this method first tells
   * the peer that we have finished writing.
   */
  release(exit: Exit.Exit<unknown, unknown>): void {
    if (Exit.isSuccess(exit) && this.token !== undefined && !this.outgoing.ended) {
      this.post({ end: true })
      this.outgoing.pieces++
    }
    this.close("closed", "the channel was closed")
  }

  /** Closes the channel and tells the peer why. Data that has already arrived can still be read. */
  close(reason: ChannelError["reason"], detail: string): void {
    this.post({ close: reason, detail })
    this.fail(reason, detail)
  }

  receive(frame: ChannelFrame, now: number): void {
    const { incoming, outgoing } = this
    const { data, end, close, token, sent = 0 } = frame
    if (this.opener) this.token ??= token && compact(token)
    const current = this.token !== undefined && token !== undefined && toHex(token) === toHex(this.token)
    if (!current && close === undefined) {
      // The frame lacks the token that we sent when we accepted the channel, so the peer may have missed our
      // acceptance. If the frame asks for a reply, send the acceptance again.
      if (frame.probe) this.post({})
      return
    }
    const isPiece = current && (data !== undefined || end === true)
    if (sent > incoming.pieces || (isPiece && (sent < incoming.pieces || incoming.ended))) {
      this.close("reset", "data was lost on the way")
    } else if (close !== undefined) {
      const reason = close === "refused" || close === "limit" || close === "closed" ? close : "reset"
      this.fail(reason, `the peer says: ${printable(frame.detail ?? close)}`)
    } else if (data !== undefined && (incoming.cost >= incoming.credit || data.length > MAX_PIECE)) {
      this.close("reset", "more was written than there was credit for")
    } else {
      this.heardAt = now
      outgoing.confirmed = Math.max(outgoing.confirmed, frame.received ?? 0)
      outgoing.credit = Math.max(outgoing.credit, frame.credit ?? 0)
      if (isPiece) incoming.pieces++
      incoming.ended ||= end === true
      if (data !== undefined) {
        incoming.cost += data.length + PIECE_COST
        this.unread.push(compact(data))
      }
      if (frame.probe) this.post({})
      this.signal()
    }
  }

  tick(now: number): void {
    const { pieces, confirmed, cost, credit } = this.outgoing
    const waiting = this.token === undefined ? this.opener : pieces > confirmed || cost >= credit
    if (this.token === undefined && now - this.began >= OPEN_TIMEOUT) {
      this.close("timeout", `the request had no answer within ${OPEN_TIMEOUT} ms`)
    } else if (now - this.heardAt >= SILENCE && this.probedAt > this.heardAt) {
      this.close("peer-gone", `the peer was silent for ${SILENCE} ms`)
    } else if (now - Math.max(this.heardAt, this.probedAt) >= (waiting ? PROBE_WAITING : PROBE_IDLE)) {
      this.probedAt = now
      // Repeat the open request until it is answered. The first request may have been lost, or have arrived before the
      // peer started its channel service.
      this.post({ probe: true, name: this.token === undefined ? this.name : undefined })
    }
  }

  private fail(reason: ChannelError["reason"], detail: string): void {
    const message = `The channel ${printable(this.name)} with ${this.peer} has ended: ${detail}.`
    this.failure ??= new ChannelError({ reason, message })
    this.host.forget(this)
    this.signal()
  }

  /**
   * Adds the channel's id, replay-protection token and running totals to an outgoing frame. It also raises the peer's
   * credit, so that the peer may write one flow-control window beyond what the app has read.
   */
  private stamp(frame: ChannelFrame): ChannelFrame {
    const { id, opener, token, incoming, outgoing } = this
    incoming.credit = incoming.read + WINDOW
    return { ...frame, id, opener, token, sent: outgoing.pieces, received: incoming.pieces, credit: incoming.credit }
  }

  private post(frame: ChannelFrame): void {
    if (this.failure !== undefined) return
    const keepsPlace = frame.end || frame.close !== undefined || (frame.probe && this.token !== undefined)
    // A frame on the `EXPRESS` queue can overtake the channel's data, which uses another queue. So such a frame omits
    // `sent`, the count of data pieces sent. Otherwise the peer would think that pieces still on their way were lost.
    if (keepsPlace) this.host.post(this, this.stamp(frame))
    else this.host.post({ peer: this.peer, line: EXPRESS }, { ...this.stamp(frame), sent: undefined })
  }

  private sendPiece(piece: ChannelFrame): Effect.Effect<void, ChannelError> {
    const { outgoing } = this
    const allowed = (): boolean => this.failure === undefined && (piece.end === true || outgoing.cost < outgoing.credit)
    return Effect.flatMap(this.until(allowed), () => {
      if (outgoing.ended) return new ChannelError({ reason: "closed", message: "Nothing can be written after end." })
      return Effect.map(this.host.submit(this, this.stamp(piece)), () => {
        outgoing.pieces++
        outgoing.cost += (piece.data?.length ?? 0) + PIECE_COST
        outgoing.ended = piece.end === true
      })
    })
  }

  /** Runs one write at a time. Interrupting a write closes the channel, since part of the data may have been sent. */
  private exclusively(sending: Effect.Effect<unknown, ChannelError>): Effect.Effect<void, ChannelError> {
    const abandon = Effect.sync(() => this.close("closed", "a write was interrupted"))
    return this.writer.withPermits(1)(Effect.asVoid(Effect.onInterrupt(sending, () => abandon)))
  }

  private until(holds: () => boolean): Effect.Effect<void, ChannelError> {
    return Effect.suspend(() => {
      if (holds()) return Effect.void
      return this.failure ? Effect.fail(this.failure) : Effect.zipRight(this.changed.await, this.until(holds))
    })
  }

  private signal(): void {
    this.changed.unsafeOpen()
    this.changed.unsafeClose()
  }
}
