/** What the provider needs of a room. It is spelt out here, so that this package depends on no other of floodmesh. */

/** A member that has the same document open. */
export interface PortMember {
  /** It is this node. */
  readonly self: boolean
  /** It is this node, which is a spectator and so cannot ask the others for anything. It is told of before them. */
  readonly spectator?: true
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
  /** The room has closed or failed, or the node has moved to another room. */
  readonly stopped?: (reason: string) => void
  /** Other providers may have the same port open. The last to set its fact speaks for the node. */
  readonly shared?: boolean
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
  /** Leaves the other members without closing the port, or comes back. A room of version 0.1 lacks it. */
  readonly setConnected?: (isConnected: boolean) => void
  /** Withdraws the fact, and calls no handler again. */
  readonly close: () => void
}

/** How far the stored updates that have been read can be relied on. */
export interface DocumentStatus {
  /** Only `current` means that all have been read. */
  readonly state: "loading" | "current" | "offline" | "failed"
  /** Why it is offline or has failed. */
  readonly reason?: string | undefined
  /** The code of its failure. */
  readonly code?: string | undefined
  /** Nothing has been read. */
  readonly isEmpty: boolean
}

/** What the provider hears from the database. */
export interface DocumentHandlers {
  /** Gets each stored update and snapshot, and says whether it was usable. */
  readonly update: (data: Uint8Array) => boolean
  /** Calls `read`, which hands over the updates of one page. */
  readonly page: (read: () => void) => void
  /** What has been read may no longer be stored, and reading starts again. */
  readonly restart: () => void
  /** A page of updates has been read, or the status may have changed. */
  readonly status: (status: DocumentStatus) => void
  /** Gives one update that holds all that has been read. */
  readonly snapshot: () => Uint8Array
  /** Gets an update that an earlier run has left in the room's storage, and the function that deletes it there. */
  readonly draft: (data: Uint8Array, forget: (isReplaced?: boolean) => void) => void
}

/** The document's updates in the relay's database. */
export interface StoredDocument {
  /** Sends an update, and resolves once reading has passed its place. */
  readonly append: (data: Uint8Array) => Promise<void>
  /** The same, but only if nothing has ever been stored. */
  readonly create: (data: Uint8Array) => Promise<void>
  /** Keeps an update in the room's storage, until the returned function is called. */
  readonly keep: (data: Uint8Array) => (isReplaced?: boolean) => void
  /** Waits a few seconds at most for a snapshot that this member is writing. */
  readonly settled: () => Promise<void>
  /** Starts or stops reading and writing. */
  readonly setConnected: (isConnected: boolean) => void
  /** Ends the calls under way, and calls no handler again. */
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
  /** Opens a port. */
  readonly port: (name: string, handlers: PortHandlers) => Port
  /** Opens a stored document. A room of version 0.1 lacks it. */
  readonly document?: (name: string, handlers: DocumentHandlers) => StoredDocument
  /** Calls `listener` for each link, drop and loss, until the returned function is called. */
  readonly onEvent: (listener: (event: RoomEvent) => void) => () => void
}
