import * as Atom from "@effect-atom/atom/Atom"
import type * as Effect from "effect/Effect"
import type { Broadcast } from "../broadcast/Broadcast.js"
import type { Topic } from "../broadcast/Topic.js"
import { type Calls, callsOf } from "../client/Calls.js"
import type { Hub } from "../client/Hub.js"
import { stopped } from "../client/Lifecycle.js"
import type { Message } from "../node/Message.js"
import { hubAtom } from "./NodeAtoms.js"
import { type AnyTopic, select } from "./TopicAtom.js"

/**
 * Lets code that does not use Effect call the node of an atom Registry. A failed call rejects with the underlying
 * error, or with `NodeStopped`.
 */
export interface Client extends Calls {
  /** Runs an effect with the node, such as a `Topic`'s `publish`. It is interrupted if the node closes. */
  readonly run: <A, E>(effect: Effect.Effect<A, E, Broadcast>) => Promise<A>
  /**
   * Calls `listener` for each message from now on, including this node's own. Returns a function that removes the
   * listener.
   */
  readonly onMessage: {
    (listener: (message: Message) => void, topic?: string): () => void
    <A>(listener: (message: Message<A>) => void, topic: Topic<A>): () => void
  }
}

/**
 * Holds the `Client` through which code that does not use Effect calls the node of an atom Registry. The `Client` stays
 * the same object when the node is replaced.
 */
export const clientAtom: Atom.Atom<Client> = Atom.keepAlive(
  Atom.readable((get): Client => {
    const { registry } = get
    let disposed = false
    get.addFinalizer(() => {
      disposed = true
    })
    // Reading `hubAtom` starts the node. We read it in each call and not here, so that a server render starts no node.
    const hub = (): Hub => {
      if (disposed) throw stopped()
      return registry.get(hubAtom)
    }
    const calls = callsOf(hub)
    return {
      ...calls,
      run: async (effect) => hub().lifecycle.run(effect),
      onMessage: (listener: (message: Message<never>) => void, topic?: AnyTopic) => {
        const { node } = hub()
        return calls.onMessage((raw) => {
          const broadcast = node.get()
          const message = topic === undefined ? raw : broadcast && select(topic, raw, broadcast)
          // The cast is safe because the overloads of `onMessage` make the listener's type match the topic's schema.
          if (message) listener(message as Message<never>)
        })
      }
    }
  })
)
