/** The calls that `clientAtom` and `@floodmesh/client` share. */
import * as Effect from "effect/Effect"
import { Broadcast, nodeOf, type PublishOptions } from "../broadcast/Broadcast.js"
import { sendDirect } from "../direct/Direct.js"
import type { Message } from "../node/Message.js"
import type { BroadcastEvent } from "../node/Node.js"
import { checkTopic } from "../node/Options.js"
import type { Port, PortHandlers } from "../port/Port.js"
import { copy, isBytes, type PeerId, utf8 } from "../wire/Bytes.js"
import type { Hub } from "./Hub.js"
import { openPort } from "./OpenPort.js"

/** Calls made before the node is up wait for it, and start in their order. Each `on…` returns the function that stops it. */
export interface Calls {
  /** Publishes bytes, or text as UTF-8. */
  readonly publish: (data: Uint8Array | string, options?: PublishOptions) => Promise<Message>
  /** Sends bytes, or text as UTF-8, that only `peer` can read. */
  readonly send: (peer: PeerId, data: Uint8Array | string) => Promise<Message>
  /** Waits until a neighbour has taken all that was published so far. */
  readonly flush: () => Promise<void>
  /** Calls `listener` for each message from now on, own ones too. */
  readonly onMessage: (listener: (message: Message) => void, topic?: string) => () => void
  /** Calls `listener` for each direct message that this node receives from now on. */
  readonly onDirect: (listener: (message: Message) => void) => () => void
  /** Calls `listener` for each link, drop and loss from now on. */
  readonly onEvent: (listener: (event: BroadcastEvent) => void) => () => void
  /** Opens a library's own way through the room, as the Yjs provider does. Throws if that name is open already. */
  readonly port: (name: string, handlers: PortHandlers) => Port
}

/** A copy, since the call may wait for the node. What is not bytes is left for the node to refuse. */
export const bytesOf = (data: Uint8Array | string): Uint8Array =>
  typeof data === "string" ? utf8(data) : isBytes(data) ? copy(data) : data

/** `hub` is called anew for each call, and may throw `NodeStopped`. */
export const callsOf = (hub: () => Hub): Calls => ({
  publish: async (data, options) => {
    const bytes = bytesOf(data)
    return hub().lifecycle.run(Effect.flatMap(Broadcast, (broadcast) => broadcast.publish(bytes, options ?? {})))
  },
  send: async (peer, data) => {
    const bytes = bytesOf(data)
    return hub().lifecycle.run(Effect.flatMap(Broadcast, (broadcast) => sendDirect(nodeOf(broadcast), peer, bytes)))
  },
  // A library on a port gathers its changes until the next microtask.
  flush: async () =>
    hub().lifecycle.run(Effect.flatMap(Broadcast, ({ flush }) => Effect.zipRight(Effect.yieldNow(), flush))),
  onMessage: (listener, topic) => {
    const fault = checkTopic(topic)
    if (fault !== undefined) throw fault
    const { messages, listening } = hub()
    // Not at once, so that all the listeners that an app adds together get the history.
    queueMicrotask(() => listening.unsafeOpen())
    return messages.add(listener, (message) => topic === undefined || message.topic === topic)
  },
  onDirect: (listener) => {
    const { direct, node } = hub()
    return direct.add(listener, ({ to }) => to === node.get()?.id)
  },
  onEvent: (listener) => hub().events.add(listener),
  port: (name, handlers) => openPort(hub(), name, handlers ?? {})
})
