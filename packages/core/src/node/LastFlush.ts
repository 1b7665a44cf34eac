/** What a closing node does about the messages that no neighbour has confirmed yet: it waits, and then it warns. */

import * as Effect from "effect/Effect"
import { waitAtMost } from "../base/Patience.js"
import { PORTS } from "../wire/Packet.js"
import type { Driver } from "./Driver.js"
import type { Message } from "./Message.js"
import type { Node } from "./Node.js"

const timeLeft = new WeakMap<Node, number>()

/** Has a node that is about to close wait for `millis` in place of its `closeTimeout`, of which the caller has used some. */
export const shortenLastFlush = (node: Node, millis: number): void => void timeLeft.set(node, millis)

/**
 * Whether one of the node's services sent this message to a peer, as a receipt or a channel's frame is sent. These
 * services go on answering peers while the node closes, and each has its own way to report a loss.
 */
const isInternal = ({ to, topic }: Message): boolean => to !== undefined && to !== PORTS && topic !== undefined

export class LastFlush {
  /** How many internal messages the node has sent since the app's last one, as of the last turn. */
  private trailing = 0

  constructor(private readonly node: Driver) {}

  /** Call this once in each turn, after all services have sent their messages and before `node.delivered` is emptied. */
  noteTurn(): void {
    if (this.node.settings.closeTimeout > 0) this.trailing = this.trailingNow()
  }

  /** Waits up to `closeTimeout`, in real time, for a neighbour to confirm what was published, and warns if none does. */
  readonly run: Effect.Effect<void> = Effect.gen(this, function* () {
    const { node } = this
    const { closeTimeout } = node.settings
    if (node.unconfirmed === 0 || closeTimeout === 0) return
    // A flush covers only what came before it, and the app may publish more in the meantime.
    const flush = Effect.flatMap(
      node.flush,
      (): Effect.Effect<void, unknown> => (this.unconfirmed > 0 ? flush : Effect.void)
    )
    yield* waitAtMost(timeLeft.get(node) ?? closeTimeout, Effect.ignore(flush))
    const { unconfirmed } = this
    if (unconfirmed > 0) yield* Effect.logWarning(`Closing with ${unconfirmed} messages that no neighbour confirmed.`)
  })

  /** Messages are confirmed in order, so this is above 0 exactly when the app's last message is unconfirmed. */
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
