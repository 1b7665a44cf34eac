/** What the app's backend sees of journals. */
import { roomKeyOf } from "../crypto/Secret.js"
import type { EntryRow } from "./Database.js"

/** An entry of a journal, as the relay's database holds it. */
export interface StoredEntry {
  /** The entry's id, which is unique in its journal. */
  readonly id: string
  /** The entry's place in its journal, counted from 1. */
  readonly position: number
  /** When the entry was appended, in milliseconds since 1970. */
  readonly time: number
  /**
   * The user who appended the entry. It is unset if the entry came from the app's server or from a guest, or if the
   * room has no logins.
   */
  readonly user: string | undefined
  /** Whether the entry has been removed. A removed entry keeps its id and its position. */
  readonly state: "stored" | "removed"
  /** When the entry was last edited, in milliseconds since 1970. It is unset if the entry was never edited. */
  readonly editedAt: number | undefined
  /**
   * The entry's content. It is unset once the entry has been removed. It is always unset in a private room, because the
   * relay holds only encrypted content there.
   */
  readonly data: Uint8Array | undefined
}

/**
 * One change of a journal, with the entry in its latest state. The type `reset` means that entries were erased, or that
 * they expired before they were delivered. After a `reset`, every entry that the journal still holds is delivered as
 * `added`.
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
