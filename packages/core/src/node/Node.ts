/**
 * What a service may do with its node. Broadcast, presence, direct messages, channels, the relay and the atoms are all
 * written against this interface. The router, the publisher and the notary behind it belong to the driver alone.
 */
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { NodeStopped, PublishError } from "../base/Errors.js"
import type { Outlet } from "../base/Fanout.js"
import type { Live } from "../base/Watched.js"
import type { LinkEnd, LinkHost } from "../link/Transport.js"
import type { BroadcastEvent } from "../router/Events.js"
import type { Grants } from "../router/Grants.js"
import type { Addressing } from "../router/Outbox.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Directory } from "./Directory.js"
import type { Message } from "./Message.js"
import type { Settings } from "./Options.js"
import type { Subscription } from "./Subscribers.js"

export { type BroadcastEvent, type DropReason, dropped } from "../router/Events.js"

/** The key under which a `Broadcast` service, and the host that a transport is given, hold their node. */
export const NodeKey: unique symbol = Symbol.for("@floodmesh/core/Node")

/** One open link. */
export interface LinkInfo {
  /** The member or relay at its other end. */
  readonly peer: PeerId
  /** What the transport calls the other end, such as a URL, or `webrtc:` and an id. */
  readonly address: string
  /** It leads to another member, and not to a relay. */
  readonly direct: boolean
}

/** A service that does some work at the end of each of the driver's turns. */
export interface TurnTaker {
  /** `delivered` holds the messages that this turn brought. Returns the time at which the service needs a turn again. */
  turn(now: number, delivered: ReadonlyArray<Message>): number
  /** The node has stopped for good. */
  end(): void
}

/** What a node holds at the moment, and what it has counted since it started. */
export interface Usage {
  readonly links: number
  /** Bytes of packets that wait for a link, counted once for each link. */
  readonly queuedBytes: number
  readonly storeBytes: number
  /** About how much memory the presence records, the seen cache and the tracks take. */
  readonly stateBytes: number
  /** Packets received, those of them that were known already, and those fetched by catch-up. */
  readonly packets: number
  readonly duplicates: number
  readonly repairs: number
}

export interface Node {
  readonly id: PeerId
  /** Tells this run of the node from the next, in hex. */
  readonly run: string
  readonly settings: Settings
  /** Milliseconds since the node started, without the time that the machine slept. */
  readonly now: () => number
  /** That time, at most: a date that was set forward looks the same. */
  readonly slept: () => number
  /** Set once the node has stopped for good. */
  readonly stopped: NodeStopped | undefined
  /** The error for a caller whose wait ended because the node did. */
  readonly whyStopped: () => NodeStopped

  /** Sends a message. Its addressing decides the kind of packet. Waits while the outbox is full. */
  send(data: Uint8Array, addressing: Addressing): Effect.Effect<Message, PublishError>
  /** Sends a service's own small message without waiting. It is dropped if the outbox is far beyond its bound. */
  post(data: Uint8Array, addressing: Addressing): void
  /** Waits until a neighbour has confirmed all that was sent before. */
  readonly flush: Effect.Effect<void, NodeStopped>
  /** Whether a link is up, and a message so addressed would not join a backlog in the outbox. */
  canSend(addressing: Addressing): boolean
  /** For how long the node can tell others of the messages that they have missed. It is 0 until it knows of any. */
  readonly memory: number
  /** Whether the id is a public key for which a direct message can be sealed. */
  canSealFor(peer: PeerId): boolean
  /** The messages that the next turn will show to the services, such as those just sent. */
  readonly undelivered: ReadonlyArray<Message>
  /** The messages that pass `wanted`, from this point on and until the scope closes. */
  subscribe(
    wanted: (message: Message) => boolean,
    options?: Subscription
  ): Effect.Effect<Outlet<Message>, never, Scope.Scope>

  /** The presence records: the graph, what others say of themselves, and what this node says. */
  readonly directory: Directory
  /** Who the relays have let in, and with what rights. */
  readonly grants: Pick<Grants, "guard" | "listeners" | "trust" | "setDate" | "ofRun" | "all" | "isLive" | "add">
  /** The nodes that this one has a link to. */
  readonly peers: Live<ReadonlyArray<PeerId>>
  readonly openLinks: Live<ReadonlyArray<LinkInfo>>
  readonly isLinked: boolean
  /** Whether any neighbour is other than one of the operator's own relays. */
  readonly hasClient: boolean
  /** Where a transport attaches links. Once every transport has given up, the node stops with its last link. */
  readonly links: LinkHost & { readonly hasGivenUp: boolean }
  /** Closes every link, and turns away any that comes later. */
  closeLinks(end: LinkEnd): void

  /** Gives a service a part in every turn from now on. */
  takeTurns(service: TurnTaker): void
  /** Asks for a turn. */
  readonly wake: () => void
  readonly report: (event: BroadcastEvent) => void
  /** Reports that a reader fell behind and lost so many elements. */
  readonly lagged: (missed: number) => void
  readonly events: Outlet<BroadcastEvent>
  readonly usage: Usage
}

/** Makes a service once per node, however many layers and atoms ask for it. */
export const perNode = <A>(make: (node: Node) => A): ((node: Node) => A) => {
  const made = new WeakMap<Node, A>()
  return (node) => {
    const service = made.get(node) ?? make(node)
    made.set(node, service)
    return service
  }
}
