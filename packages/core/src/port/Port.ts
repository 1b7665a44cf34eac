/** The types of a port. They name nothing of Effect, so that a library can be written against them alone. */

/** A member that has the port open. */
export interface PortMember {
  /** It is this node. */
  readonly self: boolean
  /** Whether its login lets it publish on the port, whose name counts as a topic. */
  readonly mayPublish: boolean
  /** What it last gave to `setFact`; empty until then. */
  readonly fact: Uint8Array
}

/** What a library hears on its port. What a handler throws is logged. */
export interface PortHandlers {
  /** A member has opened the port or has changed; or with `undefined`, it has closed the port or left. */
  readonly member?: ((id: string, member: PortMember | undefined) => void) | undefined
  /** The node has a link and `member` has told of all who are there; or it has lost its last link. */
  readonly connected?: ((isConnected: boolean) => void) | undefined
  /** Another member has published on the port. */
  readonly message?: ((origin: string, data: Uint8Array) => void) | undefined
  /** Answers another member's `request`, with up to 128 MiB. A throw fails that request. */
  readonly request?: ((origin: string, data: Uint8Array) => Uint8Array | Promise<Uint8Array>) | undefined
}

/** A library's own way through a room, such as a CRDT provider needs. None of its traffic shows to the app. */
export interface Port {
  /** States up to 16 KiB about this node. It travels like peer state. Throws if it is larger. */
  readonly setFact: (data: Uint8Array) => void
  /** Sends to the members that have the port open. It is not repaired or ordered, and no `Gap` tells of a loss. */
  readonly publish: (data: Uint8Array) => Promise<void>
  /** Sends one member up to 1 MiB and gives its answer, over a channel. It fails if that member leaves or is busy. */
  readonly request: (peer: string, data: Uint8Array, signal?: AbortSignal) => Promise<Uint8Array>
  /** Reports a member's unusable data as a `Dropped` event. */
  readonly report: (peer: string, detail: string) => void
  /** Withdraws the fact, fails the requests that are under way, and calls no handler again. */
  readonly close: () => void
}
