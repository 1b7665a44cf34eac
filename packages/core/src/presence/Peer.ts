import type { PeerId } from "../wire/Bytes.js"

/** A member of the room that is online. It stays the same object until something about it changes. */
export interface Peer<S = unknown> {
  readonly id: PeerId
  /** It is this node. */
  readonly self: boolean
  /** Nothing if it has set none, or one that does not fit the schema. Without a schema, the parsed JSON. */
  readonly state: S | undefined
  readonly topics: ReadonlyArray<string>
  /** Who the relay says it is, and what the app's server says about them, in a room with logins. */
  readonly user?: string | undefined
  readonly info?: unknown
}

/** A topic that someone online has joined. */
export interface TopicMembers {
  readonly topic: string
  readonly count: number
  readonly members: ReadonlyArray<PeerId>
}

/** The reachable nodes and their links, in graphology's serialised form: `Graph.from(mesh)` reads it. */
export interface Mesh {
  readonly attributes: Record<string, never>
  readonly options: { readonly type: "undirected"; readonly multi: false; readonly allowSelfLoops: false }
  readonly nodes: Array<{
    readonly key: PeerId
    readonly attributes: { readonly relay: boolean; readonly self: boolean }
  }>
  readonly edges: Array<{
    readonly key: string
    readonly source: PeerId
    readonly target: PeerId
    readonly undirected: true
  }>
}

/** A change in who is there, what they have joined, or how they are linked. */
export type PresenceEvent<S = unknown> =
  | { readonly _tag: "Joined" | "Changed" | "Left"; readonly peer: Peer<S> }
  | { readonly _tag: "TopicJoined" | "TopicLeft"; readonly topic: string; readonly id: PeerId }
  | { readonly _tag: "TopicAppeared" | "TopicDisappeared"; readonly topic: string }
  | { readonly _tag: "Linked" | "Unlinked"; readonly source: PeerId; readonly target: PeerId }
