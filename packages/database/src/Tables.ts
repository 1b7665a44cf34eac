/** The columns of each table in the current format, and how rows become the objects of the `Database` interface. */
import { hash } from "node:crypto"
import type { EntryRow, JournalKey, JournalRow } from "@floodmesh/core/database"
import { bytes, type Columns, integer, optional, type Row, type Statement, text, type Value } from "./Sql.js"

export interface Table {
  readonly name: string
  /** The columns of the primary key come first. */
  readonly columns: Columns
  readonly key: ReadonlyArray<string>
}

/** The bytes of all rooms, spread over a few rows so that relays seldom wait for each other to add to it. */
export const TOTALS: Table = { name: "floodmesh_totals", key: ["part"], columns: { part: "integer", bytes: "integer" } }

/** A room's bytes, and how many of its journals hold an entry. In Postgres the row is also the room's lock. */
export const ROOMS: Table = {
  name: "floodmesh_rooms",
  key: ["room"],
  columns: { room: "bytes", bytes: "integer", journals: "integer" }
}

const JOURNAL_ROW: Columns = {
  change: "integer",
  tag: "bytes",
  position: "integer",
  time: "integer",
  expired_position: "integer",
  expired_change: "integer",
  expired_tag: "bytes",
  covered: "integer",
  erased: "integer",
  delivered: "integer"
}

/** The columns of a journal that its writer knows. */
export const JOURNAL_INPUT: Columns = {
  journal: "bytes",
  room: "bytes",
  name: "bytes",
  is_document: "integer",
  ...JOURNAL_ROW
}

/**
 * `oldest` is the time of the journal's first entry, or NULL if it has none or is a document. Expiry finds its work by it.
 * `waiting_since` is in microseconds, and is NULL unless the journal has changes to deliver.
 */
export const JOURNALS: Table = {
  name: "floodmesh_journals",
  key: ["journal"],
  columns: { ...JOURNAL_INPUT, oldest: "integer", waiting_since: "integer" }
}

export const ENTRIES: Table = {
  name: "floodmesh_entries",
  key: ["journal", "position"],
  columns: {
    journal: "bytes",
    position: "integer",
    is_document: "integer",
    id: "bytes",
    time: "integer",
    user_id: "bytes",
    public_key: "bytes",
    edit: "bytes",
    edited_at: "integer",
    added: "integer",
    change: "integer",
    bytes: "integer",
    signature: "bytes",
    body: "bytes"
  }
}

export const CHANGES: Table = {
  name: "floodmesh_changes",
  key: ["journal", "number"],
  columns: { journal: "bytes", number: "integer", tag: "bytes", position: "integer", edit: "bytes" }
}

/** `saved_at` is in microseconds, and differs for every kick. `logins` are separated by spaces. */
export const KICKS: Table = {
  name: "floodmesh_kicks",
  key: ["room", "user_id"],
  columns: { room: "bytes", user_id: "bytes", kicked_at: "integer", saved_at: "integer", logins: "bytes" }
}

/** Every table but `floodmesh_meta`. */
export const TABLES: ReadonlyArray<Table> = [TOTALS, ROOMS, JOURNALS, ENTRIES, CHANGES, KICKS]

/** The columns as a list for SQL, each after `prefix`. */
export const list = (columns: Columns, prefix = ""): string =>
  Object.keys(columns)
    .map((column) => prefix + column)
    .join(", ")

/**
 * The clause that makes an insert replace the row with the same key. `special` has expressions for some columns, and
 * the columns in `unchanged` keep their values.
 */
export const orReplace = (
  { columns, key }: Table,
  special: Readonly<Record<string, string>> = {},
  unchanged: ReadonlyArray<string> = []
): string => {
  const others = Object.keys(columns).filter((column) => !key.includes(column) && !unchanged.includes(column))
  return `on conflict (${key.join(", ")}) do update set ${others.map((name) => `${name} = ${special[name] ?? `excluded.${name}`}`).join(", ")}`
}

/** Gives the statement that inserts rows into a table. SQLite needs the `where` to parse what follows it. */
export const inserting = ({ name, columns }: Table, onConflict = ""): ((rows: Array<Array<Value>>) => Statement) => {
  const sql = `insert into ${name} (${list(columns)}) select * from $input where true ${onConflict}`
  return (rows) => ({ sql, input: { columns, rows } })
}

/**
 * What the column `journal` holds: 132 bits of a hash of the room and the name. It keeps the indexes small, and every
 * relay can work it out without asking the database.
 */
export const journalId = ({ room, name, isDocument }: JournalKey): string =>
  hash("sha256", `${Buffer.byteLength(room)}${isDocument ? "d" : ":"}${room}${name}`, "base64url").slice(0, 22)

/** The columns that `toJournal` reads, of the table `j`. */
export const JOURNAL_CELLS = list(JOURNAL_ROW, "j.")

export const toJournal = ([
  change,
  tag,
  position,
  time,
  expiredPosition,
  expiredChange,
  expiredTag,
  covered,
  erased,
  delivered
]: Row): JournalRow => ({
  change: integer(change),
  tag: text(tag),
  position: integer(position),
  time: integer(time),
  expiredPosition: integer(expiredPosition),
  expiredChange: integer(expiredChange),
  expiredTag: text(expiredTag),
  covered: integer(covered),
  erased: integer(erased),
  delivered: integer(delivered)
})

/** The values for `JOURNAL_INPUT`. */
export const fromJournal = (id: string, { room, name, isDocument }: JournalKey, row: JournalRow): Array<Value> => [
  ...[id, room, name, isDocument ? 1 : 0, row.change, row.tag, row.position, row.time],
  ...[row.expiredPosition, row.expiredChange, row.expiredTag, row.covered, row.erased, row.delivered]
]

/** The columns that `toEntry` reads, of the table `e`. */
export const ENTRY_CELLS = list(ENTRIES.columns, "e.")

/** No text has this byte in UTF-8. */
const TOMBSTONE = 0xff

/**
 * The id under which an expired entry's row is kept. No lookup finds it, so the entry's own id is free to use again.
 */
export const tombstoneId = (id: Uint8Array): Uint8Array => Uint8Array.of(TOMBSTONE, ...id)

const toId = (stored: Uint8Array): string => text(stored[0] === TOMBSTONE ? stored.subarray(1) : stored)

export const toEntry = (row: Row): EntryRow => {
  const [, position, , id, time, user, key, edit, editedAt, added, change, size, signature, body] = row
  return {
    id: toId(bytes(id)),
    position: integer(position),
    time: integer(time),
    user: optional(text, user),
    key: bytes(key),
    body: optional(bytes, body),
    signature: optional(bytes, signature),
    edit: optional(text, edit),
    editedAt: optional(integer, editedAt),
    added: integer(added),
    change: integer(change),
    bytes: integer(size)
  }
}

export const fromEntry = (journal: string, isDocument: true | undefined, entry: EntryRow): Array<Value> => {
  const { position, id, time, user = null, key, edit = null, editedAt = null, added, change, bytes } = entry
  const { signature = null, body = null } = entry
  const kind = isDocument ? 1 : 0
  return [journal, position, kind, id, time, user, key, edit, editedAt, added, change, bytes, signature, body]
}
