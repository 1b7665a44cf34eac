/**
 * Answers a client's read request with one page of a journal's entries or changes.
 *
 * A client's cursor identifies a change by both its number and its random tag, and is accepted only if the journal
 * still has a change that matches both. This detects a restore from a backup, even after new changes have reused the
 * cursor's number.
 */
import * as Effect from "effect/Effect"
import { equalBytes } from "../wire/Bytes.js"
import * as Wire from "../wire/JournalFrame.js"
import type { Database, DatabaseError, EntryRow, JournalKey, PageQuery, PageRows } from "./Database.js"

/** A query that matches no entry, since positions start at 1. It is used to read just the journal's own row. */
const NO_ROWS: PageQuery = { after: 0, before: 1, limit: 1, maxBytes: 1 }

/** An entry as a client gets it. */
export const wireEntry = ({ added: _added, bytes: _bytes, ...entry }: EntryRow): Wire.Entry => ({
  ...entry,
  removed: entry.body === undefined || undefined
})

/** Works out whether the change with this number added, edited or removed the entry, given the entry's latest state. */
export const typeOfChange = (entry: EntryRow, number: number): "added" | "edited" | "removed" =>
  number === entry.added ? "added" : entry.body === undefined ? "removed" : "edited"

const ACTIONS = { added: Wire.Action.append, edited: Wire.Action.edit, removed: Wire.Action.remove }

const wireRow = ({ entry: row, change }: PageRows["rows"][number], serverKey: Uint8Array): Wire.Row => {
  const entry = { ...wireEntry(row), server: equalBytes(row.key, serverKey) || undefined }
  if (change === undefined) return { entry }
  return { entry, action: ACTIONS[typeOfChange(row, change.number)], change: change.number, tag: change.tag }
}

/** The reason why reading cannot resume at a client's cursor, or `undefined` if it can. */
const resetFor = (id: string, cursor: Wire.Cursor, { journal, tag }: PageRows): string | undefined => {
  const { database, change = 0, tag: claimed = "" } = cursor
  if (database !== id) return "replaced"
  if (change < journal.expiredChange) return "expired"
  return claimed === (change === journal.expiredChange ? journal.expiredTag : tag) ? undefined : "restored"
}

/** Cuts a page down to one frame. The last row kept is the one that brings the total size to `JOURNAL_FRAME_BYTES`. */
const fitting = (rows: PageRows["rows"]): PageRows["rows"] => {
  let bytes = 0
  const last = rows.findIndex(({ entry }) => {
    bytes += Wire.wireBytes(entry)
    return bytes >= Wire.JOURNAL_FRAME_BYTES
  })
  return last < 0 ? rows : rows.slice(0, last + 1)
}

/**
 * Returns the number of the change after which a read must start in order to get the latest `count` entries. That is
 * the change just before the oldest of those entries was added. If `count` is 0, it is the journal's latest change.
 */
const changeBefore = (database: Database, key: JournalKey, count: number): Effect.Effect<number, DatabaseError> =>
  Effect.gen(function* () {
    const { journal } = yield* database.page(key, NO_ROWS)
    if (count === 0) return journal.change
    const { rows } = yield* database.page(key, { ...NO_ROWS, before: Math.max(1, journal.position - count + 2) })
    return (rows[0]?.entry.added ?? 1) - 1
  })

/** Finds where a read with no cursor starts. Returns the number of the last change to skip, or 0 to skip none. */
const startOf = (database: Database, key: JournalKey, read: Wire.Read): Effect.Effect<number, DatabaseError> => {
  if (read.latest !== undefined) return changeBefore(database, key, read.latest)
  if (!read.fromSnapshot) return Effect.succeed(0)
  // Start after the last entry that the latest snapshot includes. A document's journal has only appends, so that
  // entry's position is also its change number.
  return Effect.map(database.page(key, NO_ROWS), ({ journal }) => journal.covered)
}

export const readPage = (
  database: Database,
  serverKey: Uint8Array,
  key: JournalKey,
  read: Wire.Read
): Effect.Effect<Wire.Page, DatabaseError> =>
  Effect.gen(function* () {
    const { id } = database
    const { after: cursor, before } = read
    const after = cursor?.change ?? (yield* startOf(database, key, read))
    const limit = Math.max(1, Math.min(read.limit ?? Wire.MAX_PAGE_ROWS, Wire.MAX_PAGE_ROWS))
    const found = yield* database.page(key, { after, before, limit, maxBytes: Wire.JOURNAL_FRAME_BYTES })
    const { journal } = found
    const extent = { first: journal.expiredPosition + 1, last: journal.position }
    const reset = cursor && resetFor(id, cursor, found)
    if (reset !== undefined) {
      return { ...extent, reset, cursor: { database: id, change: journal.expiredChange, tag: journal.expiredTag } }
    }
    const rows = fitting(found.rows)
    // The next read resumes after the last change in this page. If the page lists no changes, it resumes after the
    // journal's latest change. That is safe if the page lists entries instead, since each is shown in its latest state.
    const { number, tag } = rows.at(-1)?.change ?? { number: journal.change, tag: journal.tag }
    const more = number < journal.change || undefined
    return {
      ...extent,
      rows: rows.map((row) => wireRow(row, serverKey)),
      cursor: { database: id, change: number, tag },
      more
    }
  })
