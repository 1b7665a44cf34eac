/** Saves the rows of journals, and keeps the sums of their rooms and of the whole database in step with them. */
import type { JournalKey, JournalRow } from "@floodmesh/core/database"
import type { Engine, Statement } from "./Sql.js"
import { fromJournal, inserting, JOURNAL_INPUT, JOURNALS, list, orReplace, ROOMS, TOTALS } from "./Tables.js"

/** How many rows share the total. */
const PARTS = 16

/** A journal whose row a transaction replaces, and the bytes that it adds. */
export interface SavedJournal extends JournalKey {
  readonly id: string
  readonly was: JournalRow
  readonly journal: JournalRow
  readonly bytes: number
}

/** A journal that is behind keeps its place in the queue for delivery, until some of its changes have been delivered. */
const WAITING_SINCE = `case when excluded.waiting_since is not null and excluded.delivered = floodmesh_journals.delivered
  then coalesce(floodmesh_journals.waiting_since, excluded.waiting_since) else excluded.waiting_since end`

/** The columns that say which journal a row is. Writing them again would make SQLite rewrite a page of their index. */
const NAMES = ["room", "name", "is_document"]

const REPLACE_JOURNAL = orReplace(JOURNALS, { waiting_since: WAITING_SINCE }, NAMES)

const savingJournals = (now: string): string => `insert into floodmesh_journals (${list(JOURNALS.columns)})
  select i.*, (select e.time from floodmesh_entries e
    where e.journal = i.journal and e.position = i.expired_position + 1 and i.is_document = 0),
    case when i.is_document = 0 and i.delivered < i.change then ${now} end
  from $input where true ${REPLACE_JOURNAL}`

/** Locking a room makes a row for it, which must not pile up for rooms that hold nothing. */
export const dropEmptyRooms = (rooms: Iterable<string>): Statement => ({
  sql: "delete from floodmesh_rooms where room in (select room from $input) and bytes = 0 and journals = 0",
  input: { columns: { room: "bytes" }, rows: Array.from(rooms, (room) => [room]) }
})

const addToRooms = inserting(
  ROOMS,
  `on conflict (room) do update
    set bytes = floodmesh_rooms.bytes + excluded.bytes, journals = floodmesh_rooms.journals + excluded.journals`
)
const addToTotal = inserting(TOTALS, "on conflict (part) do update set bytes = floodmesh_totals.bytes + excluded.bytes")

const inUse = ({ position, expiredPosition }: JournalRow): number => (position > expiredPosition ? 1 : 0)

/**
 * These statements must follow those that write the entries. A transaction locks one part of the total, after all its
 * rooms, so the total cannot take part in a deadlock.
 */
export const saveJournals = ({ now }: Engine, journals: ReadonlyArray<SavedJournal>): Array<Statement> => {
  const rooms = new Map<string, [room: string, bytes: number, journals: number]>()
  let total = 0
  for (const { room, was, journal, bytes } of journals) {
    const [, sum, count] = rooms.get(room) ?? [room, 0, 0]
    rooms.set(room, [room, sum + bytes, count + inUse(journal) - inUse(was)])
    total += bytes
  }
  const rows = journals.map((saved) => fromJournal(saved.id, saved, saved.journal))
  return [
    { sql: savingJournals(now), input: { columns: JOURNAL_INPUT, rows } },
    addToRooms([...rooms.values()]),
    addToTotal([[Math.floor(Math.random() * PARTS), total]])
  ]
}
