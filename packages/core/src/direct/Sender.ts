/**
 * The sending side of direct messages. It keeps each message until the recipient acknowledges it, and reports an
 * `Undelivered` event for any that it gives up on.
 */
import type { Message } from "../node/Message.js"
import type { RefusedMessage, Reporting, Running, Sending } from "../node/Node.js"
import { EMPTY, type PeerId } from "../wire/Bytes.js"
import { type Note, readNote, streamOf, writeNote } from "./Note.js"
import { type PendingMessage, Sent } from "./Sent.js"

/** Estimated bytes of memory that an unacknowledged message takes on top of its payload. */
const MESSAGE_OVERHEAD = 256

export const postNote = (node: Sending, to: PeerId, note: Note, data: Uint8Array = EMPTY): void =>
  node.post(data, { to, topic: writeNote(note), receipt: true })

export class Sender {
  /**
   * The unacknowledged messages, grouped by recipient and stream. A group is deleted when it is empty, so the
   * `maxStoreBytes` limit on the messages also bounds the size of this map.
   */
  private readonly streams = new Map<string, Sent>()
  private bytes = 0

  constructor(private readonly node: Running & Sending & Reporting) {}

  /**
   * Keeps a message that this node has just sent, until it is acknowledged. `data` must be a copy of the payload that
   * no subscriber can change.
   */
  sent(message: Message, to: PeerId, data: Uint8Array, now: number): void {
    const stream = streamOf(message)
    const sent =
      this.streams.get(to + stream) ?? new Sent(to, stream, (note, data) => postNote(this.node, to, note, data), now)
    this.streams.set(to + stream, sent)
    sent.add({ id: message.id, index: message.index ?? 0, data, at: this.node.time.elapsed() })
    this.bytes += data.length + MESSAGE_OVERHEAD
    for (const oldest of this.streams.values()) {
      let excess = this.bytes - this.node.settings.maxStoreBytes
      if (excess <= 0) return
      this.giveUp(oldest, (message) => {
        const over = excess > 0
        excess -= message.data.length + MESSAGE_OVERHEAD
        return over
      })
    }
  }

  /**
   * Called when a relay has refused to forward a direct message or a resent copy of it. Marks the message to be
   * abandoned, so that later messages do not wait for it.
   */
  refused({ id, to, topic }: RefusedMessage): void {
    const note = topic === undefined ? undefined : readNote(topic)
    for (const sent of this.streams.values()) {
      if (sent.peer !== to) continue
      const index = note?.word === "again" && note.stream === sent.stream ? note.index : undefined
      sent.refuse((message) => message.id === id || message.index === index)
    }
  }

  receipt(peer: PeerId, receipt: Note<"receipt">, now: number): void {
    const { stream, next, lost, upTo, round } = receipt
    const sent = this.streams.get(peer + stream)
    if (sent !== undefined) {
      this.giveUp(sent, ({ index }) => index < lost)
      this.forget(sent, ({ index }) => index < next)
    }
    if (sent !== undefined && sent.pending.length > 0) sent.answer(receipt, now)
    // The recipient is waiting for messages that we no longer have. Either it acknowledged them and then restarted, or
    // we gave up on them. Tell the recipient to skip those messages.
    else if (upTo > next) postNote(this.node, peer, { word: "probe", stream, floor: upTo, end: upTo, round })
  }

  /**
   * Gives up on messages older than `retention`, and asks for acknowledgements that are overdue. Returns the time at
   * which to call it again.
   */
  tick(now: number): number {
    const { node } = this
    let deadline = Number.POSITIVE_INFINITY
    if (this.streams.size === 0) return deadline
    // Give up on messages older than `retention`, counting any time for which this machine was asleep. The recipient
    // eventually forgets which messages it has received, so resending a very old message could deliver it twice.
    const oldest = node.time.elapsed() - node.settings.retention
    for (const sent of this.streams.values()) {
      this.giveUp(sent, ({ at, isRefused }) => at <= oldest || isRefused === true)
      const first = sent.pending.peek()
      if (first === undefined) continue
      if (now >= sent.probeAt && node.canSend({ to: sent.peer })) sent.probe(now)
      deadline = Math.min(deadline, now + first.at - oldest, sent.probeAt > now ? sent.probeAt : deadline)
    }
    return deadline
  }

  end(): void {
    for (const sent of this.streams.values()) this.giveUp(sent, () => true)
  }

  private giveUp(sent: Sent, test: (message: PendingMessage) => boolean): void {
    const ids = this.forget(sent, test).map(({ id }) => id)
    if (ids.length > 0) this.node.report({ _tag: "Undelivered", peer: sent.peer, ids })
  }

  private forget(sent: Sent, test: (message: PendingMessage) => boolean): Array<PendingMessage> {
    const pending = sent.take(test)
    for (const { data } of pending) this.bytes -= data.length + MESSAGE_OVERHEAD
    if (sent.pending.length === 0) this.streams.delete(sent.peer + sent.stream)
    return pending
  }
}
