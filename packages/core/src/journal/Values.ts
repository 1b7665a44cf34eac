/** What an app sees of a journal. */
import { JournalError } from "../base/JournalError.js"

export { JournalError }

/** One entry of a journal. */
export interface JournalEntry<A> {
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
export type JournalChange<A> =
  | { readonly _tag: "Added" | "Edited" | "Removed"; readonly entry: JournalEntry<A>; readonly cursor: string }
  /** The cursor could not be honoured. Reading goes on from the oldest entry that exists. */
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
  /** The entry's id. If its author appends an id again, nothing is stored and the first entry comes back. Default: random. */
  readonly id?: string | undefined
}

/** Where reading starts. With neither option, it starts at the oldest entry. */
export interface ReadOptions {
  /** The `cursor` of the last change that was handled. */
  readonly after?: string | null | undefined
  /** If there is no `after`, start this many entries before the end. */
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

/** The code for what a relay or the storage has called a failure. */
export const codeOf = (text: string | undefined): JournalError["code"] =>
  RELAY_CODES.find((code) => code === text) ?? "InvalidMessage"
