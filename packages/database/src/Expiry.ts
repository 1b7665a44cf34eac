/** `Database.expire`. One call is one short transaction, so that appends do not wait long behind it. */
import { COMMIT, type Engine, integer, ROLLBACK, type Row, type Statement, text, type Value, whole } from "./Sql.js"
import { JOURNAL_CELLS, toJournal } from "./Tables.js"
import { type SavedJournal, saveJournals } from "./Totals.js"

// The most that one call deletes.
const MAX_JOURNALS = 50
const MAX_ENTRIES = 1000
const MAX_CHANGES = 10_000
const MAX_BYTES = 8 * 2 ** 20

const DUE = `select journal, room from floodmesh_journals where oldest < ? order by oldest limit ${MAX_JOURNALS}`
const JOURNAL = `select j.room, j.name,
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
const DELETE_CHANGES = "delete from floodmesh_changes where journal = ? and number > ? and number <= ?"

/** What a call may still delete. */
interface Budget {
  changes: number
  bytes: number
}

/** Works out what goes from one journal, and takes that from the budget. */
const plan = (
  id: string,
  [room, name, firstChange, ...cells]: Row,
  entries: ReadonlyArray<Row>,
  before: number,
  budget: Budget
): { readonly saved: SavedJournal; readonly deletes: ReadonlyArray<Statement> } => {
  const was = toJournal(cells)
  let journal = was
  let bytes = 0
  let lastChange = Math.max(was.expiredChange, integer(firstChange) - 1)
  for (const [position, time, added, counted, size, tag] of entries) {
    if (integer(time) >= before || budget.bytes <= 0) break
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
    saved: { id, room: text(room), name: text(name), was, journal, bytes },
    deletes: [
      range(DELETE_ENTRIES, was.expiredPosition, journal.expiredPosition),
      range(DELETE_CHANGES, was.expiredChange, lastChange)
    ]
  }
}

export const expire = async (engine: Engine, before: number): Promise<boolean> => {
  const findDue: Statement = { sql: DUE, values: [whole(before)] }
  const [, due = []] = await engine.reading((run) => run([engine.beginRead, findDue, COMMIT]))
  if (due.length === 0) return false
  const ids = due.map(([id]) => text(id))
  const rooms = [...new Set(due.map(([, room]) => text(room)))]
  return engine.writing(async (run) => {
    const [, ...results] = await run([
      engine.beginRooms(rooms),
      ...ids.flatMap((id) => [
        { sql: JOURNAL, values: [id] },
        { sql: OLDEST, values: [id, id, Math.floor(MAX_ENTRIES / ids.length)] }
      ])
    ])
    const budget: Budget = { changes: MAX_CHANGES, bytes: MAX_BYTES }
    const plans = ids.flatMap((id, n) =>
      (results[2 * n] ?? []).map((journal) => plan(id, journal, results[2 * n + 1] ?? [], before, budget))
    )
    // Another relay got there first.
    if (budget.changes === MAX_CHANGES) return run([ROLLBACK]).then(() => due.length === MAX_JOURNALS)
    const deletes = plans.flatMap(({ deletes }) => deletes)
    const after = await run([...deletes, ...saveJournals(plans.map(({ saved }) => saved)), findDue, COMMIT])
    engine.erased()
    return after.at(-2)?.length !== 0
  })
}
