import type { PeerId } from "../wire/Bytes.js"

/** A member of the room that is online. The same object is reused until something about the member changes. */
export interface Peer<S = unknown> {
  /** The peer's public key in hex, which is also the `origin` of its messages. Each browser tab has its own id. */
  readonly id: PeerId
  /** True if the peer is this node. */
  readonly self: boolean
  /**
   * The peer's state, or `undefined` if the peer has set none or the state does not fit the schema. Without a schema,
   * this is the parsed JSON.
   */
  readonly state: S | undefined
  /** The topics that the peer has joined. */
  readonly topics: ReadonlyArray<string>
  /** In a room with logins, the user that the peer is logged in as, according to the relay. */
  readonly user?: string | undefined
  /** In a room with logins, the data that the relay's `authorize` hook returned about the peer's user. */
  readonly info?: unknown
}

/** A topic that someone online has joined. */
export interface TopicMembers {
  /** The topic's name. For a topic given as 32 bytes, it is those bytes in hex. */
  readonly topic: string
  /** How many members have joined the topic. */
  readonly count: number
  /** The ids of the members that have joined the topic. */
  readonly members: ReadonlyArray<PeerId>
}

/** The reachable nodes and their links, in the serialised form of the graphology library. Pass it to `Graph.from`. */
export interface Mesh {
  /** Always empty. The serialised form of the graphology library requires this field. */
  readonly attributes: Record<string, never>
  /** Tells graphology what kind of graph to make. */
  readonly options: { readonly type: "undirected"; readonly multi: false; readonly allowSelfLoops: false }
  /** The members and relays, keyed by id. */
  readonly nodes: Array<{
    readonly key: PeerId
    readonly attributes: { readonly relay: boolean; readonly self: boolean }
  }>
  /** One edge for each pair of nodes in which each node reports a link to the other. */
  readonly edges: Array<{
    readonly key: string
    readonly source: PeerId
    readonly target: PeerId
    readonly undirected: true
  }>
}

/** A change in who is online, which topics they have joined, or how they are linked. */
export type PresenceEvent<S = unknown> =
  | { readonly _tag: "Joined" | "Changed" | "Left"; readonly peer: Peer<S> }
  | { readonly _tag: "TopicJoined" | "TopicLeft"; readonly topic: string; readonly id: PeerId }
  | { readonly _tag: "TopicAppeared" | "TopicDisappeared"; readonly topic: string }
  | { readonly _tag: "Linked" | "Unlinked"; readonly source: PeerId; readonly target: PeerId }
