import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import type { InvalidOption } from "../base/Errors.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { perNode } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Channel, ChannelError, ChannelRequest } from "./Channel.js"
import { type ChannelNode, switchboardOf } from "./Switchboard.js"

/** Named byte streams to any peer of the room. */
export interface ChannelsService {
  /** Asks a peer to open a channel, and waits until the peer has accepted. */
  readonly open: (peer: PeerId, name: string) => Effect.Effect<Channel, ChannelError | InvalidOption, Scope.Scope>
  /**
   * Returns a stream of peers' requests to open a channel called `name`. If `name` is omitted, the stream gets the
   * requests that no other listener takes. A request with no listener is refused.
   */
  readonly listen: (name?: string) => Effect.Effect<Stream.Stream<ChannelRequest>, InvalidOption, Scope.Scope>
}

export const channelsOf: (node: ChannelNode) => ChannelsService = perNode((node) => {
  const board = switchboardOf(node)
  return { open: (peer, name) => board.open(peer, name), listen: (name) => board.listen(name) }
})

/** Ordered byte streams with flow control between two peers, carried in direct messages. */
export class Channels extends Context.Tag("@floodmesh/core/Channels")<Channels, ChannelsService>() {}

/** Provides `Channels` for the `Broadcast` node. Providing the layer again gives the same instance. */
export const ChannelsLive: Layer.Layer<Channels, never, Broadcast> = Broadcast.perNode(
  Layer.effect(
    Channels,
    Effect.map(Broadcast, (broadcast) => channelsOf(nodeOf(broadcast)))
  )
)
