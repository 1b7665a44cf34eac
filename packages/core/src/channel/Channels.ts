import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import type { InvalidOption } from "../base/Errors.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { type Node, perNode } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Channel, ChannelError, ChannelRequest } from "./Channel.js"
import { switchboardOf } from "./Switchboard.js"

/** Named byte streams to any peer of the room. */
export interface ChannelsService {
  /** Asks a peer for a channel, and waits until it has accepted. */
  readonly open: (peer: PeerId, name: string) => Effect.Effect<Channel, ChannelError | InvalidOption, Scope.Scope>
  /** The requests for a name; with none, for every name that nothing else listens for. Any other is refused. */
  readonly listen: (name?: string) => Effect.Effect<Stream.Stream<ChannelRequest>, InvalidOption, Scope.Scope>
}

export const channelsOf: (node: Node) => ChannelsService = perNode((node) => {
  const board = switchboardOf(node)
  return { open: (peer, name) => board.open(peer, name), listen: (name) => board.listen(name) }
})

/** Ordered, credit-controlled byte streams between two peers, over direct messages. */
export class Channels extends Context.Tag("@floodmesh/core/Channels")<Channels, ChannelsService>() {}

/** The channels of the `Broadcast` node. Providing it again gives the same. */
export const ChannelsLive: Layer.Layer<Channels, never, Broadcast> = Broadcast.perNode(
  Layer.effect(
    Channels,
    Effect.map(Broadcast, (broadcast) => channelsOf(nodeOf(broadcast)))
  )
)
