/** The addressee's end of one stream of direct messages: it puts them in order, and lets each through once. */
import type { Message } from "../node/Message.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Note } from "./Note.js"

export class Received {
  /** The messages that wait behind a hole, by `index`. */
  private readonly held = new Map<number, Message>()
  /** Since when some have, with no hole filled. */
  heldSince = 0
  private next = 0
  private lost = 0
  /** What the last probe said. */
  private end = 0
  private round = 0

  constructor(
    readonly peer: PeerId,
    readonly stream: string,
    /** Hears of each message that starts or stops waiting. */
    private readonly holding: (message: Message, sign: 1 | -1) => void,
    private readonly deliver: (message: Message) => void
  ) {}

  get isWaiting(): boolean {
    return this.held.size > 0
  }

  get receipt(): Note<"receipt"> {
    const { stream, next, lost, round } = this
    let upTo = this.isWaiting ? Number.POSITIVE_INFINITY : Math.max(next, this.end)
    for (const index of this.held.keys()) upTo = Math.min(upTo, index)
    return { word: "receipt", stream, next, lost, upTo, round }
  }

  take(message: Message, index: number, now: number): void {
    if (index < this.next || this.held.has(index)) return
    if (index === this.next || !this.isWaiting) this.heldSince = now
    this.held.set(index, message)
    this.holding(message, 1)
    this.release()
  }

  probed({ end, round }: Note<"probe">): void {
    this.end = end
    this.round = round
  }

  /** Waits no longer for the messages below `floor`. */
  skipTo(floor: number): void {
    if (floor <= this.next) return
    for (const index of [...this.held.keys()].filter((index) => index < floor).sort((a, b) => a - b)) {
      this.next = Math.max(this.next, index)
      this.release()
    }
    this.next = Math.max(this.next, floor)
    this.release()
  }

  /** Delivers all that waits. The next receipt tells the sender that some messages before those were skipped. */
  giveUp(): void {
    for (const index of this.held.keys()) this.lost = Math.max(this.lost, index)
    this.skipTo(this.lost)
  }

  private release(): void {
    for (let message = this.held.get(this.next); message !== undefined; message = this.held.get(this.next)) {
      this.held.delete(this.next++)
      this.holding(message, -1)
      this.deliver(message)
    }
  }
}
