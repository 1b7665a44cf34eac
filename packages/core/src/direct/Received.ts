/** The recipient's state for one stream of direct messages. It puts them in order, and delivers each once. */
import type { Message } from "../node/Message.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Note } from "./Note.js"

export class Received {
  /** Messages that cannot be delivered yet because an earlier one is missing, by `index`. */
  private readonly held = new Map<number, Message>()
  /** When we began waiting for the message that is now missing. It is meaningful only while `isWaiting`. */
  heldSince = 0
  private next = 0
  private lost = 0
  /**
   * The sender has sent every message with an index below this number. We learn the number from the sender's latest
   * request for an acknowledgement.
   */
  private end = 0
  /** The number of the sender's latest request for an acknowledgement. Our acknowledgements repeat this number. */
  private round = 0

  constructor(
    readonly peer: PeerId,
    readonly stream: string,
    /**
     * Called with 1 when a message is buffered and with -1 when it is released, so that the owner can count buffered
     * bytes.
     */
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

  /**
   * Stops waiting for missing messages with an index below `floor`, and delivers the buffered messages that were
   * waiting behind them.
   */
  skipTo(floor: number): void {
    if (floor <= this.next) return
    for (const index of [...this.held.keys()].filter((index) => index < floor).sort((a, b) => a - b)) {
      this.next = Math.max(this.next, index)
      this.release()
    }
    this.next = Math.max(this.next, floor)
    this.release()
  }

  /**
   * Stops waiting for missing messages, and delivers all the buffered messages. The next acknowledgement tells the
   * sender that some messages were skipped.
   */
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
