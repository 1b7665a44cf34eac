/**
 * What a service may do with its node. Broadcast, presence, direct messages, channels, the relay and the atoms are all
 * written against these interfaces, and each names only those that it uses. The router, the publisher and the notary
 * behind them belong to the driver alone.
 */
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { NodeStopped, PublishError } from "../base/Errors.js"
import type { Outlet } from "../base/Fanout.js"
import type { Time } from "../base/Time.js"
import type { Live } from "../base/Watched.js"
import type { LinkEnd, LinkHost } from "../link/Transport.js"
import type { Grants } from "../router/access/Grants.js"
import type { BroadcastEvent } from "../router/Events.js"
import type { Addressing } from "../router/queue/Outbox.js"
import type { Visitors } from "../router/Visitors.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Directory } from "./Directory.js"
import type { Lines } from "./Lines.js"
import type { Message } from "./Message.js"
import type { Settings } from "./Options.js"
import type { Subscription } from "./Subscribers.js"

export { type BroadcastEvent, type DropReason, dropped, type RefusalCause } from "../router/Events.js"

export type { Line } from "./Lines.js"

/** The key under which a `Broadcast` service, and the host that a transport is given, hold their node. */
export const NodeKey: unique symbol = Symbol.for("@floodmesh/core/Node")

/** One open link. */
export interface LinkInfo {
  /** The member or relay at its other end. */
  readonly peer: PeerId
  /** What the transport calls the other end, such as a URL, or `webrtc:` and an id. */
  readonly address: string
  /** True if the link leads straight to another member, and false if it leads to a relay. */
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
  /** Links that are not open yet. */
  readonly handshakes: number
  /** Links for which something waits to be sent. */
  readonly backlogs: number
  /** Bytes of this node's own messages that no link has had room for yet. */
  readonly outboxBytes: number
  /** Bytes of packets that wait for a link, counted once for each link. */
  readonly queuedBytes: number
  readonly storeBytes: number
  /** About how many bytes the presence records, the grants, the seen cache and the state of the streams take. */
  readonly stateBytes: number
  /** Packets received. */
  readonly packets: number
  /** Packets received that the node had already. */
  readonly duplicates: number
  /** Packets that the node had missed, and fetched from a neighbour. */
  readonly repairs: number
  /** Requests from neighbours for packets that they had missed. */
  readonly wants: number
}

/** Which node this is, how it was set up, and whether it still runs. */
export interface Running {
  readonly id: PeerId
  /** A random id, in hex, that is new each time the node starts. It tells a restarted node from its earlier self. */
  readonly run: string
  readonly settings: Settings
  readonly time: Time
  /** Set once the node has stopped for good. */
  readonly stopped: NodeStopped | undefined
  /** The error for a caller whose wait ended because the node did. */
  readonly whyStopped: () => NodeStopped
  /** Prints a line, if the node has the option `debug`. The text is made printable, and must hold no secret. */
  readonly debug: ((text: string) => void) | undefined
}

/** One of this node's own messages, which a relay has refused for good. */
export type RefusedMessage = Pick<Message, "id" | "to" | "topic">

/** Sending messages. */
export interface Sending {
  /** Sends a message. Its addressing decides the kind of packet. Waits while the outbox is full. */
  send(data: Uint8Array, addressing: Addressing): Effect.Effect<Message, PublishError>
  /** Sends a service's own small message without waiting. It is dropped if the outbox is far beyond its bound. */
  post(data: Uint8Array, addressing: Addressing): void
  /** Waits until a neighbour has confirmed all that was sent before. */
  readonly flush: Effect.Effect<void, NodeStopped>
  /** Whether a link is up, and a message with this addressing would not join a backlog in the outbox. */
  canSend(addressing: Addressing): boolean
  /** Whether the id is a public key for which a direct message can be encrypted. */
  canSealFor(peer: PeerId): boolean
  /** A service that sends messages again adds a listener here, to learn which ones it should give up. */
  readonly onRefused: Set<(message: RefusedMessage) => void>
}

/** Receiving messages. */
export interface Receiving {
  /** The messages that pass `wanted`, from this point on and until the scope closes. */
  subscribe(
    wanted: (message: Message) => boolean,
    options?: Subscription
  ): Effect.Effect<Outlet<Message>, never, Scope.Scope>
  /** The messages that the next turn will hand to the services, such as those that this node has just sent. */
  readonly delivered: ReadonlyArray<Message>
}

/** Who is in the room. */
export interface Membership {
  /** The presence records: the graph, what others say of themselves, and what this node says. */
  readonly directory: Directory
  /** Who the relays have let in, and with what rights. */
  readonly grants: Pick<Grants, "guard" | "listeners" | "trust" | "setDate" | "ofRun" | "all" | "isLive" | "add">
}

/** The node's links. */
export interface Linking {
  /** The nodes that this one has a link to. */
  readonly peers: Live<ReadonlyArray<PeerId>>
  readonly openLinks: Live<ReadonlyArray<LinkInfo>>
  readonly isLinked: boolean
  /** Whether any neighbour is other than one of the operator's own relays. */
  readonly hasClient: boolean
  /** The links to those neighbours. `cut` closes one in the next turn, and tells the neighbour the reason. */
  readonly clients: ReadonlyArray<{ cut(reason: string): void }>
  /** Those of them that are spectators. */
  readonly spectators: ReadonlyArray<Pick<Running, "id" | "run">>
  /** Where a transport attaches links. Once every transport has given up, the node stops with its last link. */
  readonly links: LinkHost & { readonly hasGivenUp: boolean }
  /** Closes every link, and turns away any that comes later. */
  closeLinks(end: LinkEnd): void
}

/** Talking to one neighbour at a time, beside the flood. */
export interface Talking {
  readonly lines: Pick<Lines, "serve" | "all" | "hasAllRelays" | "trouble">
  /** This machine's date, in milliseconds since 1970. It may be wrong, so it is only ever shown. */
  date(): number
  /** A key for one purpose, which all members of a private room share and no relay has. A public room has none. */
  roomKey(purpose: string): Uint8Array | undefined
}

/** Taking part in the driver's turns. */
export interface TakingTurns {
  /** Has the service called at the end of every turn from now on. */
  takeTurns(service: TurnTaker): void
  /** Asks for a turn. */
  readonly wake: () => void
}

/** The node's events. */
export interface Reporting {
  readonly report: (event: BroadcastEvent) => void
  /** Reports that a reader fell behind and lost so many elements. */
  readonly lagged: (missed: number) => void
  readonly events: Outlet<BroadcastEvent>
}

/** What a relay needs to know to measure a room, and to decide when to close it. */
export interface Measured {
  readonly usage: Usage
  /**
   * For how many milliseconds after a stream's last message the node can still tell others that they missed it. It is 0
   * until the node knows of any message.
   */
  readonly memory: number
  /** Frees memory by forgetting nodes that have left. Returns how many of their streams it forgot. */
  forgetVisitors(which: Visitors): number
}

/** A whole node, as the code that starts one hands it to the services. */
export interface Node
  extends Running,
    Sending,
    Receiving,
    Membership,
    Linking,
    Talking,
    TakingTurns,
    Reporting,
    Measured {}

/** Makes a service once per node, however many layers and atoms ask for it. */
export const perNode = <N extends object, A>(make: (node: N) => A): ((node: N) => A) => {
  const made = new WeakMap<N, A>()
  return (node) => {
    const service = made.get(node) ?? make(node)
    made.set(node, service)
    return service
  }
}
