/** What a relay checks about a client's write before the database sees it: its form, signatures, rights and content. */
import { after, type Eventually, isPending } from "../base/Eventually.js"
import { verify } from "../crypto/Ed25519.js"
import { signedWrite } from "../crypto/EntryText.js"
import type { Remote } from "../link/Remote.js"
import { isValidEntry } from "../node/Message.js"
import { isPathName, type Settings } from "../node/Options.js"
import { copy, equalBytes, toHex } from "../wire/Bytes.js"
import { type Grant, mayPublish } from "../wire/Grant.js"
import { Action, SEAL_BYTES, type Write } from "../wire/JournalFrame.js"
import type { JournalKey } from "./Database.js"
import type { CheckedWrite, Refusal } from "./Rules.js"

/** The client that sent a write. */
export interface Writer {
  readonly journal: JournalKey
  readonly remote: Remote
  /** What the client's login allows. It is set only in a room with logins. */
  readonly grant: Grant | undefined
  readonly settings: Settings
  readonly maxEntryBytes: number
  /** The public key with which the entries appended by the app's server are signed. */
  readonly serverKey: Uint8Array
}

const MALFORMED: Refusal = { code: "InvalidMessage", reason: "the write is not well formed" }
const UNSIGNED: Refusal = { code: "InvalidMessage", reason: "the write is not signed for this journal" }

const FOR_JOURNALS: ReadonlyArray<number> = [Action.append, Action.edit, Action.remove]
const FOR_DOCUMENTS: ReadonlyArray<number> = [Action.append, Action.cover]

const isWellFormed = ({ action = 0, id, edit, body, keys = [], signatures = [] }: Write, key: JournalKey): boolean =>
  (key.isDocument ? FOR_DOCUMENTS : FOR_JOURNALS).includes(action) &&
  isPathName(id) &&
  (action === Action.edit ? /^[0-9a-f]{32}$/.test(edit ?? "") : edit === undefined) &&
  (action === Action.remove || action === Action.cover) === (body === undefined) &&
  keys.length === signatures.length &&
  keys.every(({ length }) => length === 32)

/**
 * Returns a refusal if the client may not write to the journal. In a room with logins, writing needs the right to
 * publish on the topic that has the same name as the journal.
 */
export const lackOfRight = (grant: Grant | undefined, { name }: JournalKey): Refusal | undefined =>
  grant === undefined || mayPublish(grant, name)
    ? undefined
    : { code: "Forbidden", reason: `this login may not publish on the topic ${name}` }

/**
 * Returns the reason why the client may not store this content, or `undefined` if it may. Removals skip this check, so
 * authors can remove their own entries even after losing the right to write.
 */
const objectionTo = (id: string, body: Uint8Array, writer: Writer): Refusal | undefined => {
  const { journal, remote, grant, settings, maxEntryBytes } = writer
  const isPrivate = journal.room.startsWith("~")
  const forbidden = lackOfRight(grant, journal)
  if (forbidden !== undefined) return forbidden
  if (body.length > maxEntryBytes + (isPrivate ? SEAL_BYTES : 0)) {
    return { code: "LimitExceeded", reason: `the entry is over maxEntryBytes (${maxEntryBytes})` }
  }
  if (isPrivate || journal.isDocument) return undefined
  if (isValidEntry(settings, journal.name, id, body, remote.id, grant?.terms.user)) return undefined
  return { code: "InvalidMessage", reason: "the relay's validator refused the entry" }
}

export const checkWrite = (write: Write, writer: Writer): Eventually<CheckedWrite | Refusal> => {
  const { journal, grant } = writer
  const { action = 0, id = "", edit, keys = [], signatures = [] } = write
  // Copy the keys and signatures, which are views into the frame. Otherwise an in-memory database would keep the whole
  // frame alive for as long as it keeps the entry.
  const [proof, ...others] = keys.map((key, i) => ({ key: copy(key), signature: copy(signatures[i] ?? key) }))
  if (proof === undefined || !isWellFormed(write, journal)) return MALFORMED
  // Refuse a client's write that is signed with the key of the app's server. Every reader sees the server's signatures,
  // so a client could otherwise replay one to bring back an entry that was erased or has expired.
  if (keys.some((key) => equalBytes(key, writer.serverKey))) return UNSIGNED
  const text = signedWrite(journal.room, journal.isDocument ? { document: journal.name } : journal.name, write)
  const verdicts = [proof, ...others].map(({ key, signature }) => verify(toHex(key), text, signature))
  return after<ReadonlyArray<unknown>, CheckedWrite | Refusal>(
    verdicts.some(isPending) ? Promise.all(verdicts) : verdicts,
    (genuine) => {
      if (!genuine.every((verdict) => verdict === true)) return UNSIGNED
      const body = write.body && copy(write.body)
      const objection = action === Action.cover ? lackOfRight(grant, journal) : body && objectionTo(id, body, writer)
      const { ifEmpty, covers } = write
      const user = grant?.terms.user
      return { journal, action, id, edit, body, user, proofs: [proof, ...others], objection, ifEmpty, covers }
    }
  )
}
