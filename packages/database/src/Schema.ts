/** Creates the tables, brings older ones up to date, and refuses those that this code must not touch. */
import { randomBytes } from "node:crypto"
import { type Database, DatabaseError } from "@floodmesh/core/database"
import { bytes, COMMIT, type Engine, integer, optional, type Run, type Statement, text } from "./Sql.js"

/** SQLite keeps this number in the file's header, to say whose file it is. It spells "flms". */
export const APPLICATION_ID = 0x666c6d73

export type Identity = Pick<Database, "id" | "secret">

const formatOne = (kind: Engine["kind"]): ReadonlyArray<string> => {
  const isSqlite = kind === "sqlite"
  const [int, blob] = isSqlite ? ["integer", "blob"] : ["bigint", "bytea"]
  const [large, small] = isSqlite ? ["strict", "strict, without rowid"] : ["", ""]
  // Given two indexes that begin with `journal`, Postgres may take the wrong one while it believes that journals are
  // short, and then it reads a whole journal to find one row. An index on the joined bytes fits one query only.
  const inJournal = (column: string): string => (isSqlite ? `journal, ${column}` : `(journal || ${column})`)
  return [
    ...(isSqlite ? [`pragma application_id = ${APPLICATION_ID}`] : []),
    // One row. `copying` is set while a copy is being written, to a random text that tells one attempt from another.
    // `lease_until` is in microseconds.
    `create table floodmesh_meta (
      format ${int} primary key, id ${blob} not null, secret ${blob} not null, copying ${blob},
      lease_holder ${blob}, lease_until ${int} not null default 0) ${small}`,
    `create table floodmesh_totals (part ${int} primary key, bytes ${int} not null) ${small}`,
    `create table floodmesh_rooms (room ${blob} primary key, bytes ${int} not null, journals ${int} not null) ${small}`,
    `create table floodmesh_journals (
      journal ${blob} primary key, room ${blob} not null, name ${blob} not null, is_document ${int} not null,
      change ${int} not null, tag ${blob} not null, position ${int} not null, time ${int} not null,
      expired_position ${int} not null, expired_change ${int} not null, expired_tag ${blob} not null,
      covered ${int} not null, erased ${int} not null, delivered ${int} not null, oldest ${int},
      waiting_since ${int}) ${small}`,
    "create index floodmesh_journals_by_room on floodmesh_journals (room, journal)",
    "create index floodmesh_journals_by_wait on floodmesh_journals (waiting_since) where waiting_since is not null",
    "create index floodmesh_journals_by_age on floodmesh_journals (oldest) where oldest is not null",
    // The body comes last, so that SQLite can read the other columns without passing over a large one.
    `create table floodmesh_entries (
      journal ${blob} not null, position ${int} not null, is_document ${int} not null,
      id ${blob} not null, time ${int} not null, user_id ${blob},
      public_key ${blob} not null, edit ${blob}, edited_at ${int}, added ${int} not null, change ${int} not null,
      bytes ${int} not null, signature ${blob}, body ${blob}, primary key (journal, position)) ${large}`,
    `create unique index floodmesh_entries_by_id on floodmesh_entries (${inJournal("id")})`,
    `create index floodmesh_entries_by_user on floodmesh_entries (user_id)
      where user_id is not null and is_document = 0 and body is not null`,
    `create table floodmesh_changes (
      journal ${blob} not null, number ${int} not null, tag ${blob} not null, position ${int} not null, edit ${blob},
      primary key (journal, number)) ${small}`,
    `create index floodmesh_changes_by_edit on floodmesh_changes (${inJournal("edit")}) where edit is not null`,
    `create table floodmesh_kicks (
      room ${blob} not null, user_id ${blob} not null, kicked_at ${int} not null, saved_at ${int} not null,
      logins ${blob} not null, primary key (room, user_id)) ${large}`,
    "create index floodmesh_kicks_by_age on floodmesh_kicks (saved_at)"
  ]
}

/**
 * Each step takes a database from one format to the next, beginning with no tables at all. A step that has been released
 * never changes. Every format has `floodmesh_meta.format`, so that older code can tell that it is too old.
 */
const MIGRATIONS: ReadonlyArray<(kind: Engine["kind"]) => ReadonlyArray<string>> = [formatOne]

/** The format that this code reads and writes. */
export const FORMAT = MIGRATIONS.length

/** What a database says of itself. */
export interface Meta extends Identity {
  readonly format: number
  readonly copying: string | undefined
}

export const notOurs = (name: string): DatabaseError =>
  new DatabaseError({ message: `${name} is not a floodmesh database, and was left as it is.` })

export const tooNew = (name: string, format: number): DatabaseError =>
  new DatabaseError({
    message: `The database ${name} has format ${format}, and this version of floodmesh knows formats up to ${FORMAT}. Upgrade floodmesh to use it.`
  })

export const unfinished = (name: string): DatabaseError =>
  new DatabaseError({
    message: `The database ${name} is a copy that has not been finished. Wait for the copy to end, or run it again.`
  })

/** Reads the row that describes the database. It gives `undefined` if none of our tables exists. */
export const readMeta = async (engine: Pick<Engine, "name" | "listTables">, run: Run): Promise<Meta | undefined> => {
  const [tables = []] = await run([engine.listTables])
  if (tables.length === 0) return undefined
  if (!tables.some(([name]) => name === "floodmesh_meta")) throw notOurs(engine.name)
  const [formats = []] = await run([{ sql: "select format from floodmesh_meta" }])
  const format = integer(formats[0]?.[0])
  if (formats.length !== 1 || !(format >= 1)) throw notOurs(engine.name)
  if (format > FORMAT) throw tooNew(engine.name, format)
  const [rows] = await run([{ sql: "select id, secret, copying from floodmesh_meta" }])
  const [id, secret, copying] = rows?.[0] ?? []
  return { format, id: text(id), secret: bytes(secret), copying: optional(text, copying) }
}

/** The statements that take the tables from a format to the current one. Format 0 has no tables. */
export const migrations = ({ kind }: Engine, from: number): Array<Statement> =>
  MIGRATIONS.slice(from).flatMap((step) => step(kind).map((sql) => ({ sql })))

/** The statements that write the one row of `floodmesh_meta`. */
export const writeMeta = ({ id, secret }: Identity, copying?: string): Array<Statement> => [
  { sql: "delete from floodmesh_meta" },
  {
    sql: "insert into floodmesh_meta (format, id, secret, copying) values (?, ?, ?, ?)",
    values: [FORMAT, id, secret, copying ?? null]
  }
]

/** Makes a database ready for a relay. Of several relays that start at once, one does the work and the rest wait. */
export const prepare = (engine: Engine): Promise<Identity> =>
  engine.writing(async (run) => {
    await run([engine.beginAlone])
    const meta = await readMeta(engine, run)
    if (meta?.copying !== undefined) throw unfinished(engine.name)
    const { id, secret } = meta ?? { id: randomBytes(16).toString("hex"), secret: new Uint8Array(randomBytes(32)) }
    const steps = migrations(engine, meta?.format ?? 0)
    await run(steps.length === 0 ? [COMMIT] : [...steps, ...writeMeta({ id, secret }), COMMIT])
    return { id, secret }
  })
