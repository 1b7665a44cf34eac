/**
 * `Database.expire` and `Database.trim`. One call is one short transaction, so that appends do not wait long behind it.
 *
 * An entry may expire before its last edit or its removal does, since changes go in the order of their numbers. Its row
 * then stays as a tombstone, without content, so that a reader who has yet to get that change learns that it is gone.
 */
import type { JournalKey, JournalRow } from "@floodmesh/core/database"
import {
  bytes as bytesOf,
  COMMIT,
  type Engine,
  integer,
  optional,
  ROLLBACK,
  type Row,
  type Run,
  read,
  type Statement,
  text,
  whole
} from "./Sql.js"
import { JOURNAL_CELLS, journalId, toJournal, tombstoneId } from "./Tables.js"
import { type SavedJournal, saveJournals } from "./Totals.js"

// The most that one call deletes.
export const MAX_JOURNALS = 50
const MAX_ENTRIES = 1000
const MAX_CHANGES = 10_000
const MAX_BYTES = 8 * 2 ** 20

const DUE = `select journal, room from floodmesh_journals where oldest < ? order by oldest limit ${MAX_JOURNALS}`
const JOURNAL = `select j.room, j.name, j.is_document,
    (select c.number from floodmesh_changes c where c.journal = j.journal order by c.number limit 1),
    ${JOURNAL_CELLS}
  from floodmesh_journals j where j.journal = ?`
/** The last change before the next entry was added. It and all earlier changes are to this entry or to older ones. */
const BEFORE_NEXT = `coalesce(
  (select n.added - 1 from floodmesh_entries n where n.journal = e.journal and n.position = e.position + 1),
  (select j.change from floodmesh_journals j where j.journal = e.journal))`
const OLDEST = `select e.position, e.time, e.id, e.change, e.bytes, coalesce(length(e.body), 0),
    ${BEFORE_NEXT}, (select c.tag from floodmesh_changes c where c.journal = e.journal and c.number = ${BEFORE_NEXT})
  from floodmesh_entries e
  where e.journal = ? and e.position > (select expired_position from floodmesh_journals where journal = ?)
  order by e.position limit ?`
const DELETE_ENTRIES = "delete from floodmesh_entries where journal = ? and position <= ? and change <= ?"
const DELETE_CHANGES = "delete from floodmesh_changes where journal = ? and number > ? and number <= ?"
const MAKE_TOMBSTONE = `update floodmesh_entries set id = ?, user_id = null, signature = null, body = null
  where journal = ? and position = ?`

/** Deletes the changes after `from` and up to `to`, and each expired entry that has no later change. */
export const deleteUpTo = (id: string, { expiredPosition }: JournalRow, from: number, to: number): Array<Statement> => [
  { sql: DELETE_ENTRIES, values: [id, expiredPosition, to] },
  { sql: DELETE_CHANGES, values: [id, from, to] }
]

/** What a call may still delete. */
interface Budget {
  changes: number
  bytes: number
}

export const newBudget = (): Budget => ({ changes: MAX_CHANGES, bytes: MAX_BYTES })

/** Whether an entry is to be deleted, given that all before it are. */
type IsDue = (entry: { readonly position: number; readonly time: number }, journal: JournalRow) => boolean

/** Works out what goes from one journal, and takes that from the budget. No change up to `lastChange` is left. */
export const plan = (
  id: string,
  [room, name, kind, firstChange, ...cells]: Row,
  entries: ReadonlyArray<Row>,
  isDue: IsDue,
  budget: Budget
): { readonly saved: SavedJournal; readonly deletes: ReadonlyArray<Statement>; readonly lastChange: number } => {
  const was = toJournal(cells)
  let journal = was
  let bytes = 0
  const deletedBefore = (optional(integer, firstChange) ?? was.expiredChange + 1) - 1
  let lastChange = deletedBefore
  const expired: Array<Row> = []
  for (const [position, time, entryId, change, counted, size, beforeNext, tag] of entries) {
    if (!isDue({ position: integer(position), time: integer(time) }, was) || budget.bytes <= 0) break
    journal = { ...journal, expiredChange: integer(beforeNext), expiredTag: text(tag) }
    // The changes up to the next entry count as expired from here on. If they are a great many, their rows go over
    // several calls, and the entry stays until the last of those, so that the journal is still due.
    const changes = Math.min(journal.expiredChange - lastChange, budget.changes)
    lastChange += changes
    budget.changes -= changes
    if (lastChange < journal.expiredChange) break
    budget.bytes -= integer(size)
    bytes -= integer(counted)
    journal = { ...journal, expiredPosition: integer(position) }
    expired.push([position, entryId, change])
  }
  const tombstones = expired.flatMap(([position, entryId, change]) =>
    integer(change) > lastChange
      ? { sql: MAKE_TOMBSTONE, values: [tombstoneId(bytesOf(entryId)), id, integer(position)] }
      : []
  )
  return {
    saved: {
      id,
      room: text(room),
      name: text(name),
      isDocument: integer(kind) === 1 || undefined,
      was,
      journal,
      bytes
    },
    lastChange,
    deletes: [...deleteUpTo(id, journal, deletedBefore, lastChange), ...tombstones]
  }
}

/** Begins a transaction on the rooms, and loads what `plan` needs for those of the journals that exist. */
export const loadOldest = async (
  engine: Engine,
  run: Run,
  rooms: ReadonlyArray<string>,
  ids: ReadonlyArray<string>
): Promise<Array<{ readonly id: string; readonly row: Row; readonly entries: ReadonlyArray<Row> }>> => {
  const [, ...results] = await run([
    engine.beginRooms(rooms),
    ...ids.flatMap((id) => [
      { sql: JOURNAL, values: [id] },
      { sql: OLDEST, values: [id, id, Math.floor(MAX_ENTRIES / ids.length)] }
    ])
  ])
  return ids.flatMap((id, n) => (results[2 * n] ?? []).map((row) => ({ id, row, entries: results[2 * n + 1] ?? [] })))
}

/** Deletes what is due from these journals, as far as the budget goes, and says whether that was anything. */
const deleteOldest = (
  engine: Engine,
  rooms: ReadonlyArray<string>,
  ids: ReadonlyArray<string>,
  isDue: IsDue
): Promise<boolean> =>
  engine.writing(async (run) => {
    const budget = newBudget()
    const journals = await loadOldest(engine, run, rooms, ids)
    const plans = journals.map(({ id, row, entries }) => plan(id, row, entries, isDue, budget))
    if (budget.changes === MAX_CHANGES) return run([ROLLBACK]).then(() => false)
    const deletes = plans.flatMap(({ deletes }) => deletes)
    await run([
      ...deletes,
      ...saveJournals(
        engine,
        plans.map(({ saved }) => saved)
      ),
      COMMIT
    ])
    engine.erased()
    return true
  })

export const expire = async (engine: Engine, before: number): Promise<boolean> => {
  const findDue = (): Promise<ReadonlyArray<Row>> => read(engine, { sql: DUE, values: [whole(before)] })
  const due = await findDue()
  if (due.length === 0) return false
  const ids = due.map(([id]) => text(id))
  const rooms = [...new Set(due.map(([, room]) => text(room)))]
  // If nothing was deleted, another relay got there first.
  const hasDeleted = await deleteOldest(engine, rooms, ids, ({ time }) => time < before)
  return hasDeleted ? (await findDue()).length > 0 : due.length === MAX_JOURNALS
}

export const trim = (engine: Engine, document: JournalKey, last: number): Promise<boolean> =>
  deleteOldest(
    engine,
    [document.room],
    [journalId(document)],
    ({ position }, { covered }) => position <= Math.min(last, covered)
  )
