/** What the author of a journal's entry signs, and what its encryption is bound to. */
import { concatBytes } from "@noble/hashes/utils.js"
import { EMPTY, utf8 } from "../wire/Bytes.js"
import type { Write } from "../wire/JournalFrame.js"

/** What is written to: an app's journal, by its name, or a stored document. */
export type Subject = string | { readonly document: string }

/** Names one write, so that it is worthless in another room or journal, for another entry, or as another edit. */
export const writeContext = (room: string, journal: Subject, { action, id, edit }: Write): Uint8Array =>
  utf8(`floodmesh journal\0${JSON.stringify([room, journal, action, id, edit ?? ""])}\0`)

export const signedWrite = (room: string, journal: Subject, write: Write): Uint8Array =>
  concatBytes(writeContext(room, journal, write), write.body ?? EMPTY)
