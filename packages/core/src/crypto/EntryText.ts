/** Builds the bytes that the author of a journal entry signs, and the associated data for encrypting the entry. */
import { concatBytes } from "@noble/hashes/utils.js"
import { EMPTY, utf8 } from "../wire/Bytes.js"
import type { Write } from "../wire/JournalFrame.js"

/** The target of a write: either the name of an app's journal, or a stored document. */
export type Subject = string | { readonly document: string }

/**
 * The bytes that identify one write to a journal. They are signed with the write, and are the associated data for its
 * encryption. So the write cannot be replayed in another room or journal, for another entry, or as another edit.
 */
export const writeContext = (room: string, journal: Subject, { action, id, edit }: Write): Uint8Array =>
  utf8(`floodmesh journal\0${JSON.stringify([room, journal, action, id, edit ?? ""])}\0`)

export const signedWrite = (room: string, journal: Subject, write: Write): Uint8Array =>
  concatBytes(writeContext(room, journal, write), write.body ?? EMPTY)
