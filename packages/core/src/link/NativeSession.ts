/**
 * A link to a floodmesh node.
 *
 * After the handshake each side sends one frame, its verdict: a `close` refuses the link and anything else accepts it.
 *
 * Flow control is by credit, because a browser's socket never says that it has drained. A sender keeps at most a
 * window of batches unacknowledged, and a receiver acknowledges what the router has taken. Pings, acknowledgements
 * and `close` are outside the window.
 */
import * as Effect from "effect/Effect"
import { Malformed, printable } from "../base/Errors.js"
import type { Ciphers } from "../crypto/Noise.js"
import { compact } from "../wire/Bytes.js"
import * as Proto from "../wire/Proto.js"
import { FRAME_COST, type Remote, Session } from "./Session.js"
import type { LinkEnd } from "./Transport.js"

/** Part of the protocol. It fills a 100 ms round trip at 80 Mbit/s. */
const WINDOW = 2 ** 20
const ACK_EVERY = WINDOW / 4
const HANDSHAKE_FRAME_BYTES = 2048
const HANDSHAKE_FRAMES = 4
/** Against the rate limit a packet counts for at least this much, since checking its signature is the main cost. */
const PACKET_COST = 8192
/** So many milliseconds' worth of the allowed rate may come at once. */
const BURST = 1000
/** A timer that is this late means that this process was suspended or busy, not that the neighbour was silent. */
const LATE = 1000

export class NativeSession extends Session {
  /** When the neighbour's first frame came. */
  greetedAt: number | undefined
  private readonly early: Array<Uint8Array> = []
  private readonly arrived = Effect.unsafeMakeLatch()
  private proven: Remote | undefined
  private ciphers: Ciphers | undefined
  private sent = 0
  private sentAcked = 0
  private taken = 0
  private takenAcked = 0
  private pinged = false
  private heardAt = this.began
  private spokeAt = this.began
  private answerBy: number | undefined
  /** The time at which the neighbour will have paid off what it has sent, at the allowed rate. */
  private paidAt = 0
  /** When the neighbour last had half of its burst left. */
  private modestAt = 0

  /** The next frame of the handshake. Fails once the link has ended and none is left. */
  readonly nextFrame: Effect.Effect<Uint8Array, LinkEnd> = Effect.suspend(() => {
    const frame = this.early.shift()
    if (frame !== undefined) return Effect.succeed(frame)
    if (this.end !== undefined) return Effect.fail(this.end)
    this.arrived.unsafeClose()
    return Effect.zipRight(this.arrived.await, this.nextFrame)
  })

  sendHandshake(frame: Uint8Array): void {
    if (this.end === undefined) this.transmit(frame, this.host.now())
  }

  /** Ends the handshake with this side's verdict, which is to accept unless there is a `refusal`. */
  conclude(remote: Remote, ciphers: Ciphers | undefined, refusal: LinkEnd | undefined): void {
    this.proven = remote
    this.ciphers = ciphers
    if (refusal !== undefined) {
      this.close(refusal)
      // The neighbour may have refused first and hung up, of which the transport's report says nothing.
      this.end = refusal
      return
    }
    if (this.end === undefined) this.send({}, this.host.now())
    for (const frame of this.early.splice(0)) this.receive(frame)
    this.host.wake(this)
  }

  override get writable(): boolean {
    return super.writable && this.sent - this.sentAcked < WINDOW
  }

  /** Frames that the handshake has yet to read may say why the link ended. */
  override get spent(): boolean {
    return super.spent && this.early.length === 0
  }

  write(items: ReadonlyArray<Proto.Item>, now: number): void {
    this.send({ batch: { items } }, now)
  }

  override take(now: number): ReadonlyArray<Proto.Item> | undefined {
    const next = this.unread.peek()
    if (next === undefined || (now < this.dueAt && this.end === undefined)) {
      const owed = this.pinged || this.taken - this.takenAcked >= ACK_EVERY
      if (owed && !this.congested && this.end === undefined) this.send({}, now)
      return undefined
    }
    const items = super.take(now) ?? []
    this.taken += next.cost
    if (this.stranger) {
      const packets = items.reduce((count, item) => count + (item.envelope ? 1 : 1 / 16), 0)
      const cost = Math.max(next.cost, packets * PACKET_COST)
      const { maxLinkRate, stallTimeout } = this.host.settings
      if (this.paidAt - now < BURST / 2) this.modestAt = now
      this.paidAt = Math.max(this.paidAt, now) + (1000 * cost) / maxLinkRate
      if (now - this.modestAt >= stallTimeout) {
        this.close({ reason: `the link pressed against maxLinkRate (${maxLinkRate}) for ${stallTimeout} ms` })
      }
    }
    return items
  }

  /** When the rate limit lets the next batch through. */
  private get dueAt(): number {
    return this.paidAt - BURST
  }

  override tick(now: number): number {
    const { handshakeTimeout, keepAlive, linkTimeout } = this.host.settings
    if (this.remote === undefined) {
      const deadline = this.began + handshakeTimeout
      if (now >= deadline) this.close({ reason: `the handshake took longer than ${handshakeTimeout} ms` })
      return deadline
    }
    if (this.answerBy !== undefined && now >= this.answerBy) {
      if (now - this.answerBy >= LATE) this.answerBy = now + LATE
      else this.close({ reason: `the link was silent for ${linkTimeout} ms` })
    }
    if (this.answerBy === undefined && now - Math.min(this.heardAt, this.spokeAt) >= keepAlive) {
      this.answerBy = Math.max(this.heardAt + linkTimeout, now + LATE)
      if (!this.congested) this.send({ ping: true }, now)
    }
    const alive = this.answerBy ?? Math.min(this.heardAt, this.spokeAt) + keepAlive
    // An answer brings the next ping forward, and wakes nobody.
    return Math.min(alive, now + keepAlive, super.tick(now), this.unread.length > 0 ? this.dueAt : alive)
  }

  override close(end: LinkEnd): void {
    if (this.proven !== undefined && this.end === undefined) this.send({ close: end }, this.host.now())
    this.early.length = 0
    super.close(end)
  }

  protected override finish(end: LinkEnd): void {
    super.finish(end)
    this.arrived.unsafeOpen()
  }

  protected receive(bytes: Uint8Array): void {
    if (this.proven === undefined) {
      this.greetedAt ??= this.host.now()
      if (bytes.length > HANDSHAKE_FRAME_BYTES || this.early.push(bytes) > HANDSHAKE_FRAMES) {
        this.violation("the neighbour sent data before the handshake was over")
      }
      this.arrived.unsafeOpen()
      return
    }
    const text = this.ciphers ? this.ciphers.receive.decrypt(bytes) : compact(bytes)
    const frame = text && Proto.LazyFrame.decode(text)
    if (text === undefined || frame === undefined || frame instanceof Malformed) {
      this.violation(frame instanceof Malformed ? frame.message : "a frame did not decrypt")
    } else if (frame.close !== undefined) {
      // The neighbour's own word replaces whatever the transport said of the close that followed it.
      this.end = { ...frame.close, reason: `the neighbour closed the link: ${printable(frame.close.reason ?? "")}` }
      this.host.wake(this)
    } else {
      this.remote = this.proven
      this.heardAt = this.host.now()
      this.answerBy = undefined
      this.pinged ||= frame.ping === true
      this.sentAcked = Math.max(this.sentAcked, Math.min(frame.ack ?? 0, this.sent))
      if (frame.batch !== undefined) this.enqueue(frame.batch, text.length + FRAME_COST, WINDOW)
      this.host.wake(this)
    }
  }

  private send(frame: Proto.Frame, now: number): void {
    const text = Proto.Frame.encode({ batch: frame.batch, ping: frame.ping, ack: this.taken, close: frame.close })
    this.takenAcked = this.taken
    this.pinged = false
    this.spokeAt = now
    this.transmit(this.ciphers ? this.ciphers.send.encrypt(text) : text, now)
    if (frame.batch !== undefined) this.sent += text.length + FRAME_COST
  }
}
