/**
 * Makes a long journal quickly, by writing straight to the database. The rows are of the size that a relay writes, but
 * their signatures are made up, so only a client with `trustRelay` shows them.
 */
import { randomBytes } from "node:crypto"
import type { Database, DatabaseError, EntryRow, JournalRow, JournalUpdate } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import { ENTRY_BYTES, lineOf } from "./Contender.js"
import { JOURNAL } from "./Floodmesh.js"

/** Small enough that a slow machine commits it before the database gives up. */
const BATCH = 2000
const ID_BYTES = 32
/** What a relay counts such an entry for against its limits. */
const BYTES = ENTRY_BYTES + ID_BYTES + 320

const extend = (journal: JournalRow, length: number): JournalUpdate => {
  const [tag, time] = [randomBytes(8).toString("hex"), Math.max(Date.now(), journal.time)]
  const [key, signature] = [new Uint8Array(randomBytes(32)), new Uint8Array(randomBytes(64))]
  const body = new TextEncoder().encode(lineOf(journal.position))
  const shared = { time, key, signature, body, bytes: BYTES, user: undefined, edit: undefined, editedAt: undefined }
  const entries = Array.from({ length }, (_, i): EntryRow => {
    const [position, change] = [journal.position + i + 1, journal.change + i + 1]
    // Ids in rising order are much quicker to index than random ones.
    return { id: `${position}`.padStart(ID_BYTES, "0"), position, added: change, change, ...shared }
  })
  return {
    ...JOURNAL,
    journal: { ...journal, tag, time, position: journal.position + length, change: journal.change + length },
    entries,
    changes: entries.map(({ change, position }) => ({ number: change, tag, position, edit: undefined })),
    bytes: length * BYTES
  }
}

export const fill = (database: Database, count: number): Effect.Effect<void, DatabaseError> =>
  Effect.gen(function* () {
    for (let left = count; left > 0; left -= BATCH) {
      yield* database.update([{ ...JOURNAL, ids: [], edits: [] }], ({ journals }) =>
        journals.map(({ journal }) => extend(journal, Math.min(left, BATCH)))
      )
    }
  })
