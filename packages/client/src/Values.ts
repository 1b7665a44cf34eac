/** What a room hands to an app. These are core's types with plain strings for ids, so that they name nothing of Effect. */

/** A message. All listeners of a room share it. */
export interface Message<A = Uint8Array> {
  /** The same for every member, and fit for a map key. */
  readonly id: string
  /** The id of the member that sent it. */
  readonly origin: string
  /** The one member that a direct message is for. */
  readonly to: string | undefined
  /** The label that it was published with, if any. */
  readonly topic: string | undefined
  /** The payload: bytes, or on a typed topic its value. */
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
  /** Its public key in hex, which is the `origin` of its messages. Each tab has its own. */
  readonly id: string
  /** It is this member. */
  readonly self: boolean
  /** Nothing if it has set none, or one that `stateSchema` refuses. */
  readonly state: S | undefined
  /** Who the relay says it is, in a room with logins. */
  readonly user?: string | undefined
  /** What the app's server says about the user, in a room with logins. */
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
  /** The id of the relay or member at its other end. */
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
  | {
      readonly _tag: "Dropped"
      readonly reason: string
      readonly detail: string
      readonly peer: string | undefined
      /** Set if one of this member's own messages was refused: the `id` that `publish` or `send` gave for it. */
      readonly id?: string | undefined
      /** That message's topic. */
      readonly topic?: string | undefined
      /** Why that message was refused: a validator, its size, the login's rights, or a missing signature. */
      readonly cause?: "invalid" | "too-large" | "forbidden" | "unsigned" | undefined
    }
  | { readonly _tag: "Gap"; readonly origin: string; readonly first: number; readonly last: number }
  | { readonly _tag: "Undelivered"; readonly peer: string; readonly ids: ReadonlyArray<string> }
  | { readonly _tag: "Absent"; readonly millis: number }
  | { readonly _tag: "Lagged"; readonly missed: number }
  | { readonly _tag: "CacheEvicted"; readonly count: number }
  | { readonly _tag: "IdentityConflict" }

/** Why a link ended or never began. If `permanent`, it is not tried again. */
interface LinkEnd {
  /** What the link led to, as in `Link`. */
  readonly address: string
  /** Why, in words that are safe to log. */
  readonly reason: string
  /** Another try would end the same way, so there is none. */
  readonly permanent: boolean
}

/** What a room's calls throw and reject with. */
export interface RoomError extends Error {
  /** What kind of failure it is. The message says what to do about it. */
  readonly code: "InvalidOption" | "InvalidMessage" | "LimitExceeded" | "Forbidden" | "NodeStopped" | "ChannelError"
  /** For `NodeStopped`: `closed`, `refused` or `identity-conflict`. */
  readonly reason?: string
}

/** A value that changes. Svelte, Solid's `from` and React's `useSyncExternalStore` take it as it is. */
export interface Store<A> {
  /** The current value, which stays the same object until it changes. */
  readonly get: () => A
  /** Calls `listener` at once and then with each new value, until the returned function is called. */
  readonly subscribe: (listener: (value: A) => void) => () => void
}

/** A Standard Schema validator, such as Zod's or Valibot's. Its `Input` travels as JSON. */
export interface Validator<Output, Input = Output> {
  /** The interface that such libraries share. */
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
  /** It is this member. */
  readonly self: boolean
  /** Whether its login allows the port's name as a topic. */
  readonly mayPublish: boolean
  /** The last bytes that it gave to `setFact`. */
  readonly fact: Uint8Array
}

/** What a library hears on its port: members that come, change or go (`undefined`), and what they send. */
export interface PortHandlers {
  /** One has opened the port or changed. With `undefined`, it has closed the port or left. */
  readonly member?: ((id: string, member: PortMember | undefined) => void) | undefined
  /** `true` once the room has a link and `member` has told of everyone; `false` when it has no link. */
  readonly connected?: ((isConnected: boolean) => void) | undefined
  /** Gets what another member has published on the port. */
  readonly message?: ((origin: string, data: Uint8Array) => void) | undefined
  /** Gives the answer, of up to 128 MiB, to another member's request. */
  readonly request?: ((origin: string, data: Uint8Array) => Uint8Array | Promise<Uint8Array>) | undefined
  /** The room has closed or failed. */
  readonly stopped?: ((reason: string) => void) | undefined
  /** Lets several ports of this name be open, if all set it. The last to set its fact speaks for this member. */
  readonly shared?: boolean | undefined
}

/** A library's own way through a room, unseen by the app: a fact about this member, unrepaired broadcasts and requests. */
export interface Port {
  /** Replaces what this member states on the port. Throws if that is over 16 KiB. */
  readonly setFact: (data: Uint8Array) => void
  /** Sends to the members that have the port open. A loss is neither repaired nor reported. */
  readonly publish: (data: Uint8Array) => Promise<void>
  /** Asks one member, with up to 1 MiB, and gives its answer. It fails if that member leaves or is busy. */
  readonly request: (peer: string, data: Uint8Array, signal?: AbortSignal) => Promise<Uint8Array>
  /** Tells the app, by a `Dropped` event, that a member sent something unusable. */
  readonly report: (peer: string, detail: string) => void
  /** Leaves the other members without closing the port, or comes back to them. A new port is connected. */
  readonly setConnected: (isConnected: boolean) => void
  /** Withdraws the fact, ends the requests under way, and frees the name. */
  readonly close: () => void
}
