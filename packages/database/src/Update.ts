/** `Database.update`, in two round trips: one locks and loads, and the other saves and commits. */
import {
  DatabaseError,
  EMPTY_JOURNAL_ROW,
  type JournalKey,
  type JournalLookup,
  type JournalRow,
  type JournalUpdate,
  type LookupResult
} from "@floodmesh/core/database"
import { FORMAT, tooNew } from "./Schema.js"
import { COMMIT, type Engine, integer, ROLLBACK, type Row, type Statement, text, type Value } from "./Sql.js"
import {
  CHANGES,
  ENTRIES,
  ENTRY_CELLS,
  fromEntry,
  inserting,
  JOURNAL_CELLS,
  journalId,
  orReplace,
  toEntry,
  toJournal
} from "./Tables.js"
import { dropEmptyRooms, saveJournals } from "./Totals.js"

/** The condition for a row with a wanted id, in the form that its index has in `Schema.ts`. */
const isWanted = (kind: Engine["kind"], table: string, column: string): string =>
  kind === "sqlite"
    ? `${table}.journal = i.journal and ${table}.${column} = i.wanted`
    : `${table}.journal || ${table}.${column} = i.journal || i.wanted`

const FIND_JOURNALS = `select i.n, ${JOURNAL_CELLS} from $input cross join floodmesh_journals j where j.journal = i.wanted`
const FIND_ROOMS = "select i.n, r.bytes, r.journals from $input cross join floodmesh_rooms r where r.room = i.wanted"
const forEachKind = (sql: (kind: Engine["kind"]) => string): Record<Engine["kind"], string> => ({
  sqlite: sql("sqlite"),
  postgres: sql("postgres")
})
const FIND_ENTRIES = forEachKind(
  (kind) => `select i.n, ${ENTRY_CELLS} from $input cross join floodmesh_entries e where ${isWanted(kind, "e", "id")}`
)
const FIND_EDITS = forEachKind(
  (kind) =>
    `select i.n, c.edit from $input cross join floodmesh_changes c where c.edit is not null and ${isWanted(kind, "c", "edit")}`
)
const FIND_TOTAL: Statement = {
  sql: "select (select coalesce(sum(bytes), 0) from floodmesh_totals), (select format from floodmesh_meta)"
}

// In both, `n` is the index of the lookup.
const BY_KEY = { n: "integer", wanted: "bytes" } as const
const IN_JOURNAL = { n: "integer", journal: "bytes", wanted: "bytes" } as const

const saveEntries = inserting(ENTRIES, orReplace(ENTRIES))
const saveChanges = inserting(CHANGES)

const load = (
  { kind }: Engine,
  lookups: ReadonlyArray<JournalLookup>,
  ids: ReadonlyArray<string>
): Array<Statement> => {
  const wanted = (field: "ids" | "edits"): Array<Array<Value>> =>
    lookups.flatMap((lookup, n) => [...new Set(lookup[field])].map((id) => [n, ids[n] ?? "", id]))
  return [
    { sql: FIND_JOURNALS, input: { columns: BY_KEY, rows: ids.map((id, n) => [n, id]) } },
    { sql: FIND_ROOMS, input: { columns: BY_KEY, rows: lookups.map(({ room }, n) => [n, room]) } },
    { sql: FIND_ENTRIES[kind], input: { columns: IN_JOURNAL, rows: wanted("ids") } },
    { sql: FIND_EDITS[kind], input: { columns: IN_JOURNAL, rows: wanted("edits") } },
    FIND_TOTAL
  ]
}

/** Sorts rows by their first cell, the index of a lookup, and takes that cell off. */
const byLookup = (count: number, rows: ReadonlyArray<Row> = []): Array<Array<Row>> => {
  const groups = Array.from({ length: count }, (): Array<Row> => [])
  for (const row of rows) groups[integer(row[0])]?.push(row.slice(1))
  return groups
}

const toFound = (count: number, results: ReadonlyArray<ReadonlyArray<Row>>): LookupResult["journals"] => {
  const [journals, rooms, entries, edits] = results.slice(0, 4).map((rows) => byLookup(count, rows))
  return Array.from({ length: count }, (_, n) => {
    const journal = journals?.[n]?.[0]
    const [roomBytes, roomJournals] = rooms?.[n]?.[0] ?? [0, 0]
    return {
      journal: journal === undefined ? EMPTY_JOURNAL_ROW : toJournal(journal),
      entries: (entries?.[n] ?? []).map(toEntry),
      edits: [...new Set((edits?.[n] ?? []).map(([edit]) => text(edit)))],
      roomBytes: integer(roomBytes),
      roomJournals: integer(roomJournals)
    }
  })
}

/** The rooms among the lookups that hold no bytes once the updates are saved. Most updates have none. */
const emptyRooms = (
  lookups: ReadonlyArray<JournalLookup>,
  found: LookupResult["journals"],
  updates: ReadonlyArray<JournalUpdate>
): Array<string> => {
  const sizes = new Map(lookups.map(({ room }, n) => [room, found[n]?.roomBytes ?? 0]))
  for (const { room, bytes } of updates) sizes.set(room, (sizes.get(room) ?? 0) + bytes)
  return [...sizes.keys()].filter((room) => sizes.get(room) === 0)
}

/** Gives the statements that tell other relays which journals a transaction changes. */
export type Announce = (journals: ReadonlyArray<JournalKey>) => ReadonlyArray<Statement>

export const update = (
  engine: Engine,
  announce: Announce,
  lookups: ReadonlyArray<JournalLookup>,
  decide: (found: LookupResult) => ReadonlyArray<JournalUpdate>
): Promise<void> =>
  engine.writing(async (run) => {
    const ids = lookups.map(journalId)
    const rooms = new Set(lookups.map(({ room }) => room))
    const [, ...results] = await run([engine.beginRooms([...rooms]), ...load(engine, lookups, ids)])
    const [totalBytes, format] = results[4]?.[0] ?? []
    // A newer relay may have changed the format since this one started.
    if (integer(format) > FORMAT) throw tooNew(engine.name, integer(format))
    const journals = toFound(lookups.length, results)
    const updates = decide({ journals, totalBytes: integer(totalBytes) })
    if (updates.length === 0) return void (await run([ROLLBACK]))

    const rows = new Map<string | undefined, JournalRow>(journals.map(({ journal }, n) => [ids[n], journal]))
    const saved = updates.map((update) => {
      const id = journalId(update)
      const was = rows.get(id)
      if (was === undefined)
        throw new DatabaseError({ message: "An update may save only the journals that it looked up, once each." })
      rows.delete(id)

      return { ...update, id, was }
    })
    // An entry may be appended and edited in one update, and Postgres lets a statement write a row only once.
    const entries = saved.flatMap(({ id, isDocument, entries }) =>
      [...new Map(entries.map((entry) => [entry.position, entry])).values()].map((entry) =>
        fromEntry(id, isDocument, entry)
      )
    )
    const changes = saved.flatMap(({ id, changes }) =>
      changes.map(({ number, tag, position, edit }) => [id, number, tag, position, edit ?? null])
    )
    await run([
      saveEntries(entries),
      saveChanges(changes),
      ...saveJournals(engine, saved),
      dropEmptyRooms(emptyRooms(lookups, journals, updates)),
      ...announce(updates.filter(({ changes }) => changes.length > 0)),
      COMMIT
    ])
    if (saved.some(({ was, entries }) => entries.some(({ position }) => position <= was.position))) engine.erased()
  })
