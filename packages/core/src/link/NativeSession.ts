/**
 * A link to a floodmesh node.
 *
 * After the handshake each side sends one frame to accept or refuse the link. A frame with `close` refuses it, and any
 * other frame accepts it.
 *
 * Flow control relies on acknowledgements, because a browser's socket never reports that its buffer has drained. A
 * sender keeps at most `CREDIT` bytes unacknowledged, and a receiver acknowledges data once its router has read it.
 * Pings, acknowledgements and `close` do not count towards that limit. If both sides set `paced` when they accept the
 * link, the sender also adapts the bytes in flight to the link's speed, and splits large packets into pieces.
 */
import * as Effect from "effect/Effect"
import { Malformed } from "../base/Errors.js"
import type { Ciphers } from "../crypto/Noise.js"
import { compact } from "../wire/Bytes.js"
import * as Proto from "../wire/Proto.js"
import { Allowance } from "./Allowance.js"
import type { VerdictListener } from "./Gate.js"
import {
  type Counterpart,
  type DatabaseOffer,
  type Features,
  journalFeatures,
  journalSupportOf,
  opened
} from "./Remote.js"
import { BATCH_BYTES, FRAME_COST, type Pace, Session } from "./Session.js"
import { Slices } from "./Slices.js"
import type { LinkEnd } from "./Transport.js"
import { Window } from "./Window.js"

/**
 * The most bytes that a sender may have unacknowledged. Both ends must use the same limit, because a receiver closes
 * the link if the sender exceeds it. The limit equals 100 ms of data at 80 Mbit/s.
 */
const CREDIT = 2 ** 20
const ACK_EVERY = CREDIT / 4
/** The most bytes in flight on a socket that many links share. With a round trip of 200 ms it allows 670 Mbit/s. */
const MAX_SOCKET_WINDOW = 16 * CREDIT
/**
 * The initial limit on the bytes in flight on a socket that many links share. At 64 kbit/s, one link's first burst of
 * this size delays the other links by half a second.
 */
const FIRST_SOCKET_WINDOW = 4 * 1024
/**
 * The initial limit on one link's bytes in flight, for a link on a shared socket that has no send window of its own. A
 * shared socket lacks that window if its other end runs an older version of floodmesh. The value is small because the
 * data of all the socket's links waits in the same queue.
 */
const FIRST_SHARED_WINDOW = 2 * 1024
/**
 * The smallest batch, in bytes, for a link that shares a socket with other links. Such a link measures only its own
 * share of the socket's rate, so without this minimum its batches would be wastefully small. Batches can still be
 * smaller if the socket as a whole is slow.
 */
const MIN_SHARED_BATCH = 4 * 1024
const HANDSHAKE_FRAME_BYTES = 2048
const HANDSHAKE_FRAMES = 4
/**
 * If a timer fires at least this many milliseconds late, this process was suspended or busy. A deadline that the
 * neighbour seems to have missed is then extended by this much, instead of closing the link.
 */
const LATE = 1000
/**
 * How many of a link's first batches are timed to measure its round trip. Round trips measured during the handshake
 * are too long, because they include the time spent on cryptography.
 */
const TIMED_BATCHES = 3

export class NativeSession extends Session {
  /**
   * The listener to tell when the neighbour accepts or refuses the link. It is cleared once the neighbour has accepted.
   */
  verdictListener: VerdictListener | undefined
  /** When the neighbour's first frame came. */
  greetedAt: number | undefined
  /**
   * The largest frame, in bytes, that may arrive before this side accepts the link. A relay raises it to fit a login.
   */
  earlyBytes: number = HANDSHAKE_FRAME_BYTES
  /**
   * Frames that arrived during the handshake. They wait until the handshake reads them, or until normal decoding of
   * frames begins.
   */
  private readonly early: Array<Uint8Array> = []
  /**
   * Wakes the fiber that waits for a handshake frame, a login message or the end of the link. Set only while a fiber is
   * waiting.
   */
  private arrival: Effect.Latch | undefined
  /**
   * The neighbour's identity, as the handshake proved it. It becomes `remote` once both sides have accepted the link.
   */
  private proven: Counterpart | undefined
  private ciphers: Ciphers | undefined
  /** Whether frames are decoded as they arrive. Until the key exchange is over, they are queued for the handshake. */
  private listening = false
  /** This side has accepted the link. */
  private accepts = false
  /** The optional features that the neighbour has offered. It is set when the neighbour accepts the link. */
  private offered: Partial<Features> | undefined
  /** Our login message, waiting to go out with the frame that accepts the link. */
  private passOut: Proto.Pass | undefined
  /** The neighbour's latest login message, waiting for `nextPass` to take it. */
  private passIn: Proto.Pass | undefined
  /** Limits the bytes in flight to what the link can carry. Set only if both ends support pacing. */
  private window: Window | undefined
  /**
   * The send window of the whole socket, if this link shares a socket with other links. That window measures the rate
   * of all the links together, so it gives the best estimate of how large a batch can be without delaying the others.
   */
  private socketWindow: Window | undefined
  private slices: Slices | undefined
  private readonly allowance = new Allowance()
  /** The total cost of the batches sent: their bytes, plus `FRAME_COST` for each. */
  private sent = 0
  /** How many of the bytes counted in `sent` the neighbour has acknowledged. */
  private sentAcked = 0
  /** The total cost of the batches received: their bytes, plus `FRAME_COST` for each. */
  private received = 0
  /**
   * The position in the incoming data at which the neighbour wants an immediate acknowledgement. It is the value that
   * `received` had just after the arrival of the latest batch with `ping` set.
   */
  private probed = 0
  /** How many of the received bytes the router has read from this link's queue. */
  private taken = 0
  /** How many of the bytes that the router has read have been acknowledged to the neighbour. */
  private takenAcked = 0
  private takenAt = 0
  private pinged = false
  private heardAt = this.began
  private spokeAt = this.began
  /**
   * The deadline for an answer to our ping. If no frame arrives by then, the link is closed. Unset while no ping is
   * waiting for an answer.
   */
  private answerBy: number | undefined
  /**
   * Set while this node checks that the link still works after the machine has slept. The neighbour must acknowledge
   * `ack` bytes by the time `by`. Other frames prove nothing, since they may have arrived before the sleep.
   */
  private trial: { readonly ack: number; by: number; readonly alive: () => void } | undefined
  /** When we sent the frame whose reply will give the next measurement of the round trip. Unset if there is none. */
  private askedAt: number | undefined
  private fastest = Number.POSITIVE_INFINITY
  private batches = 0

  /** Waits for the next frame of the handshake. Fails if the link has ended and no frame is left to read. */
  get nextFrame(): Effect.Effect<Uint8Array, LinkEnd> {
    return Effect.suspend(() => {
      const frame = this.early.shift()
      if (frame !== undefined) return Effect.succeed(frame)
      if (this.end !== undefined) return Effect.fail(this.end)
      return Effect.zipRight(this.nextArrival(), this.nextFrame)
    })
  }

  /** Waits for the neighbour's next login message. Fails once the link has ended. */
  get nextPass(): Effect.Effect<Proto.Pass, LinkEnd> {
    return Effect.suspend(() => {
      this.listen()
      const pass = this.passIn
      this.passIn = undefined
      if (this.end !== undefined) return Effect.fail(this.end)
      if (pass !== undefined) return Effect.succeed(pass)
      return Effect.zipRight(this.nextArrival(), this.nextPass)
    })
  }

  say(pass: Proto.Pass): void {
    if (!this.accepts) this.passOut = pass
    else if (this.end === undefined) this.send({ pass }, this.host.time.now())
  }

  sendHandshake(frame: Uint8Array): void {
    // Measure the round trip from sending this frame until the next frame arrives. Skip this if the neighbour's hello
    // has not arrived yet. The next frame would then be that hello, which the neighbour sends unprompted and not as a
    // reply.
    if (this.greetedAt !== undefined) this.askedAt = this.host.time.now()
    if (this.end === undefined) this.transmit(frame, this.host.time.now())
  }

  /** Called once the neighbour's identity is proven and the keys are agreed. Each side has yet to accept the link. */
  secure(remote: Counterpart, ciphers: Ciphers | undefined): void {
    this.proven = remote
    this.askedAt = undefined
    this.ciphers = ciphers
  }

  /** Tells the neighbour that this side accepts the link. The link opens once the neighbour has accepted it too. */
  accept(database: DatabaseOffer | undefined): void {
    const verdict = { paced: true, refusals: true, journals: journalSupportOf(database), pass: this.passOut }
    if (this.end === undefined) this.send(verdict, this.host.time.now())
    this.passOut = undefined
    this.accepts = true
    this.openIfAgreed()
    this.listen()
    this.host.wake(this)
  }

  /**
   * Gives this link the send window of a socket that it shares with other links, and returns that window. For the
   * socket's first link the caller passes no window, and a new one is created. The WebSocket transport looks this
   * method up by name, in `shared/Multiplexer.ts`, so that `Window` need not be a public export.
   */
  shareWindow(window: Window = new Window(MAX_SOCKET_WINDOW, FIRST_SOCKET_WINDOW)): Window {
    this.socketWindow = window
    return window
  }

  override get writable(): boolean {
    return super.writable && this.sent - this.sentAcked < CREDIT && !this.window?.isFull(this.host.time.now)
  }

  override get pace(): Pace {
    const { window, socketWindow } = this
    if (window === undefined) return super.pace
    return { batchBytes: Math.min(BATCH_BYTES, window.batchBytes, (socketWindow ?? window).batchBytes), slices: true }
  }

  /**
   * Whether everything that has arrived on this link has been read. Handshake frames must have been read too, because
   * they may say why the link ended.
   */
  override get spent(): boolean {
    return super.spent && this.early.length === 0
  }

  write(items: ReadonlyArray<Proto.Item>, now: number, more: boolean): void {
    const { window } = this
    const timed = window !== undefined && this.sent === this.sentAcked && this.batches++ < TIMED_BATCHES
    if (timed) this.askedAt = this.host.time.now()
    const size = items.reduce((sum, item) => sum + Proto.sizeOf(item), 0)
    const probe = timed || window?.wantsProbe(size, more)
    const length = this.send({ batch: { items }, ping: probe || undefined }, now)
    this.sent += length + FRAME_COST
    window?.sent(length)
    // Read the clock again, because `now` is from the start of this pass of the main loop. The time spent since then
    // would be mistaken for queueing delay on the link.
    if (probe) window?.probed(length, this.sent, this.host.time.now())
  }

  override get roundTrip(): number {
    return Number.isFinite(this.fastest) ? this.fastest : 0
  }

  override test(alive: () => void, now: number): void {
    if (this.remote === undefined || this.end !== undefined) return
    if (this.sent - this.sentAcked < CREDIT) this.sent += this.send({ batch: {}, ping: true }, now) + FRAME_COST
    this.trial = { ack: this.sent, by: now + this.patience, alive }
    this.host.wake(this)
  }

  override take(now: number): ReadonlyArray<Proto.Item> | undefined {
    const next = this.unread.peek()
    if (next === undefined || (now < this.allowance.dueAt && this.end === undefined)) {
      const unacked = this.taken - this.takenAcked
      const owed = this.pinged || unacked >= ACK_EVERY || (unacked > 0 && this.takenAcked < this.probed)
      if (owed && !this.congested && this.end === undefined) this.send({}, now)
      return undefined
    }
    const items = super.take(now) ?? []
    this.taken += next.cost
    this.takenAt = now
    if (this.remote?.isStranger) this.allowance.charge(items, next.cost, this.host.settings.maxLinkRate, now)
    const sliced = this.window && items.some(({ slice, envelope }) => slice || envelope?.ends !== undefined)
    return sliced ? this.join(items) : items
  }

  override tick(now: number): number {
    const { handshakeTimeout, keepAlive, linkTimeout } = this.host.settings
    if (this.remote === undefined) {
      const deadline = this.began + handshakeTimeout
      if (now >= deadline) this.close({ reason: `the handshake took longer than ${handshakeTimeout} ms` })
      return deadline
    }
    if (this.trial !== undefined && now >= this.trial.by) {
      if (now - this.trial.by >= LATE) this.trial.by = now + LATE
      else this.close({ reason: "the link did not outlive a sleep" })
    }
    if (this.link.isWatched) {
      // This link's transport detects a dead connection itself, so no keep-alives are needed. The side that dialled
      // still sets a regular timer, because a node relies on its timers to notice that its machine has slept.
      const lookAt = Math.min(super.tick(now), this.link.dialed ? now + keepAlive : Number.POSITIVE_INFINITY)
      return Math.min(lookAt, this.trial?.by ?? lookAt, this.unread.length > 0 ? this.allowance.dueAt : lookAt)
    }
    if (this.answerBy !== undefined && now >= this.answerBy) {
      if (now - this.answerBy >= LATE) this.answerBy = now + LATE
      else this.close({ reason: `the link was silent for ${linkTimeout} ms` })
    }
    // Each end sends a keep-alive whenever it has been quiet. A ping, which demands an answer, goes out only if the
    // neighbour's keep-alive is overdue.
    const pingAt = this.heardAt + 1.5 * keepAlive
    const asks = this.answerBy === undefined && now >= pingAt
    if (asks) this.answerBy = Math.max(this.heardAt + linkTimeout, now + LATE)
    if ((asks || now >= this.spokeAt + keepAlive) && !this.congested) this.send({ ping: asks || undefined }, now)
    const alive = Math.min(
      this.answerBy ?? pingAt,
      this.congested ? Number.POSITIVE_INFINITY : this.spokeAt + keepAlive
    )
    // Tick again within `keepAlive` at the latest. While a ping is unanswered, `alive` may be as late as that ping's
    // deadline. If the answer comes early, the next ping can fall due before that deadline.
    return Math.min(
      alive,
      this.trial?.by ?? alive,
      now + keepAlive,
      super.tick(now),
      this.unread.length > 0 ? this.allowance.dueAt : alive
    )
  }

  override close(end: LinkEnd): void {
    if (this.proven !== undefined && this.end === undefined) this.send({ close: end }, this.host.time.now())
    this.early.length = 0
    this.slices?.clear()
    super.close(end)
  }

  protected override finish(end: LinkEnd): void {
    super.finish(end)
    this.arrived()
  }

  protected receive(bytes: Uint8Array): void {
    if (!this.listening) {
      this.greetedAt ??= this.host.time.now()
      this.answered(this.host.time.now())
      if (bytes.length > this.earlyBytes || this.early.push(bytes) > HANDSHAKE_FRAMES) {
        this.violation("the neighbour sent data before the handshake was over")
      }
      this.arrived()
      return
    }
    const text = this.ciphers ? this.ciphers.receive.decrypt(bytes) : compact(bytes)
    const frame = text && Proto.LazyFrame.decode(text)
    if (text === undefined || frame === undefined || frame instanceof Malformed) {
      this.violation(frame instanceof Malformed ? frame.message : "a frame did not decrypt")
    } else if (frame.close !== undefined) {
      const end = { ...frame.close, reason: `the neighbour closed the link: ${frame.close.reason ?? ""}` }
      this.left(this.verdictListener?.refused(end) ?? end)
    } else if (!this.accepts && (frame.batch !== undefined || bytes.length > this.earlyBytes)) {
      this.violation("the neighbour sent data before the handshake was over")
    } else {
      this.hear(frame, text.length + FRAME_COST)
    }
  }

  private nextArrival(): Effect.Effect<void> {
    this.arrival ??= Effect.unsafeMakeLatch()
    return this.arrival.await
  }

  private arrived(): void {
    const { arrival } = this
    this.arrival = undefined
    arrival?.unsafeOpen()
  }

  /** Ends the handshake, once both sides have accepted the link. */
  private openIfAgreed(): void {
    if (!this.accepts || this.offered === undefined || this.proven === undefined) return
    this.proven = this.remote = opened(this.proven, this.offered)
    // Keep one copy of the features, not two.
    this.offered = this.remote.supports
    if (!this.remote.supports.pacing) return
    this.window = this.socketWindow
      ? new Window(CREDIT, undefined, MIN_SHARED_BATCH)
      : new Window(CREDIT, this.link.isWatched ? FIRST_SHARED_WINDOW : undefined)
  }

  private listen(): void {
    this.listening = true
    for (const frame of this.early.splice(0)) this.receive(frame)
  }

  private hear({ batch, ping, ack = 0, paced, clock, pass, refusals, journals }: Proto.LazyFrame, cost: number): void {
    const now = this.host.time.now()
    if (pass !== undefined || !(this.offered || this.accepts)) {
      this.passIn = pass ?? {}
      this.arrived()
    }
    if (this.offered === undefined) {
      this.offered = { pacing: paced === true, refusals: refusals === true, ...journalFeatures(journals) }
      this.verdictListener?.accepted()
      this.verdictListener = undefined
      this.openIfAgreed()
    }
    this.heardAt = now
    this.answerBy = undefined
    this.pinged ||= ping === true
    if (Math.min(ack, this.sent) > this.sentAcked) {
      this.sentAcked = Math.min(ack, this.sent)
      this.movedAt = now
      this.answered(now)
      this.window?.acknowledged(this.sentAcked, clock ?? now, now)
      if (this.sentAcked === this.sent) this.window?.emptied()
    }
    if (batch !== undefined) {
      this.received += cost
      if (ping) this.probed = this.received
      this.enqueue(batch, cost, CREDIT)
    }
    this.host.wake(this)
  }

  private answered(now: number): void {
    const { trial, askedAt } = this
    if (askedAt !== undefined) this.fastest = Math.min(this.fastest, now - askedAt)
    this.askedAt = undefined
    if (trial === undefined) return
    trial.by = now + this.patience
    if (this.sentAcked < trial.ack) return
    this.trial = undefined
    trial.alive()
  }

  private get patience(): number {
    return Math.min(this.host.settings.linkTimeout, LATE + 4 * this.roundTrip)
  }

  /**
   * Reassembles the packets that arrive in pieces. An invalid piece closes the link, but the items that came before it
   * are still returned.
   */
  private join(items: ReadonlyArray<Proto.Item>): ReadonlyArray<Proto.Item> {
    const { settings, slicePool } = this.host
    const reason = "too many packets are half received, and this link's began longest ago"
    this.slices ??= new Slices(settings.maxFrameBytes, slicePool, () => this.close({ reason }))
    const joined: Array<Proto.Item> = []
    for (const item of items) {
      const whole = this.slices.join(item)
      if (whole instanceof Malformed) {
        this.violation(whole.message)
        break
      }
      joined.push(whole)
    }
    return joined
  }

  /** Sends a frame that also acknowledges all the data read so far. Returns the frame's length before encryption. */
  private send({ batch, ping, close, paced, pass, refusals, journals }: Proto.Frame, now: number): number {
    const clock = this.takenAcked < this.probed ? Math.round(Math.max(0, this.takenAt - this.began)) : undefined
    const text = Proto.Frame.borrow({ batch, ping, ack: this.taken, close, paced, clock, pass, refusals, journals })
    this.takenAcked = this.taken
    this.pinged = false
    this.spokeAt = now
    this.transmit(this.ciphers ? this.ciphers.send.encrypt(text) : text.slice(), now)
    return text.length
  }
}
