/** The sender's end of one stream of direct messages: those that the addressee has not confirmed. */
import { Fifo } from "../base/Fifo.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Note } from "./Note.js"

/** How long a receipt may take before the first probe, and between later ones. */
const FIRST_PROBE = 1000
const LAST_PROBE = 4000
/** What one round sends again, unless its first message is larger. */
const ROUND_BYTES = 2 ** 20

export interface PendingMessage {
  readonly id: string
  readonly index: number
  readonly data: Uint8Array
  /** When it was sent, counting sleep. */
  readonly at: number
}

export class Sent {
  /** By `index`, with none left out. */
  readonly pending = new Fifo<PendingMessage>()
  probeAt: number
  private wait = FIRST_PROBE
  private end = 0
  private round = 0
  /** The probe behind the last messages that were sent again. An earlier receipt cannot know of those. */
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

  /** Takes out the first pending, for as long as `test` holds. */
  take(test: (message: PendingMessage) => boolean): Array<PendingMessage> {
    const taken: Array<PendingMessage> = []
    for (let first = this.pending.peek(); first !== undefined && test(first); first = this.pending.peek()) {
      taken.push(first)
      this.pending.shift()
    }
    return taken
  }

  /** The addressee has been heard from. It is sent what it lacks, unless that is on its way. */
  answer({ next, upTo, round }: Note<"receipt">, now: number): void {
    this.wait = FIRST_PROBE
    this.probeAt = now + FIRST_PROBE
    if (upTo <= next || round < this.repeatedIn) return
    const { stream, floor } = this
    for (let i = 0, bytes = 0, message = this.pending.peek(); message !== undefined; message = this.pending.peek(++i)) {
      if (message.index >= upTo || bytes >= ROUND_BYTES) break
      this.post({ word: "again", stream, floor, index: message.index }, message.data)
      bytes += message.data.length + 1024
    }
    // A round from an earlier state of this stream may be higher than this one's own.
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
