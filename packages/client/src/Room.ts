import type { DocumentHandlers, StoredDocument } from "./Document.js"
import type { Journal, JournalOptions, JournalStorage } from "./Journal.js"
import type { Link, Message, Peer, Port, PortHandlers, RoomEvent, Status, Store, Validator } from "./Values.js"

/** More links for a room, such as `webRtc()` from `@floodmesh/client/webrtc` gives. */
export interface Transport {
  /** Which kind it is. Only this package can make one. */
  readonly name: string
}

/** The options of `join`. Times are in milliseconds. */
export interface JoinOptions<S = unknown, Input = S> {
  /** This member's first state, which others see as soon as they see the member. Up to 16 KiB as JSON. */
  readonly state?: Input | undefined
  /** Checks every member's state, this one's too. Without it, a peer's state is whatever JSON that peer has set. */
  readonly stateSchema?: Validator<S, Input> | undefined
  /** The login for a relay that asks for one. A function runs for each dial, and again before the login expires. */
  readonly login?: string | ((about: { readonly room: string }) => Login | PromiseLike<Login>) | undefined
  /** Makes the room private to those who hold this text, which is best made by `generateSecret`. */
  readonly secret?: string | undefined
  /** Text from `generateSecret`, which gives this member the same id each time. Use each in one tab at a time. */
  readonly identity?: string | undefined
  /** Also delivers what was published this long before joining, as far as the room still has it. */
  readonly history?: number | undefined
  /** Keeps pending journal entries through a reload or a crash, as `browserStorage("my-app")` does. */
  readonly storage?: JournalStorage | undefined
  /** Joins as a spectator, which hears the room and sees who is online, but is not seen and cannot publish or send. */
  readonly spectator?: boolean | undefined
  /** Prints what the client is doing and why, a line at a time, or gives each line to a function. */
  readonly debug?: boolean | ((line: string) => void) | undefined
  /** Links besides those to the relays. */
  readonly transports?: ReadonlyArray<Transport> | undefined
  /** The room to join. Default: the last segment of the URL's path. */
  readonly room?: string | undefined
  /** Checks no signature on what comes from the relay, which has checked it. For apps that run their own. */
  readonly trustRelay?: boolean | undefined
  /** The largest payload. All members and relays need the same value. Default 1 MiB. */
  readonly maxMessageBytes?: number | undefined
  /** The least time between two updates of this member's state. Default 50. */
  readonly stateInterval?: number | undefined
  /** The longest that `close` takes, most of which is waiting for what is still unsent. Default 2,000. */
  readonly closeTimeout?: number | undefined
}

/** A login, or `undefined` or `null` for a guest. */
type Login = string | undefined | null

/** How one message travels. */
export interface PublishOptions {
  /** A label that listeners can filter on. */
  readonly topic?: string | undefined
  /** Not kept, repaired or ordered: for what is worthless when late. */
  readonly transient?: boolean | undefined
}

/** A topic whose messages are values, sent as JSON. */
export interface Topic<A, Input = A> {
  /** Sends a value. It rejects, with the code `InvalidMessage`, one that the validator refuses. */
  readonly publish: (value: Input, options?: Omit<PublishOptions, "topic">) => Promise<Message<A>>
  /** Calls `listener` for each value. A message that does not fit is left out, and reported as a `Dropped` event. */
  readonly onMessage: (listener: (message: Message<A>) => void) => () => void
}

/** This member's place in a room. Calls work at once, online or not. Each `on…` returns the function that stops it. */
export interface Room<S = unknown, Input = S> {
  /** This member's id. It is set before any listener hears of a message or a peer, and before `ready` resolves. */
  readonly id: string | undefined
  /** Resolves once `online` has the first roster. Rejects if the first state is refused, or the room fails or closes first. */
  readonly ready: Promise<void>
  /** The members that are online, this one first. A spectator is not among them. A failed room lists no others. */
  readonly online: Store<ReadonlyArray<Peer<S>>>
  /** How many spectators the room has on all its relays. The number is at most 10 seconds old. */
  readonly spectators: Store<number>
  /** Whether the room has a link, and if not, why. */
  readonly status: Store<Status>
  /** The open links, which say whether they are direct. */
  readonly links: Store<ReadonlyArray<Link>>
  /** Publishes bytes, or text as UTF-8. It resolves once the message is in the outbox. */
  readonly publish: (data: Uint8Array | string, options?: PublishOptions) => Promise<Message>
  /** Sends bytes, or text as UTF-8, that only `peer` can read. */
  readonly send: (peer: string, data: Uint8Array | string) => Promise<Message>
  /** Calls `listener` for each message from now on, own ones too, and each origin's in order. */
  readonly onMessage: (listener: (message: Message) => void, topic?: string) => () => void
  /** Calls `listener` for each direct message to this member. */
  readonly onDirect: (listener: (message: Message) => void) => () => void
  /** Calls `listener` for each link, drop and loss. */
  readonly onEvent: (listener: (event: RoomEvent) => void) => () => void
  /** A topic of typed values, which `schema` checks both ways. */
  readonly topic: <A = unknown, I = A>(name: string, schema?: Validator<A, I>) => Topic<A, I>
  /** Opens a list of entries that lasts, which `schema` checks both ways. It needs a relay with a database. */
  readonly journal: {
    <A = unknown, I = A>(name: string, schema?: Validator<A, I>, options?: JournalOptions): Journal<A, I>
    <A = unknown>(name: string, options: JournalOptions): Journal<A>
  }
  /** Merges fields into this member's state. Others get the first change at once, and then the latest at intervals. */
  readonly setState: (changes: Partial<Input>) => Promise<void>
  /** Opens a library's own way through the room, as the Yjs provider does. Throws if that name is open already. */
  readonly port: (name: string, handlers: PortHandlers) => Port
  /** Opens a stored document for a library, as the Yjs provider does. It needs a relay with a database. */
  readonly document: (name: string, handlers: DocumentHandlers) => StoredDocument
  /** Waits until the relay, or another neighbour, has all that was published so far. */
  readonly flush: () => Promise<void>
  /**
   * Sends what is waiting, says goodbye and closes the links, within `closeTimeout`. It never rejects. It leaves no timer
   * or socket, unless the time ran out: then a socket gets one more second to deliver the goodbye.
   */
  readonly close: () => Promise<void>
}
