/** `Database.expire` and `Database.trim`. One call is one short transaction, so that appends do not wait long behind it. */
import type { JournalKey, JournalRow } from "@floodmesh/core/database"
import {
  COMMIT,
  type Engine,
  integer,
  ROLLBACK,
  type Row,
  type Run,
  read,
  type Statement,
  text,
  type Value,
  whole
} from "./Sql.js"
import { JOURNAL_CELLS, journalId, toJournal } from "./Tables.js"
import { type SavedJournal, saveJournals } from "./Totals.js"

// The most that one call deletes.
export const MAX_JOURNALS = 50
const MAX_ENTRIES = 1000
const MAX_CHANGES = 10_000
const MAX_BYTES = 8 * 2 ** 20

const DUE = `select journal, room from floodmesh_journals where oldest < ? order by oldest limit ${MAX_JOURNALS}`
const JOURNAL = `select j.room, j.name, j.is_document,
    (select c.number from floodmesh_changes c
     where c.journal = j.journal and c.number > j.expired_change order by c.number limit 1),
    ${JOURNAL_CELLS}
  from floodmesh_journals j where j.journal = ?`
const OLDEST = `select e.position, e.time, e.added, e.bytes, coalesce(length(e.body), 0),
    (select c.tag from floodmesh_changes c where c.journal = e.journal and c.number = e.added)
  from floodmesh_entries e
  where e.journal = ? and e.position > (select expired_position from floodmesh_journals where journal = ?)
  order by e.position limit ?`
const DELETE_ENTRIES = "delete from floodmesh_entries where journal = ? and position > ? and position <= ?"
export const DELETE_CHANGES = "delete from floodmesh_changes where journal = ? and number > ? and number <= ?"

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
  let lastChange = Math.max(was.expiredChange, integer(firstChange) - 1)
  for (const [position, time, added, counted, size, tag] of entries) {
    if (!isDue({ position: integer(position), time: integer(time) }, was) || budget.bytes <= 0) break
    // A great many edits of older entries may come before this one. Then they go first, over several calls.
    const changes = Math.min(integer(added) - lastChange, budget.changes)
    lastChange += changes
    budget.changes -= changes
    if (lastChange < integer(added)) break
    budget.bytes -= integer(size)
    bytes -= integer(counted)
    journal = { ...journal, expiredPosition: integer(position), expiredChange: lastChange, expiredTag: text(tag) }
  }
  const range = (sql: string, ...bounds: Array<Value>): Statement => ({ sql, values: [id, ...bounds] })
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
    deletes: [
      range(DELETE_ENTRIES, was.expiredPosition, journal.expiredPosition),
      range(DELETE_CHANGES, was.expiredChange, lastChange)
    ]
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
