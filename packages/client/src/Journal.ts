/** What an app sees of a journal. These are core's types again, so that they name nothing of Effect. */
import type { Store } from "./Values.js"

/**
 * A named list of entries that the room's relays keep in a database. Its calls take effect in the order in which they
 * were made, wait through outages, and reject with a `JournalError`.
 */
export interface Journal<A = unknown, Input = A> {
  /** The latest stored entries in order of position, followed by those that are pending or have failed. */
  readonly entries: Store<ReadonlyArray<JournalEntry<A>>>
  /** How far `entries` can be relied on. */
  readonly status: Store<JournalStatus>
  /** Adds an entry, and resolves once the database has committed it. An `id` that is appended again stores nothing. */
  readonly append: (value: Input, options?: { readonly id?: string | undefined }) => Promise<JournalEntry<A>>
  /** Replaces the value of an entry of which this client is the author. */
  readonly edit: (id: string, value: Input) => Promise<JournalEntry<A>>
  /** Erases the value of such an entry, or forgets a failed one. */
  readonly remove: (id: string) => Promise<void>
  /** Adds so many older entries to `entries`, if there are any. Default 50. */
  readonly loadOlder: (count?: number) => Promise<void>
  /** Every change in order, and then each new one. It ends when the journal or the room is closed. */
  readonly read: (options?: ReadOptions) => AsyncIterable<JournalChange<A>>
  /** Stops reading. Writes that were made before go on for as long as the room is open. */
  readonly close: () => void
}

/** How a journal is opened. */
export interface JournalOptions {
  /** How many of the latest entries to load at first, up to 10,000. Default 50. A program that only writes gives 0. */
  readonly latest?: number | undefined
}

/** Where reading starts. With neither option, it starts at the oldest entry. */
export interface ReadOptions {
  /** The `cursor` of the last change that was handled. */
  readonly after?: string | null | undefined
  /** If there is no `after`, start this many entries before the end. */
  readonly latest?: number | undefined
}

/** One entry of a journal. It stays the same object until something about it changes. */
export interface JournalEntry<A = unknown> {
  /** Unique in the journal, and the same from the moment of `append`. */
  readonly id: string
  /** 1, 2, 3 and so on, the same for every reader. It is `undefined` until the entry is stored. */
  readonly position: number | undefined
  /** Milliseconds since 1970, by the relay's clock. Until the entry is stored, it is by the author's. */
  readonly time: number
  /** The user that the relay vouched for, in a room with logins. */
  readonly user: string | undefined
  /** Set if the app's server appended it. Like `user`, this is the relay's word. */
  readonly server?: true | undefined
  /** Whether this client counts as the author, and so may edit and remove it. */
  readonly mine: boolean
  /** A `failed` entry stays in `entries` until the app calls `remove` on it. */
  readonly state: "pending" | "stored" | "failed" | "removed"
  /** The current value. It is `undefined` once the entry has been removed. */
  readonly data: A | undefined
  /** When it was last edited, if it was. */
  readonly editedAt: number | undefined
  /** Why it was not stored, if its state is `failed`. */
  readonly error?: JournalError | undefined
}

/** How far the entries that a journal shows can be relied on. */
export interface JournalStatus {
  /** Only `current` means that the entries are up to date, and so that an empty list shows an empty journal. */
  readonly state: "loading" | "current" | "offline" | "failed"
  /** Whether `loadOlder` may find more. */
  readonly hasOlder: boolean
  /** Why the journal is offline or has failed. */
  readonly reason: string | undefined
  /** How often the entries had to be loaded afresh, as after the database was restored from a backup. */
  readonly resets: number
}

/** One step of reading a journal. Save its `cursor` to go on from there later. */
export type JournalChange<A = unknown> =
  | { readonly _tag: "Added" | "Edited" | "Removed"; readonly entry: JournalEntry<A>; readonly cursor: string }
  | { readonly _tag: "Reset"; readonly reason: "expired" | "replaced" | "restored"; readonly cursor: string }

/** A call on a journal has failed for good. An outage of the network or of the database is not a failure. */
export interface JournalError extends Error {
  /** What kind of failure it is. After `NodeStopped`, what is in `storage` is still sent next time. */
  readonly code:
    | "Forbidden"
    | "LimitExceeded"
    | "InvalidMessage"
    | "NotFound"
    | "Conflict"
    | "NoDatabase"
    | "NodeStopped"
}

/** Where a client keeps its pending entries and its author's key. Any method may return a promise. A `Map` will do. */
export interface JournalStorage {
  /** The bytes that were set for a key, if any. */
  get(key: string): Uint8Array | null | undefined | PromiseLike<Uint8Array | null | undefined>
  /** Keeps bytes under a key. */
  set(key: string, value: Uint8Array): unknown
  /** Forgets a key. */
  delete(key: string): unknown
  /** All keys, in any order. */
  keys(): Iterable<string> | PromiseLike<Iterable<string>>
}
