/**
 * The sender's state for one stream of direct messages: the messages not yet acknowledged, and when to ask the
 * recipient for an acknowledgement.
 */
import { Fifo } from "../base/Fifo.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Note } from "./Note.js"

/** Milliseconds to wait for an acknowledgement before sending a probe, which asks the recipient for one. */
const FIRST_PROBE = 1000
/**
 * The longest wait, in milliseconds, between two requests for an acknowledgement. The wait doubles up to this limit.
 */
const LAST_PROBE = 4000
/** Roughly the most bytes that are resent in response to one acknowledgement. At least one message is always resent. */
const ROUND_BYTES = 2 ** 20

export interface PendingMessage {
  readonly id: string
  readonly index: number
  readonly data: Uint8Array
  /** When the message was sent, on a clock that includes the time that the machine slept. */
  readonly at: number
  /**
   * True if a relay refused to forward the message. It is then never resent, and is reported as undelivered once every
   * earlier message has been acknowledged or abandoned.
   */
  isRefused?: boolean
}

export class Sent {
  /** The messages not yet acknowledged, in order of `index` and with no gaps. */
  readonly pending = new Fifo<PendingMessage>()
  probeAt: number
  private wait = FIRST_PROBE
  private end = 0
  private round = 0
  /**
   * Each resend is followed by a numbered request for an acknowledgement, and this is the number of the latest such
   * request. An acknowledgement with a lower number was written before the resent messages could arrive, so it must
   * not cause another resend.
   */
  private repeatedIn = 0

  constructor(
    readonly peer: PeerId,
    readonly stream: string,
    private readonly post: (note: Note, data?: Uint8Array) => void,
    now: number
  ) {
    this.probeAt = now + FIRST_PROBE
  }

  add(message: PendingMessage): void {
    this.pending.push(message)
    this.end = message.index + 1
  }

  refuse(test: (message: PendingMessage) => boolean): void {
    for (let i = 0, message = this.pending.peek(); message !== undefined; message = this.pending.peek(++i)) {
      if (test(message)) message.isRefused = true
    }
  }

  /** Removes and returns messages from the front of the queue for as long as they pass `test`. */
  take(test: (message: PendingMessage) => boolean): Array<PendingMessage> {
    const taken: Array<PendingMessage> = []
    for (let first = this.pending.peek(); first !== undefined && test(first); first = this.pending.peek()) {
      taken.push(first)
      this.pending.shift()
    }
    return taken
  }

  /**
   * Handles an acknowledgement, by resending the messages that the recipient says are missing. Nothing is resent if the
   * acknowledgement was written before our previous resend could have arrived.
   */
  answer({ next, upTo, round }: Note<"receipt">, now: number): void {
    this.wait = FIRST_PROBE
    this.probeAt = now + FIRST_PROBE
    if (upTo <= next || round < this.repeatedIn) return
    const { stream, floor } = this
    for (let i = 0, bytes = 0, message = this.pending.peek(); message !== undefined; message = this.pending.peek(++i)) {
      if (message.index >= upTo || bytes >= ROUND_BYTES) break
      if (message.isRefused) continue
      this.post({ word: "again", stream, floor, index: message.index }, message.data)
      bytes += message.data.length + 1024
    }
    // `this.round` numbers our requests for an acknowledgement, and `round` is the latest number that the recipient has
    // seen. `this.round` restarts from zero whenever all messages have been acknowledged, so the recipient may still be
    // echoing a higher number from before that restart. In that case, continue counting from the recipient's number.
    this.round = Math.max(this.round, round)
    this.probe(now)
    this.repeatedIn = this.round
  }

  probe(now: number): void {
    this.post({ word: "probe", stream: this.stream, floor: this.floor, end: this.end, round: ++this.round })
    this.probeAt = now + this.wait
    this.wait = Math.min(LAST_PROBE, 2 * this.wait)
  }

  private get floor(): number {
    return this.pending.peek()?.index ?? this.end
  }
}
