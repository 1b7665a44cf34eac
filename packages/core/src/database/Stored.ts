/** What the app's backend sees of journals. */
import { roomKeyOf } from "../crypto/Secret.js"
import type { EntryRow } from "./Database.js"

/** An entry of a journal, as the relay's database holds it. */
export interface StoredEntry {
  /** Unique in the journal. */
  readonly id: string
  /** 1, 2, 3 and so on. */
  readonly position: number
  /** When it was appended, in milliseconds since 1970. */
  readonly time: number
  /** The user that appended it. It is unset for the server's entries, for a guest's, and without logins. */
  readonly user: string | undefined
  /** A removed entry keeps its id and its position. */
  readonly state: "stored" | "removed"
  /** When it was last edited, if it was. */
  readonly editedAt: number | undefined
  /** Its content. It is unset once the entry has been removed, and in a private room. */
  readonly data: Uint8Array | undefined
}

/**
 * One change of a journal, with the entry in its latest state. `reset` means that entries were erased, or expired before
 * they were delivered. Whatever the journal still holds follows it, as `added`.
 */
export type StoredChange =
  | {
      readonly type: "added" | "edited" | "removed"
      readonly room: string
      readonly journal: string
      readonly entry: StoredEntry
    }
  | { readonly type: "reset"; readonly room: string; readonly journal: string }

export const storedEntry = (room: string, { id, position, time, user, editedAt, body }: EntryRow): StoredEntry => {
  const state = body === undefined ? "removed" : "stored"
  return { id, position, time, user, state, editedAt, data: roomKeyOf(room) ? undefined : body }
}
