/** What the provider needs of a room. It is spelt out here, so that this package depends on no other of floodmesh. */

/** A member that has the same document open. */
export interface PortMember {
  /** It is this node. */
  readonly self: boolean
  /** Whether its login lets it edit. */
  readonly mayPublish: boolean
  /** What it last gave to `setFact`; empty until then. */
  readonly fact: Uint8Array
}

/** What the provider hears from the room. */
export interface PortHandlers {
  /** A member has come or changed; or with `undefined`, it has gone. */
  readonly member: (id: string, member: PortMember | undefined) => void
  /** The node has a link and `member` has told of all who are there; or it has lost its last link. */
  readonly connected: (isConnected: boolean) => void
  /** Another member has published. */
  readonly message: (origin: string, data: Uint8Array) => void
  /** Answers another member's request. */
  readonly request: (origin: string, data: Uint8Array) => Uint8Array
}

/** The provider's own way through the room, which the app does not see. */
export interface Port {
  /** States up to 16 KiB about this node, for as long as it is online. */
  readonly setFact: (data: Uint8Array) => void
  /** Sends to the other members, at best effort. */
  readonly publish: (data: Uint8Array) => Promise<void>
  /** Asks one member, and gives its answer. */
  readonly request: (peer: string, data: Uint8Array, signal?: AbortSignal) => Promise<Uint8Array>
  /** Reports unusable data as a `Dropped` event. */
  readonly report: (peer: string, detail: string) => void
  /** Withdraws the fact, and calls no handler again. */
  readonly close: () => void
}

/** The fields of a room's event that the provider reads. */
export interface RoomEvent {
  /** The kind of event, such as `Gap`. */
  readonly _tag: string
  /** Why something was dropped, or a link ended. */
  readonly reason?: string
  /** The link will not be tried again. */
  readonly permanent?: boolean
}

/** A `Room` of `@floodmesh/client`, or the value of `clientAtom`. */
export interface ProviderRoom {
  /** Opens a port. Throws if that name is open already. */
  readonly port: (name: string, handlers: PortHandlers) => Port
  /** Calls `listener` for each link, drop and loss, until the returned function is called. */
  readonly onEvent: (listener: (event: RoomEvent) => void) => () => void
}
