import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import { type InvalidOption, invalid, type PublishError } from "../base/Errors.js"
import { Broadcast, nodeOf, type SubscribeOptions } from "../broadcast/Broadcast.js"
import type { Message } from "../node/Message.js"
import type { Sending } from "../node/Node.js"
import { isPeerId, type PeerId } from "../wire/Bytes.js"
import { courierOf, type DirectNode } from "./Courier.js"

/**
 * Sends and receives direct messages, which only their recipient can read. They arrive once and in order, or the
 * sender gets an `Undelivered` event.
 */
export interface DirectService {
  /** Sends to any peer of the room, even without a link to that peer. It waits only while the send queue is full. */
  readonly send: (peer: PeerId, data: Uint8Array) => Effect.Effect<Message, PublishError>
  /** The direct messages that this node receives from now on. A message's `origin` is its verified sender. */
  readonly subscribe: (
    options?: Pick<SubscribeOptions, "own" | "onMissed">
  ) => Effect.Effect<Stream.Stream<Message>, never, Scope.Scope>
}

export const checkPeer = (node: Sending, peer: PeerId): InvalidOption | undefined =>
  isPeerId(peer) && node.canSealFor(peer)
    ? undefined
    : invalid("peer", "the id of a floodmesh node, such as a message's origin")

export const sendDirect = (node: DirectNode, to: PeerId, data: Uint8Array): Effect.Effect<Message, PublishError> =>
  Effect.suspend(() => checkPeer(node, to) ?? courierOf(node).send(to, data))

/** Direct messages between two peers of a room. */
export class Direct extends Context.Tag("@floodmesh/core/Direct")<Direct, DirectService>() {}

/** Provides `Direct`, the service for direct messages, for the `Broadcast` node. */
export const DirectLive: Layer.Layer<Direct, never, Broadcast> = Broadcast.perNode(
  Layer.effect(
    Direct,
    Effect.map(Broadcast, (broadcast) => {
      const node = nodeOf(broadcast)
      // Start handling direct messages now, so that incoming ones are acknowledged even before the app subscribes.
      const courier = courierOf(node)
      return { send: (peer, data) => sendDirect(node, peer, data), subscribe: (options) => courier.subscribe(options) }
    })
  )
)
