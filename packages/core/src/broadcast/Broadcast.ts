import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import type { InvalidOption, NodeStopped, PublishError } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import { layerPer } from "../base/LayerPer.js"
import { awaitValue, type Watched } from "../base/Watched.js"
import { keyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { identitySeed, privateRoomName, roomKeys } from "../crypto/Secret.js"
import { agreementKey } from "../crypto/X25519.js"
import { Transport } from "../link/Transport.js"
import { memberGate } from "../login/MemberGate.js"
import type { Message } from "../node/Message.js"
import { type BroadcastEvent, type LinkInfo, type Node, NodeKey } from "../node/Node.js"
import { type BroadcastOptions, checkRoom, DEFAULT_ROOM, resolve } from "../node/Options.js"
import { startNode } from "../node/Start.js"
import { warningOnce, warnOfOptions } from "../node/Warnings.js"
import type { PeerId } from "../wire/Bytes.js"

/** Options for publishing one message. */
export interface PublishOptions {
  /** A label that subscribers can filter on. */
  readonly topic?: string | undefined
  /**
   * Your own id for the message, of 1 to 64 bytes. An id is remembered for the time set by the node option `maxAge`.
   * In that time, a second message from this node with the same id is dropped as a duplicate. Implies `transient`.
   */
  readonly seqno?: Uint8Array | undefined
  /**
   * Limits how far the message travels. With 0 it reaches only this node's neighbours, and with n it reaches nodes up
   * to n + 1 hops away. Implies `transient`.
   */
  readonly ttl?: number | undefined
  /**
   * Sends the message on a best-effort basis: it is not stored, not fetched again if lost, and not put in order. Use
   * this for data that is worthless when late.
   */
  readonly transient?: boolean | undefined
}

/** Options that select and order the messages for one subscriber. */
export interface SubscribeOptions {
  /** Delivers only messages with this topic. Default: every message, with a topic or without. */
  readonly topic?: string | undefined
  /**
   * Delivers each sender's messages in the order published. If one is missing, later ones wait until it has been
   * fetched or a `Gap` event reports it lost.
   */
  readonly ordered?: boolean | undefined
  /** Also delivers the messages that this node publishes. */
  readonly own?: boolean | undefined
  /**
   * Called with the number of messages that were dropped because this subscriber read too slowly, so that its queue
   * grew beyond the node option `maxSubscriberBytes`. The callback runs when the subscriber reaches the point in the
   * stream where those messages are missing.
   */
  readonly onMissed?: ((count: number) => Effect.Effect<void>) | undefined
}

export { NodeKey }

/** One node of a room. */
export interface BroadcastService {
  /** This node's public key in hex: the `origin` of all that it sends. */
  readonly id: PeerId
  /** Whether this node's room is private, meaning that it has a `secret`. */
  readonly isPrivate: boolean
  /**
   * Sends a message to every reachable node, and returns the message as they will see it. Waits only while the queue of
   * outgoing messages is full.
   */
  readonly publish: (data: Uint8Array, options?: PublishOptions) => Effect.Effect<Message, PublishError>
  /** Subscribes to the room's messages from now until the scope closes. */
  readonly subscribe: (options?: SubscribeOptions) => Effect.Effect<Stream.Stream<Message>, never, Scope.Scope>
  /** The nodes that this one has a link to. */
  readonly peers: Watched<ReadonlyArray<PeerId>>
  /** The node's open links. Each says whether it leads directly to another member or to a relay. */
  readonly links: Watched<ReadonlyArray<LinkInfo>>
  /** Waits until this node has links to at least `count` other nodes. */
  readonly awaitPeers: (count: number) => Effect.Effect<void, NodeStopped>
  /** Waits until a neighbour has confirmed that it received everything that this node has published so far. */
  readonly flush: Effect.Effect<void, NodeStopped>
  /**
   * Events such as links opening and closing, and messages being dropped or lost. A new reader first gets the last 64.
   */
  readonly events: Stream.Stream<BroadcastEvent>
  /** @internal */
  readonly [NodeKey]: Node
}

/**
 * Returns the internal node behind a `Broadcast` service, on which presence, channels and the other services are built.
 */
export const nodeOf = (broadcast: BroadcastService): Node => broadcast[NodeKey]

const OWN_OPTIONS: ReadonlyArray<keyof BroadcastOptions> = [
  "room",
  "secret",
  "identity",
  "sign",
  "history",
  "ttl",
  "login",
  "trustRelay",
  "storage",
  "spectator",
  "debug"
]

const serviceOf = (node: Node): BroadcastService => {
  const publishing = warningOnce("publish", ["topic", "seqno", "ttl", "transient"])
  const subscribing = warningOnce("subscribe", ["topic", "ordered", "own", "onMissed"])
  return {
    id: node.id,
    isPrivate: node.settings.secret !== undefined,
    publish: (data, options = {}) => {
      const { topic, seqno, ttl, transient } = options
      return publishing(options, node.send(data, { topic, seqno, ttl: ttl ?? node.settings.ttl, transient }))
    },
    subscribe: (options = {}) => {
      const { topic, ...rest } = options
      const wanted = ({ to, topic: its }: Message): boolean =>
        to === undefined && (topic === undefined || its === topic)
      return subscribing(options, node.subscribe(wanted, { ...rest, history: true }))
    },
    peers: node.peers,
    links: node.openLinks,
    awaitPeers: (count) => awaitValue(node.peers, (peers) => peers.length >= count, node.whyStopped),
    flush: node.flush,
    events: node.events,
    [NodeKey]: node
  }
}

/** A node that floods messages through its room, over the links of a `Transport`. */
export class Broadcast extends Context.Tag("@floodmesh/core/Broadcast")<Broadcast, BroadcastService>() {
  /** Starts a node that lives as long as the scope. Use this method to run several nodes in one program. */
  static make(options: BroadcastOptions = {}): Effect.Effect<BroadcastService, InvalidOption, Transport | Scope.Scope> {
    return Effect.gen(function* () {
      const transport = yield* Transport
      const login = options.login ?? transport.login
      const room = options.room ?? transport.room ?? DEFAULT_ROOM
      const settings = yield* resolve({ ...options, login, room })
      const fault = checkRoom(room)
      if (fault !== undefined) return yield* fault
      yield* warnOfOptions("Broadcast", options, OWN_OPTIONS, settings)
      const keys = options.secret && (yield* settled(roomKeys(room, options.secret)))
      const local = {
        room: keys ? privateRoomName(keys) : room,
        identity: yield* settled(keyPair(options.identity ? identitySeed(options.identity) : randomBytes(32))),
        run: randomBytes(8),
        staticKey: agreementKey(),
        relay: false,
        spectator: options.spectator,
        since: -settings.history,
        encrypt: options.encrypt !== false || login !== undefined,
        roomProof: keys?.proof,
        tokenProof: undefined
      }
      return serviceOf(yield* startNode({ settings, local, sealing: keys?.sealing, gate: memberGate }, transport))
    })
  }

  /** A layer that starts a node with the given options. `BroadcastLive` is the same layer with the default options. */
  static layer(options?: BroadcastOptions): Layer.Layer<Broadcast, InvalidOption, Transport> {
    return layerPer(Transport, Layer.scoped(Broadcast, Broadcast.make(options)))
  }

  /**
   * Wraps a layer that depends on `Broadcast`, so that each `Broadcast` node gets its own instance of the layer.
   * Otherwise Effect would build the layer only for the first node, and reuse that instance for the others.
   */
  static perNode<A, E, R>(layer: Layer.Layer<A, E, R>): Layer.Layer<A, E, R | Broadcast> {
    return layerPer(Broadcast, layer)
  }
}

/** A node with the defaults: a new identity, signed messages, encrypted links, and the transport's room. */
export const BroadcastLive: Layer.Layer<Broadcast, never, Transport> = layerPer(
  Transport,
  Layer.orDie(Broadcast.layer())
)
