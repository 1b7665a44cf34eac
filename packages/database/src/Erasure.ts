/** `Database.erase`. One call is one short transaction, with the same budget as an expiry. */
import type { Database, JournalKey } from "@floodmesh/core/database"
import { deleteUpTo, loadOldest, MAX_JOURNALS, newBudget, plan } from "./Expiry.js"
import { COMMIT, type Engine, ROLLBACK, read, type Statement, text } from "./Sql.js"
import { dropEmptyRooms, type SavedJournal, saveJournals } from "./Totals.js"
import type { Announce } from "./Update.js"

const IN_ROOM = `select journal from floodmesh_journals where room = ? and journal >= ?
  order by room, journal limit ${MAX_JOURNALS + 1}`
const DELETE_IF_NEW = "delete from floodmesh_journals where journal = ? and change = 0"

export const erase = async (
  engine: Engine,
  announce: Announce,
  ...[room, from, finish]: Parameters<Database["erase"]>
): Promise<{ readonly emptied: ReadonlyArray<JournalKey>; readonly next: string | undefined }> => {
  const found = await read(engine, { sql: IN_ROOM, values: [room, from] })
  const all = found.map(([id]) => text(id))
  // A long journal takes many calls, and has each of them but the first to itself.
  const ids = all.slice(0, all[0] === from ? 1 : MAX_JOURNALS)
  if (ids.length === 0) return { emptied: [], next: undefined }
  return engine.writing(async (run) => {
    const budget = newBudget()
    const statements: Array<Statement> = []
    const saved: Array<SavedJournal> = []
    const emptied: Array<JournalKey> = []
    // No id lies between that of the last journal and this text.
    let next = all.length > ids.length ? `${ids.at(-1)} ` : undefined
    for (const { id, row, entries } of await loadOldest(engine, run, [room], ids)) {
      const step = plan(id, row, entries, () => true, budget)
      const { name, isDocument, journal, bytes } = step.saved
      // The edits and removals that came after the last append are left when every entry has gone.
      const hasEntries = journal.expiredPosition < journal.position
      const more = hasEntries ? 0 : Math.min(journal.change - step.lastChange, budget.changes)
      budget.changes -= more
      statements.push(...step.deletes, ...deleteUpTo(id, journal, step.lastChange, step.lastChange + more))
      if (hasEntries || step.lastChange + more < journal.change) {
        saved.push(step.saved)
        next = id
        break
      }
      const key: JournalKey = isDocument ? { room, name, isDocument } : { room, name }
      const last = finish(key, journal)
      saved.push({ ...step.saved, journal: last.journal, bytes: bytes + last.bytes })
      emptied.push(key)
    }
    if (saved.length === 0) return run([ROLLBACK]).then(() => ({ emptied, next }))
    const drops = saved.map(({ id }) => ({ sql: DELETE_IF_NEW, values: [id] }))
    await run([
      ...statements,
      ...saveJournals(engine, saved),
      ...drops,
      dropEmptyRooms([room]),
      ...announce(emptied),
      COMMIT
    ])
    engine.erased()
    return { emptied, next }
  })
}
