/** What the provider needs of a room. It is spelt out here, so that this package depends on no other of floodmesh. */

/** A member that has the same document open. */
export interface PortMember {
  readonly self: boolean
  readonly mayPublish: boolean
  readonly fact: Uint8Array
}

/** What the provider hears from the room. */
export interface PortHandlers {
  readonly member: (id: string, member: PortMember | undefined) => void
  readonly connected: (isConnected: boolean) => void
  readonly message: (origin: string, data: Uint8Array) => void
  readonly request: (origin: string, data: Uint8Array) => Uint8Array
}

/** The provider's own way through the room, which the app does not see. */
export interface Port {
  readonly setFact: (data: Uint8Array) => void
  readonly publish: (data: Uint8Array) => Promise<void>
  readonly request: (peer: string, data: Uint8Array, signal?: AbortSignal) => Promise<Uint8Array>
  readonly report: (peer: string, detail: string) => void
  readonly close: () => void
}

/** The fields of a room's event that the provider reads. */
export interface RoomEvent {
  readonly _tag: string
  readonly reason?: string
  readonly permanent?: boolean
}

/** A `Room` of `@floodmesh/client`, or the value of `clientAtom`. */
export interface ProviderRoom {
  readonly port: (name: string, handlers: PortHandlers) => Port
  readonly onEvent: (listener: (event: RoomEvent) => void) => () => void
}
