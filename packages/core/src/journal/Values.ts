/** What an app sees of a journal. */
import { JournalError } from "../base/JournalError.js"

export { JournalError }

/** One entry of a journal. */
export interface JournalEntry<A> {
  /** The entry's id. It is unique in the journal, and never changes after `append` is called. */
  readonly id: string
  /**
   * The entry's place in the journal, counted from 1 and the same for every reader. It is `undefined` until the entry
   * is stored.
   */
  readonly position: number | undefined
  /**
   * When the entry was appended, in milliseconds since 1970. The time is from the relay's clock once the entry is
   * stored, and from the author's clock until then.
   */
  readonly time: number
  /** The user who appended the entry, as confirmed by the relay. It is set only in a room with logins. */
  readonly user: string | undefined
  /**
   * Set if the app's server appended the entry. Like `user`, this flag is the relay's claim, which the client cannot
   * verify.
   */
  readonly server?: true | undefined
  /** Whether this client counts as the entry's author, and so may edit and remove the entry. */
  readonly mine: boolean
  /** A `failed` entry stays in `entries` until the app calls `remove` on it. */
  readonly state: "pending" | "stored" | "failed" | "removed"
  /** The current value. It is `undefined` once the entry has been removed. */
  readonly data: A | undefined
  /** When the entry was last edited, in milliseconds since 1970. It is `undefined` if the entry was never edited. */
  readonly editedAt: number | undefined
  /** Why the entry was not stored, if its `state` is `failed`. */
  readonly error?: JournalError | undefined
}

/** Whether a journal's list of entries is up to date, and if not, why not. */
export interface JournalStatus {
  /**
   * The entries are up to date only in the state `current`. In any other state, an empty list of entries does not mean
   * that the journal is empty.
   */
  readonly state: "loading" | "current" | "offline" | "failed"
  /** Whether the journal may have older entries, which `loadOlder` would load. */
  readonly hasOlder: boolean
  /** Why the journal is offline or has failed. */
  readonly reason: string | undefined
  /**
   * How many times the entries had to be reloaded from scratch, for example after the database was restored from a
   * backup.
   */
  readonly resets: number
}

/** One change that is read from a journal. Save its `cursor` to resume reading from there later. */
export type JournalChange<A> =
  | { readonly _tag: "Added" | "Edited" | "Removed"; readonly entry: JournalEntry<A>; readonly cursor: string }
  /** Reading could not resume at the given cursor, and continues from the oldest entry that still exists. */
  | { readonly _tag: "Reset"; readonly reason: "expired" | "replaced" | "restored"; readonly cursor: string }

/** How a journal is opened. */
export interface JournalOptions {
  /**
   * How many of the latest entries to load at first, up to 10,000. Default 50. With 0, nothing is read until `entries`
   * or `status` is first used, which suits a program that only writes.
   */
  readonly latest?: number | undefined
}

/** How one entry is appended. */
export interface AppendOptions {
  /**
   * The entry's id. If the same author appends the same id again, nothing new is stored and the existing entry is
   * returned. Default: random.
   */
  readonly id?: string | undefined
}

/** Where reading starts. With neither option, it starts at the oldest entry. */
export interface ReadOptions {
  /** Resume reading after this cursor. Pass the `cursor` of the last change that the app has handled. */
  readonly after?: string | null | undefined
  /** Start reading this many entries before the end of the journal. It is ignored if `after` is given. */
  readonly latest?: number | undefined
}

export const journalError = (code: JournalError["code"], message: string): JournalError =>
  new JournalError({ code, message })

export const badArgument = (what: string, expected: string): JournalError =>
  journalError("InvalidMessage", `${what} must be ${expected}.`)

const RELAY_CODES: ReadonlyArray<JournalError["code"]> = [
  "Forbidden",
  "LimitExceeded",
  "NotFound",
  "Conflict",
  "NoDatabase"
]

/**
 * Converts an error code that came from a relay or from the storage to a `JournalError` code. An unknown code becomes
 * `InvalidMessage`.
 */
export const codeOf = (text: string | undefined): JournalError["code"] =>
  RELAY_CODES.find((code) => code === text) ?? "InvalidMessage"
