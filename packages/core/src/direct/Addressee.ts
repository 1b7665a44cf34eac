/**
 * The receiving side of direct messages. It delivers each sender's messages in order, and acknowledges them with
 * receipts.
 */
import { Lru } from "../base/Lru.js"
import { type Message, messageId, sizeOf } from "../node/Message.js"
import type { Running, Sending } from "../node/Node.js"
import { fromHex, type PeerId } from "../wire/Bytes.js"
import { makeSeqno, streamKey } from "../wire/Packet.js"
import type { Note } from "./Note.js"
import { Received } from "./Received.js"
import { postNote } from "./Sender.js"

/**
 * Milliseconds to delay a routine acknowledgement, so that it can cover several messages. That saves CPU time, because
 * every acknowledgement has to be signed.
 */
const RECEIPT_DELAY = 250
/**
 * How long we remember which of a sender's messages were delivered, in milliseconds since its last message. The time
 * actually used is the larger of this value and twice the node's `retention` option.
 */
const MEMORY = 3_600_000
/**
 * For this many of the most recent senders, our record of which messages were delivered never expires. A sender cannot
 * tell how old its unacknowledged messages are if its clock was set back while its machine slept. Such a sender may
 * resend them arbitrarily late, and we must still recognise them as duplicates.
 */
const ALWAYS_KEPT = 256

export class Addressee {
  private readonly streams = new Lru<string, { readonly received: Received; readonly at: number }>()
  /** The streams whose senders we owe an acknowledgement, each with the time at which to send it. */
  private readonly owed = new Map<Received, number>()
  private readonly waiting = new Set<Received>()
  private heldBytes = 0

  constructor(
    private readonly node: Running & Sending,
    private readonly deliver: (message: Message) => void
  ) {}

  /** Handles the first transmission of a direct message. Resent copies are handled by the `note` method instead. */
  original(message: Message, stream: string, now: number): void {
    const received = this.streamFor(message.origin, stream, now)
    const wasWaiting = received.isWaiting
    received.take(message, message.index ?? 0, now)
    this.settle(received, received.isWaiting && !wasWaiting ? now : now + RECEIPT_DELAY)
  }

  note(message: Message, note: Note<"probe" | "again">, now: number): void {
    const received = this.streamFor(message.origin, note.stream, now)
    received.skipTo(note.floor)
    if (note.word === "probe") received.probed(note)
    else {
      const { index } = note
      const stream = fromHex(note.stream)
      const id = messageId(streamKey(message.origin, stream), index)
      received.take({ ...message, id, seqno: makeSeqno(stream, index), index, topic: undefined }, index, now)
    }
    this.settle(received, note.word === "probe" ? now : now + RECEIPT_DELAY)
  }

  /**
   * Sends the acknowledgements that are due, stops waiting for messages that have been missing too long, and forgets
   * idle streams. Returns the time at which to call it again.
   */
  tick(now: number): number {
    const { retention, maxStoreBytes, maxStreams } = this.node.settings
    let deadline = Number.POSITIVE_INFINITY
    for (const received of this.waiting) {
      if (now >= received.heldSince + retention || this.heldBytes > maxStoreBytes) this.giveUp(received, now)
      else deadline = Math.min(deadline, received.heldSince + retention)
    }
    for (const [received, at] of this.owed) {
      if (at > now) deadline = Math.min(deadline, at)
      else if (this.owed.delete(received)) postNote(this.node, received.peer, received.receipt)
    }
    const oldest = now - Math.max(MEMORY, 2 * retention)
    for (let old = this.streams.oldest; old !== undefined; old = this.streams.oldest) {
      const isKept = old.value.at > oldest || this.streams.size <= ALWAYS_KEPT
      if (isKept && this.streams.size <= maxStreams) break
      if (old.value.received.isWaiting) this.giveUp(old.value.received, now)
      this.streams.delete(old.key)
    }
    return deadline
  }

  private giveUp(received: Received, now: number): void {
    received.giveUp()
    this.settle(received, now)
  }

  private settle(received: Received, receiptAt: number): void {
    this.owed.set(received, Math.min(receiptAt, this.owed.get(received) ?? receiptAt))
    if (received.isWaiting) this.waiting.add(received)
    else this.waiting.delete(received)
  }

  private streamFor(peer: PeerId, stream: string, now: number): Received {
    const holding = (message: Message, sign: number): void => {
      this.heldBytes += sign * sizeOf(message)
    }
    const received = this.streams.get(peer + stream)?.received ?? new Received(peer, stream, holding, this.deliver)
    this.streams.set(peer + stream, { received, at: now })
    return received
  }
}
