/** The promise-based methods of a node, which both `clientAtom` and the package `@floodmesh/client` offer to apps. */
import * as Effect from "effect/Effect"
import { Broadcast, nodeOf, type PublishOptions } from "../broadcast/Broadcast.js"
import { sendDirect } from "../direct/Direct.js"
import type { DocumentHandlers, StoredDocument } from "../document/Values.js"
import type { Message } from "../node/Message.js"
import type { BroadcastEvent } from "../node/Node.js"
import { checkTopic } from "../node/Options.js"
import type { Port, PortHandlers } from "../port/Port.js"
import { copy, isBytes, type PeerId, utf8 } from "../wire/Bytes.js"
import type { Hub } from "./Hub.js"
import { openDocument } from "./OpenDocument.js"
import { openPort } from "./OpenPort.js"

/**
 * A node's operations, as promises and callbacks. Calls made before the node has started wait for it, and then start in
 * order. Each `on…` method returns a function that removes the listener.
 */
export interface Calls {
  /** Publishes bytes, or text as UTF-8. */
  readonly publish: (data: Uint8Array | string, options?: PublishOptions) => Promise<Message>
  /** Sends bytes, or text as UTF-8, that only `peer` can read. */
  readonly send: (peer: PeerId, data: Uint8Array | string) => Promise<Message>
  /** Waits until a directly linked node has confirmed everything published so far. */
  readonly flush: () => Promise<void>
  /** Calls `listener` for each message from now on, including this node's own. */
  readonly onMessage: (listener: (message: Message) => void, topic?: string) => () => void
  /** Calls `listener` for each direct message that this node receives from now on. */
  readonly onDirect: (listener: (message: Message) => void) => () => void
  /**
   * Calls `listener` for each event from now on, such as a link opening or closing, or a message being dropped or lost.
   */
  readonly onEvent: (listener: (event: BroadcastEvent) => void) => () => void
  /**
   * Opens a port: a named path through the room for a library's own traffic, such as the Yjs provider's, which the app
   * does not see. Throws if a port with that name is already open.
   */
  readonly port: (name: string, handlers: PortHandlers) => Port
  /**
   * Opens a document whose updates the relays store, for a library such as the Yjs provider. The room needs a relay
   * with a database. To write to the document, a member must be allowed to publish on the topic called `name`.
   */
  readonly document: (name: string, handlers: DocumentHandlers) => StoredDocument
}

/**
 * Returns a string as UTF-8, or a copy of a byte array. The copy is needed because the caller may change the array
 * while the call waits for the node. Any other value is returned as it is, for the node to reject.
 */
export const bytesOf = (data: Uint8Array | string): Uint8Array =>
  typeof data === "string" ? utf8(data) : isBytes(data) ? copy(data) : data

/**
 * Builds the promise-based methods of a node. Each method first calls `hub` to get the object that runs the node. `hub`
 * may throw `NodeStopped`.
 */
export const callsOf = (hub: () => Hub): Calls => ({
  publish: async (data, options) => {
    const bytes = bytesOf(data)
    return hub().lifecycle.run(Effect.flatMap(Broadcast, (broadcast) => broadcast.publish(bytes, options ?? {})))
  },
  send: async (peer, data) => {
    const bytes = bytesOf(data)
    return hub().lifecycle.run(Effect.flatMap(Broadcast, (broadcast) => sendDirect(nodeOf(broadcast), peer, bytes)))
  },
  // Yield before flushing, because a library such as the Yjs provider holds its changes until the next microtask.
  flush: async () =>
    hub().lifecycle.run(Effect.flatMap(Broadcast, ({ flush }) => Effect.zipRight(Effect.yieldNow(), flush))),
  onMessage: (listener, topic) => {
    const fault = checkTopic(topic)
    if (fault !== undefined) throw fault
    const { messages, listening } = hub()
    // With the `history` option, messages are held back until the app has a listener. Release them a microtask later,
    // so that every listener that the app adds in this tick receives them.
    queueMicrotask(() => listening.unsafeOpen())
    return messages.add(listener, (message) => topic === undefined || message.topic === topic)
  },
  onDirect: (listener) => {
    const { direct, node } = hub()
    return direct.add(listener, ({ to }) => to === node.get()?.id)
  },
  onEvent: (listener) => hub().events.add(listener),
  port: (name, handlers) => openPort(hub(), name, handlers ?? {}),
  document: (name, handlers) => openDocument(hub(), name, handlers)
})
