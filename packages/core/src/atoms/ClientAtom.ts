import * as Atom from "@effect-atom/atom/Atom"
import * as Effect from "effect/Effect"
import { Broadcast, type BroadcastService, NodeKey, type PublishOptions } from "../broadcast/Broadcast.js"
import type { Topic } from "../broadcast/Topic.js"
import { sendDirect } from "../direct/Direct.js"
import type { Message } from "../node/Message.js"
import { copy, isBytes, type PeerId, utf8 } from "../wire/Bytes.js"
import { stopped } from "./Lifecycle.js"
import { guarded, hubAtom } from "./NodeAtoms.js"
import { type AnyTopic, select } from "./TopicAtom.js"

/**
 * Acts on a Registry's node from code that is not Effect. Calls made before the node is up wait for it, and start in
 * their order. A promise rejects with the effect's own error, or with `NodeStopped`.
 */
export interface Client {
  /** Publishes bytes, or text as UTF-8. */
  readonly publish: (data: Uint8Array | string, options?: PublishOptions) => Promise<Message>
  /** Sends bytes, or text as UTF-8, that only `peer` can read. */
  readonly send: (peer: PeerId, data: Uint8Array | string) => Promise<Message>
  /** Runs an effect with the node, such as a `Topic`'s `publish`. It is interrupted if the node closes. */
  readonly run: <A, E>(effect: Effect.Effect<A, E, Broadcast>) => Promise<A>
  /** Calls `listener` for each message from now on, own ones too, until the returned function is called. */
  readonly onMessage: {
    (listener: (message: Message) => void, topic?: string): () => void
    <A>(listener: (message: Message<A>) => void, topic: Topic<A>): () => void
  }
}

/** A copy, since the call may wait for the node. What is not bytes is left for the node to refuse. */
const bytesOf = (data: Uint8Array | string): Uint8Array =>
  typeof data === "string" ? utf8(data) : isBytes(data) ? copy(data) : data

/** The Registry's `Client`. It stays the same object when the node is replaced. */
export const clientAtom: Atom.Atom<Client> = Atom.keepAlive(
  Atom.readable((get): Client => {
    const { registry } = get
    let disposed = false
    get.addFinalizer(() => {
      disposed = true
    })
    // Reading `hubAtom` starts the node, so that is left to each call: a server render of this atom starts none.
    const run: Client["run"] = async (effect) =>
      disposed ? Promise.reject(stopped()) : registry.get(hubAtom).lifecycle.run(effect)
    return {
      run,
      publish: (data, options) => {
        const bytes = bytesOf(data)
        return run(Effect.flatMap(Broadcast, (broadcast) => broadcast.publish(bytes, options)))
      },
      send: (peer, data) => {
        const bytes = bytesOf(data)
        return run(Effect.flatMap(Broadcast, (broadcast) => sendDirect(broadcast[NodeKey], peer, bytes)))
      },
      onMessage: (listener: (message: Message<never>) => void, topic?: AnyTopic) => {
        const { listeners } = registry.get(hubAtom)
        const onBatch = (batch: ReadonlyArray<Message>, broadcast: BroadcastService): void => {
          for (const raw of batch) {
            const message = topic === undefined ? raw : select(topic, raw, broadcast)
            // The overloads tie the listener's type to the topic's.
            if (message && listeners.has(onBatch)) guarded(() => listener(message as Message<never>))
          }
        }
        listeners.add(onBatch)
        return () => void listeners.delete(onBatch)
      }
    }
  })
)
