/**
 * Makes direct messages arrive once and in order, from end to end.
 *
 * The nodes in between do not store direct messages. The recipient acknowledges what it has with a receipt. If no
 * receipt comes, the sender asks for one with a probe, and resends whatever the receipt says is missing. Messages are
 * resent in new packets, so that the nodes in between do not drop them as duplicates. Messages from a node that does
 * not ask for receipts are delivered as they arrive.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { PublishError } from "../base/Errors.js"
import { Fanout, type Outlet, type Reading } from "../base/Fanout.js"
import { type Message, sizeOf, wantsReceipt } from "../node/Message.js"
import {
  perNode,
  type Receiving,
  type Reporting,
  type Running,
  type Sending,
  type TakingTurns,
  type TurnTaker
} from "../node/Node.js"
import { copy, type PeerId } from "../wire/Bytes.js"
import { Addressee } from "./Addressee.js"
import { readNote, streamOf } from "./Note.js"
import { Sender } from "./Sender.js"

/** The parts of a node that direct messages use. */
export type DirectNode = Running & Sending & Receiving & TakingTurns & Reporting

class Courier implements TurnTaker {
  private readonly fanout: Fanout<Message>
  private readonly sender: Sender
  private readonly addressee: Addressee

  constructor(private readonly node: DirectNode) {
    this.fanout = new Fanout(node.settings.maxSubscriberBytes, sizeOf, node.lagged)
    this.sender = new Sender(node)
    this.addressee = new Addressee(node, (message) => this.fanout.push([message]))
    node.onRefused.add((message) => this.sender.refused(message))
    node.takeTurns(this)
  }

  send(to: PeerId, data: Uint8Array): Effect.Effect<Message, PublishError> {
    return this.node.send(data, { to, receipt: true })
  }

  subscribe({
    own,
    onMissed
  }: Pick<Reading<Message>, "onMissed"> & { readonly own?: boolean | undefined } = {}): Effect.Effect<
    Outlet<Message>,
    never,
    Scope.Scope
  > {
    return Effect.suspend(() => {
      // Messages that this node sent just before this subscription may still be queued for delivery to subscribers. The
      // new subscriber must not get them.
      const earlier = new WeakSet(this.node.delivered)
      const filter = (message: Message): boolean => (own || message.to === this.node.id) && !earlier.has(message)
      return this.fanout.subscribe({ filter, onMissed })
    })
  }

  turn(now: number, delivered: ReadonlyArray<Message>): number {
    for (const message of delivered) if (message.to !== undefined) this.take(message, message.to, now)
    return Math.min(this.sender.tick(now), this.addressee.tick(now))
  }

  end(): void {
    this.sender.end()
    this.fanout.end()
  }

  /**
   * Handles a direct message that this node sent or received. A direct message with a topic is internal traffic, such
   * as an acknowledgement or a channel's frame, and is not itself delivered to the app.
   */
  private take(message: Message, to: PeerId, now: number): void {
    const { origin, topic } = message
    const { id } = this.node
    if (topic !== undefined) {
      const note = to === id ? readNote(topic) : undefined
      if (note?.word === "receipt") this.sender.receipt(origin, note, now)
      else if (note !== undefined) this.addressee.note(message, note, now)
    } else if (origin !== id && wantsReceipt.has(message)) this.addressee.original(message, streamOf(message), now)
    else {
      if (to !== id) this.sender.sent(message, to, copy(message.data), now)
      this.fanout.push([message])
    }
  }
}

export const courierOf: (node: DirectNode) => Courier = perNode((node) => new Courier(node))
