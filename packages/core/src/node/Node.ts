/**
 * The interfaces through which a service uses its node. Broadcast, presence, direct messages, channels, the relay and
 * the atoms (reactive state for UIs) each depend only on the interfaces that they need. Services never touch the node's
 * inner parts, such as its router or its signing code: only the code in this folder does.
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

/**
 * The property under which the internal `Node` is stored, both on a `Broadcast` service and on the `LinkHost` object
 * that a transport is given.
 */
export const NodeKey: unique symbol = Symbol.for("@floodmesh/core/Node")

/** One open link. */
export interface LinkInfo {
  /** The member or relay at the other end of the link. */
  readonly peer: PeerId
  /** The transport's name for the other end of the link, such as a URL, or `webrtc:` followed by an id. */
  readonly address: string
  /** True if the link leads straight to another member, and false if it leads to a relay. */
  readonly direct: boolean
}

/** A service that does some work at the end of each turn, which is one pass of the node's main loop. */
export interface TurnTaker {
  /**
   * Called at the end of each pass of the node's main loop, with the messages that were delivered in that pass. Returns
   * the time, on the same clock as `now`, by which the service needs to be called again.
   */
  turn(now: number, delivered: ReadonlyArray<Message>): number
  /** Called when the node has stopped for good. */
  end(): void
}

/** What a node holds at the moment, and what it has counted since it started. */
export interface Usage {
  readonly links: number
  /** How many links are still in their handshake. */
  readonly handshakes: number
  /** How many links have data queued for sending. */
  readonly backlogs: number
  /** Bytes of this node's own messages that are still queued because no link could take them yet. */
  readonly outboxBytes: number
  /** Bytes of packets in the links' send queues. A packet that is queued on several links counts once for each. */
  readonly queuedBytes: number
  readonly storeBytes: number
  /**
   * An estimate of the bytes used for bookkeeping: presence data, proofs of login, the cache that detects duplicates,
   * and the state for fetching missed messages.
   */
  readonly stateBytes: number
  /** Packets received. */
  readonly packets: number
  /** How many of the received packets were copies of a packet that the node already had. */
  readonly duplicates: number
  /** Packets that the node had missed, and fetched from a neighbour. */
  readonly repairs: number
  /** How many requests for missed packets this node has received from its neighbours. */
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
  /** Returns the error to give a caller whose wait was cut short because the node stopped. */
  readonly whyStopped: () => NodeStopped
  /** That error's message if the app has closed the node. Code that runs a node for an app without Effect rewords it. */
  closedMessage: string
  /**
   * Logs a line for debugging. This function is undefined unless the node has the option `debug`. It replaces control
   * characters in the text but does not remove secrets, so never pass it a secret.
   */
  readonly debug: ((text: string) => void) | undefined
}

/** One of this node's own messages, which a relay has refused for good. */
export type RefusedMessage = Pick<Message, "id" | "to" | "topic">

/** Sending messages. */
export interface Sending {
  /**
   * Sends a message. `addressing` gives its topic, its recipient and so on, which decide the kind of packet. Waits
   * while the queue of outgoing messages is full.
   */
  send(data: Uint8Array, addressing: Addressing): Effect.Effect<Message, PublishError>
  /**
   * Sends a small message for a service, without waiting. The message is silently dropped if the queue of outgoing
   * messages already holds twice `maxOutboxBytes`.
   */
  post(data: Uint8Array, addressing: Addressing): void
  /** Waits until a neighbour has acknowledged every message that was sent before the flush began. */
  readonly flush: Effect.Effect<void, NodeStopped>
  /**
   * Whether now is a good time to send: a link is open, and a message with this addressing would not be queued behind a
   * backlog of outgoing messages.
   */
  canSend(addressing: Addressing): boolean
  /** Whether the id is a public key for which a direct message can be encrypted. */
  canSealFor(peer: PeerId): boolean
  /**
   * Listeners that are called for each of this node's messages that a relay has refused for good. A service that
   * retries messages adds a listener, to learn which messages to stop retrying.
   */
  readonly onRefused: Set<(message: RefusedMessage) => void>
}

/** Receiving messages. */
export interface Receiving {
  /** Subscribes to the messages for which `wanted` returns true, from now until the scope closes. */
  subscribe(
    wanted: (message: Message) => boolean,
    options?: Subscription
  ): Effect.Effect<Outlet<Message>, never, Scope.Scope>
  /**
   * The messages that are waiting to be handed to the services in the next pass of the node's main loop. They include
   * any messages that this node has just sent.
   */
  readonly delivered: ReadonlyArray<Message>
}

/** Who is in the room. */
export interface Membership {
  /**
   * The room's presence data: which nodes are linked to which, and the values that each node, including this one, has
   * announced about itself.
   */
  readonly directory: Directory
  /** The proofs of login that relays have signed. They say who has been let into the room, and with what rights. */
  readonly grants: Pick<Grants, "guard" | "listeners" | "trust" | "setDate" | "ofRun" | "all" | "isLive" | "add">
}

/** The node's links. */
export interface Linking {
  /** The nodes that this one has a link to. */
  readonly peers: Live<ReadonlyArray<PeerId>>
  readonly openLinks: Live<ReadonlyArray<LinkInfo>>
  readonly isLinked: boolean
  /** Whether this node has a client, meaning any neighbour that is not one of the operator's own relays. */
  readonly hasClient: boolean
  /**
   * This node's links, except those to the operator's own relays. Calling `cut` on a link asks the node's main loop to
   * close the link and to tell the neighbour the reason.
   */
  readonly clients: ReadonlyArray<{ cut(reason: string): void }>
  /** The clients that are linked to this node as spectators: they only listen, and the room does not see them. */
  readonly spectators: ReadonlyArray<Pick<Running, "id" | "run">>
  /**
   * The object to which a transport hands its new links. `hasGivenUp` is true once every transport has given up
   * dialling. The node then stops as soon as its last link closes.
   */
  readonly links: LinkHost & { readonly hasGivenUp: boolean }
  /** Closes every link, and refuses all new links from now on. */
  closeLinks(end: LinkEnd): void
}

/** What a service needs to exchange data with a single neighbour, without flooding it through the room. */
export interface Talking {
  readonly lines: Pick<Lines, "serve" | "all" | "hasAllRelays" | "trouble">
  /** This machine's date, in milliseconds since 1970. The clock may be set wrongly, so this is for information only. */
  date(): number
  /**
   * Derives an encryption key for `purpose` from a private room's secret. All members get the same key, and relays
   * cannot derive it. Returns undefined in a public room.
   */
  roomKey(purpose: string): Uint8Array | undefined
}

/** Lets a service run as part of the node's main loop. Each pass of that loop is called a turn. */
export interface TakingTurns {
  /** Registers a service, so that its `turn` method is called at the end of every pass of the node's main loop. */
  takeTurns(service: TurnTaker): void
  /** Schedules a pass of the node's main loop. */
  readonly wake: () => void
}

/** The node's events. */
export interface Reporting {
  readonly report: (event: BroadcastEvent) => void
  /** Reports that a subscriber read too slowly, so that `missed` messages or events were dropped from its queue. */
  readonly lagged: (missed: number) => void
  readonly events: Outlet<BroadcastEvent>
}

/** What a relay reads from a room's node to measure the room's load, and to decide when to close the room. */
export interface Measured {
  readonly usage: Usage
  /**
   * For how many milliseconds after a publisher's last message this node remembers which messages that publisher has
   * sent. While it remembers, it can tell other nodes which of those messages they have missed. The value is 0 while
   * this node knows of no messages.
   */
  readonly memory: number
  /**
   * Frees memory by forgetting nodes that have left the room. Returns how many of their message streams were forgotten.
   */
  forgetVisitors(which: Visitors): number
}

/** Everything that a node offers. The code that starts a node passes this to the services, which each use a part. */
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

/** Memoises `make` by node, so that each node has one instance of the service however many callers ask for it. */
export const perNode = <N extends object, A>(make: (node: N) => A): ((node: N) => A) => {
  const made = new WeakMap<N, A>()
  return (node) => {
    const service = made.get(node) ?? make(node)
    made.set(node, service)
    return service
  }
}
