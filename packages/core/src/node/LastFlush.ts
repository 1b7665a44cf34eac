/**
 * When a node closes, it waits a short while for a neighbour to acknowledge its last messages, and logs a warning if
 * none does.
 */

import * as Effect from "effect/Effect"
import { waitAtMost } from "../base/Patience.js"
import { PORTS } from "../wire/Packet.js"
import type { AssembledNode } from "./Assembly.js"
import type { Message } from "./Message.js"
import type { Node } from "./Node.js"

const timeLeft = new WeakMap<Node, number>()

/**
 * Makes a closing node wait only `millis` for acknowledgements, instead of its full `closeTimeout`. It is for a caller
 * that has already spent part of that timeout on waiting for something else.
 */
export const shortenLastFlush = (node: Node, millis: number): void => void timeLeft.set(node, millis)

/**
 * Whether a service sent this message to one peer for the service's own purposes, as with an acknowledgement or a
 * channel's data. A closing node does not wait for such messages to be acknowledged, because its services keep
 * answering peers while it closes. Each service itself reports any of its messages that are lost.
 */
const isInternal = ({ to, topic }: Message): boolean => to !== undefined && to !== PORTS && topic !== undefined

export class LastFlush {
  /**
   * How many messages the node's services have sent for their own purposes since the app's last message. It is updated
   * once in each pass of the node's main loop.
   */
  private trailing = 0

  constructor(private readonly node: AssembledNode) {}

  /**
   * Counts the messages that services have just sent. Call it once in each pass of the node's main loop, after all
   * services have run and before `node.delivered` is emptied.
   */
  noteTurn(): void {
    if (this.node.settings.closeTimeout > 0) this.trailing = this.trailingNow()
  }

  /**
   * Waits up to `closeTimeout`, in real time, for a neighbour to acknowledge the messages that this node has published.
   * Logs a warning if none does.
   */
  readonly run: Effect.Effect<void> = Effect.gen(this, function* () {
    const { node } = this
    const { closeTimeout } = node.settings
    if (node.unconfirmed === 0 || closeTimeout === 0) return
    // A flush waits only for messages published before it began. The app may publish more during the wait, so flush
    // again until all of the app's messages are acknowledged.
    const flush = Effect.flatMap(
      node.flush,
      (): Effect.Effect<void, unknown> => (this.unconfirmed > 0 ? flush : Effect.void)
    )
    yield* waitAtMost(timeLeft.get(node) ?? closeTimeout, Effect.ignore(flush))
    const { unconfirmed } = this
    if (unconfirmed > 0) yield* Effect.logWarning(`Closing with ${unconfirmed} messages that no neighbour confirmed.`)
  })

  /**
   * The number of unacknowledged messages, leaving out those that services sent after the app's last message. Messages
   * are acknowledged in order, so this is above 0 exactly when the app's last message is unacknowledged.
   */
  private get unconfirmed(): number {
    return this.node.unconfirmed - this.trailingNow()
  }

  private trailingNow(): number {
    const { id, delivered } = this.node
    let count = this.trailing
    for (const message of delivered) {
      if (message.from === id && message.to !== id) count = isInternal(message) ? count + 1 : 0
    }
    return count
  }
}
