/** What a room hands to an app. These are core's types with plain strings for ids, so that they name nothing of Effect. */

/** A message. All listeners of a room share it. */
export interface Message<A = Uint8Array> {
  /** The same for every member, and fit for a map key. */
  readonly id: string
  /** The id of the member that sent it. */
  readonly origin: string
  /** The one member that a direct message is for. */
  readonly to: string | undefined
  readonly topic: string | undefined
  readonly data: A
  /** Its place among its origin's messages, by which a `Gap` names it. */
  readonly index: number | undefined
  /** Who the relay says sent it, in a room with logins. */
  readonly user?: string | undefined
  /** Set if the operator published it, through a relay. */
  readonly server?: boolean | undefined
}

/** A member that is online. It stays the same object until something about it changes. */
export interface Peer<S = unknown> {
  readonly id: string
  /** It is this member. */
  readonly self: boolean
  /** Nothing if it has set none, or one that `stateSchema` refuses. */
  readonly state: S | undefined
  /** Who the relay says it is, and what the app's server says about them, in a room with logins. */
  readonly user?: string | undefined
  readonly info?: unknown
}

/** How a room stands with its links. */
export interface Status {
  /** `offline` is still trying. `failed` is not: an option was unusable, or the relay refused for good. */
  readonly state: "connecting" | "online" | "offline" | "failed" | "closed"
  /** Why it is offline or failed. */
  readonly reason: string | undefined
}

/** One open link. */
export interface Link {
  readonly peer: string
  /** A relay's URL, or `webrtc:` and an id. */
  readonly address: string
  /** It leads to another member, and not to a relay. */
  readonly direct: boolean
}

/** A link, a drop or a loss. `Gap`, `Undelivered`, `Absent` and `Lagged` tell of messages that will not come. */
export type RoomEvent =
  | { readonly _tag: "LinkUp"; readonly peer: string; readonly address: string }
  | ({ readonly _tag: "LinkDown"; readonly peer: string } & LinkEnd)
  | ({ readonly _tag: "LinkFailed" } & LinkEnd)
  | { readonly _tag: "Dropped"; readonly reason: string; readonly detail: string; readonly peer: string | undefined }
  | { readonly _tag: "Gap"; readonly origin: string; readonly first: number; readonly last: number }
  | { readonly _tag: "Undelivered"; readonly peer: string; readonly ids: ReadonlyArray<string> }
  | { readonly _tag: "Absent"; readonly millis: number }
  | { readonly _tag: "Lagged"; readonly missed: number }
  | { readonly _tag: "CacheEvicted"; readonly count: number }
  | { readonly _tag: "IdentityConflict" }

/** Why a link ended or never began. If `permanent`, it is not tried again. */
interface LinkEnd {
  readonly address: string
  readonly reason: string
  readonly permanent: boolean
}

/** What a room's calls throw and reject with. */
export interface RoomError extends Error {
  readonly code: "InvalidOption" | "InvalidMessage" | "LimitExceeded" | "Forbidden" | "NodeStopped" | "ChannelError"
  /** For `NodeStopped`: `closed`, `refused` or `identity-conflict`. */
  readonly reason?: string
}

/** A value that changes. Svelte, Solid's `from` and React's `useSyncExternalStore` take it as it is. */
export interface Store<A> {
  readonly get: () => A
  /** Calls `listener` at once and then with each new value, until the returned function is called. */
  readonly subscribe: (listener: (value: A) => void) => () => void
}

/** A Standard Schema validator, such as Zod's or Valibot's. Its `Input` travels as JSON. */
export interface Validator<Output, Input = Output> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

/** What a validator says of a value. */
type Verdict<A> =
  | { readonly value: A; readonly issues?: undefined }
  | { readonly issues: ReadonlyArray<{ readonly message: string; readonly path?: ReadonlyArray<unknown> | undefined }> }

/** A member that has a port open. Its login may or may not let it publish there. */
export interface PortMember {
  readonly self: boolean
  readonly mayPublish: boolean
  readonly fact: Uint8Array
}

/** What a library hears on its port: members that come, change or go (`undefined`), and what they send. */
export interface PortHandlers {
  readonly member?: ((id: string, member: PortMember | undefined) => void) | undefined
  readonly connected?: ((isConnected: boolean) => void) | undefined
  readonly message?: ((origin: string, data: Uint8Array) => void) | undefined
  readonly request?: ((origin: string, data: Uint8Array) => Uint8Array | Promise<Uint8Array>) | undefined
}

/** A library's own way through a room, unseen by the app: a fact about this member, unrepaired broadcasts and requests. */
export interface Port {
  readonly setFact: (data: Uint8Array) => void
  readonly publish: (data: Uint8Array) => Promise<void>
  readonly request: (peer: string, data: Uint8Array, signal?: AbortSignal) => Promise<Uint8Array>
  readonly report: (peer: string, detail: string) => void
  readonly close: () => void
}
