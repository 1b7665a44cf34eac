/** `Database.page`, `Database.tags` and `Database.entriesOf`, each in one round trip. */
import {
  EMPTY_JOURNAL_ROW,
  type EntryRow,
  type JournalKey,
  type PageQuery,
  type PageRows
} from "@floodmesh/core/database"
import { COMMIT, type Engine, integer, optional, read, text, whole } from "./Sql.js"
import { ENTRY_CELLS, JOURNAL_CELLS, journalId, toEntry, toJournal } from "./Tables.js"

/**
 * Loads the entries that `chosen` lists, up to the one that fills the page. Both databases know the length of a body
 * without reading it, so the bodies beyond that one cost nothing.
 */
const filling = (chosen: string, order: string): string => `
  select p.number, p.tag, ${ENTRY_CELLS}
  from (
    select chosen.*, sum(size) over (order by ${order} rows unbounded preceding) - size as earlier
    from (${chosen}) chosen
  ) p cross join floodmesh_entries e
  where p.earlier < ? and e.journal = p.journal and e.position = p.position
  order by p.${order}`

const between = (order: string): string =>
  filling(
    `select journal, position, null as number, null as tag, coalesce(length(body), 0) as size from floodmesh_entries
     where journal = ? and position > ? and position < ?
       and position > (select expired_position from floodmesh_journals where journal = ?)
     order by ${order} limit ?`,
    order
  )
const NEWEST_FIRST = between("position desc")
const OLDEST_FIRST = between("position")

// A subquery for each change leaves a planner no choice but to walk the changes in order, and to stop at the limit.
const OF_CHANGE = "from floodmesh_entries e where e.journal = c.journal and e.position = c.position"
const CHANGED = filling(
  `select c.journal, c.position, c.number, c.tag, (select coalesce(length(e.body), 0) ${OF_CHANGE}) as size
   from floodmesh_changes c
   where c.journal = ? and c.number > ?
     and (select e.change = c.number or (e.added = c.number and length(e.body) is not null) ${OF_CHANGE})
   order by c.number limit ?`,
  "number"
)

const JOURNAL = `select ${JOURNAL_CELLS} from floodmesh_journals j where j.journal = ?`
const TAG = "select tag from floodmesh_changes where journal = ? and number = ?"
const TAGS = "select i.n, j.tag from $input cross join floodmesh_journals j where j.journal = i.journal"

export const page = (
  engine: Engine,
  key: JournalKey,
  { after, before, above, limit, maxBytes }: PageQuery
): Promise<PageRows> =>
  engine.reading(async (run) => {
    const id = journalId(key)
    const sql = before === undefined ? CHANGED : above === undefined ? NEWEST_FIRST : OLDEST_FIRST
    const range = before === undefined ? [whole(after)] : [whole(above ?? 0), whole(before), id]
    const bounds = [...range, whole(Math.max(0, limit)), whole(maxBytes)]
    const [, journals, tags, rows = []] = await run([
      engine.beginRead,
      { sql: JOURNAL, values: [id] },
      { sql: TAG, values: [id, whole(after)] },
      { sql, values: [id, ...bounds] },
      COMMIT
    ])
    return {
      journal: journals?.[0] === undefined ? EMPTY_JOURNAL_ROW : toJournal(journals[0]),
      tag: optional(text, tags?.[0]?.[0]),
      rows: rows.map(([number, tag, ...cells]) => {
        const entry = toEntry(cells)
        return before === undefined ? { entry, change: { number: integer(number), tag: text(tag) } } : { entry }
      })
    }
  })

// The conditions are those of the index by user.
const OF_USER = `select j.room, j.name, e.id, e.bytes
  from (
    select journal, id, bytes from floodmesh_entries
    where user_id = ? and is_document = 0 and body is not null limit ?
  ) e cross join floodmesh_journals j where j.journal = e.journal`

export const entriesOf = async (
  engine: Engine,
  user: string,
  limit: number
): Promise<Array<JournalKey & Pick<EntryRow, "id" | "bytes">>> => {
  const rows = await read(engine, { sql: OF_USER, values: [user, Math.max(0, whole(limit))] })
  return rows.map(([room, name, id, size]) => ({
    room: text(room),
    name: text(name),
    id: text(id),
    bytes: integer(size)
  }))
}

export const tags = (engine: Engine, journals: ReadonlyArray<JournalKey>): Promise<ReadonlyArray<string>> =>
  engine.reading(async (run) => {
    const rows = journals.map((journal, n) => [n, journalId(journal)])
    const [, found = []] = await run([
      engine.beginRead,
      rows.length === 0
        ? { sql: "select 0, id from floodmesh_meta" }
        : { sql: TAGS, input: { columns: { n: "integer", journal: "bytes" }, rows } },
      COMMIT
    ])
    const byIndex = new Map(found.map(([n, tag]) => [integer(n), text(tag)]))
    return journals.map((_, n) => byIndex.get(n) ?? "")
  })
