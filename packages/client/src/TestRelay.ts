/** What an app's tests see of a relay in memory. These are core's types again, so that they name nothing of Effect. */
import type { Connection, ConnectOptions } from "./Connection.js"
import type { JoinOptions, PublishOptions, Room } from "./Room.js"
import type { Message } from "./Values.js"

/** A client that asks to be let into a room, or to stay there. */
export interface LoginRequest {
  /** The text that the client gave as its `login`, or `undefined` for a guest. */
  readonly login: string | undefined
  /** For a private room, the name that `relayRoomName` gives. */
  readonly room: string
  /** The client's id. */
  readonly id: string
  /** Always `memory:client`. */
  readonly address: string
  /** Always empty, since there is no HTTP request. */
  readonly headers: Readonly<Record<string, string | ReadonlyArray<string> | undefined>>
  /** Set if the client asks to join as a spectator. */
  readonly spectator?: true
}

/** Who a client is, and what it may do in the room. */
export interface Access {
  /** The app's name for the user. A guest may have none. */
  readonly user?: string | undefined
  /** Any data about the user, which every member sees. */
  readonly info?: unknown
  /** Whether the client may publish, or the topics that it may publish to. Default `true`. */
  readonly publish?: boolean | ReadonlyArray<string> | undefined
  /** Whether the client may join as a spectator. Default `false`. */
  readonly spectate?: boolean | undefined
  /** When the access ends, as a date or in milliseconds since 1970. Default: never. */
  readonly expiresAt?: Date | number | undefined
}

/** An entry of a journal, as the relay holds it. */
export interface StoredEntry {
  /** Unique in the journal. */
  readonly id: string
  /** 1, 2, 3 and so on. */
  readonly position: number
  /** When it was appended, in milliseconds since 1970. */
  readonly time: number
  /** The user that appended it, if it had one. */
  readonly user: string | undefined
  /** A removed entry keeps its id and its position. */
  readonly state: "stored" | "removed"
  /** When it was last edited, if it was. */
  readonly editedAt: number | undefined
  /** Its value, as the bytes of its JSON. It is unset once the entry has been removed, and in a private room. */
  readonly data: Uint8Array | undefined
}

/** One change of a journal. `reset` means that entries were erased, or expired before they were delivered. */
export type StoredChange =
  | {
      readonly type: "added" | "edited" | "removed"
      readonly room: string
      readonly journal: string
      readonly entry: StoredEntry
    }
  | { readonly type: "reset"; readonly room: string; readonly journal: string }

/** The options of `testRelay`, which mean what they do for any relay. Times are in milliseconds. */
export interface TestRelayOptions {
  /** Asks every client for a login, and gives its access, or `false` to refuse it. After a throw the client tries again. */
  readonly authorize?: ((request: LoginRequest) => Access | false | PromiseLike<Access | false>) | undefined
  /** A check for each topic or journal, by its name. */
  readonly validate?: Readonly<Record<string, (message: Message) => boolean>> | undefined
  /** Gets every change of every journal, as the app's backend would. */
  readonly onChanges?: ((changes: ReadonlyArray<StoredChange>) => void | PromiseLike<void>) | undefined
  /** How long a message is kept for those who missed it. Default 120,000. */
  readonly retention?: number | undefined
  /** The largest payload. Default 1 MiB. */
  readonly maxMessageBytes?: number | undefined
  /** The largest entry of a journal. Default, and most: `maxMessageBytes`. */
  readonly maxEntryBytes?: number | undefined
  /** The bytes of one room's journals. Default 1 GiB. */
  readonly maxRoomJournalBytes?: number | undefined
}

/** A real relay, with journals, that has no socket. The operator's calls also work while it is offline. */
export interface TestRelay {
  /** Like `join`, with a room's name, or a URL of which only the room counts. The option `transports` is ignored. */
  readonly join: <S = unknown, Input = S>(room: string | URL, options?: JoinOptions<S, Input>) => Room<S, Input>
  /** Like `connect`, without the URL. */
  readonly connect: (options?: ConnectOptions) => Connection
  /** `false` cuts every link and fails every dial. `true` has the clients redial at once. The relay keeps what it holds. */
  readonly setOnline: (isOnline: boolean) => void
  /** Publishes to a public room, as the server. */
  readonly publish: (room: string, data: Uint8Array | string, options?: PublishOptions) => Promise<Message>
  /** Sends a direct message to each client that a user has in a public room, and gives their number. */
  readonly sendToUser: (room: string, user: string, data: Uint8Array | string) => Promise<{ readonly peers: number }>
  /** The members of a room, and after them its spectators. */
  readonly peers: (room: string) => Promise<
    ReadonlyArray<{
      readonly id: string
      readonly user: string | undefined
      readonly info: unknown
      readonly spectator?: true
    }>
  >
  /** Ends a user's links to a room, refuses the logins that they used, and gives the number of links. */
  readonly kick: (room: string, user: string) => Promise<number>
  /** Appends to a journal of a public room, as the server. Clients read `data` as JSON. */
  readonly appendEntry: (
    room: string,
    journal: string,
    data: Uint8Array | string,
    options?: { readonly id?: string | undefined }
  ) => Promise<Pick<StoredEntry, "id" | "position" | "time">>
  /** A page of a journal's entries, oldest first: by default the latest 50. */
  readonly listEntries: (
    room: string,
    journal: string,
    options?: {
      readonly after?: number | undefined
      readonly before?: number | undefined
      readonly limit?: number | undefined
    }
  ) => Promise<{ readonly entries: ReadonlyArray<StoredEntry>; readonly hasMore: boolean }>
  /** Removes an entry, whoever wrote it. */
  readonly removeEntry: (room: string, journal: string, id: string) => Promise<void>
  /** Deletes a room's entries and its stored documents. */
  readonly eraseRoom: (room: string) => Promise<void>
  /** Removes a user's entries from every room, and says how many that were. */
  readonly removeUserEntries: (user: string) => Promise<{ readonly removed: number }>
  /** Closes every room that was joined through this relay, and then the relay. It never rejects. */
  readonly close: () => Promise<void>
}
