/**
 * Copies one database to another, a batch of rows at a time.
 *
 * The target is marked as an unfinished copy in the transaction that creates its tables, and the mark is taken off after
 * the last row. Relays refuse a database with that mark, however the copy was cut short. A new SQLite file has the mark
 * from the moment that it exists, because a relay would take a file without tables for a new database.
 */
import { randomBytes } from "node:crypto"
import { DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import { locate } from "./Location.js"
import { openPostgres } from "./postgres/Engine.js"
import { findServer } from "./postgres/Server.js"
import { FORMAT, type Identity, migrations, readMeta, unfinished, writeMeta } from "./Schema.js"
import {
  attempt,
  bytes,
  COMMIT,
  type Engine,
  integer,
  optional,
  type Run,
  type Statement,
  text,
  type Value
} from "./Sql.js"
import { openSqlite } from "./sqlite/Engine.js"
import { createSqlite } from "./sqlite/NewFile.js"
import { ENTRIES, inserting, KICKS, list, TABLES, type Table } from "./Tables.js"

// A batch ends at whichever it reaches first.
const BATCH_ROWS = 2000
const BATCH_BYTES = 2 * 2 ** 20

/** What a new file holds until the copy claims it. A killed copy may leave that file behind, so it has no real secret. */
const NO_IDENTITY: Identity = { id: "0", secret: new Uint8Array(32) }

/** The query for the next batch of a table, after the row with the key `last`. */
const nextBatch = (table: Table, last: ReadonlyArray<Value> | undefined): Statement => {
  const { name, columns, key } = table
  const rest = last === undefined ? name : `${name} where (${key}) > (${key.map(() => "?")})`
  const large = table === ENTRIES ? "body" : table === KICKS ? "logins" : undefined
  const values = last ?? []
  if (large === undefined)
    return { sql: `select ${list(columns)} from ${rest} order by ${key} limit ${BATCH_ROWS}`, values }
  const sql = `select ${list(columns, "t.")}
    from (
      select ${key}, sum(size) over (order by ${key} rows unbounded preceding) - size as earlier
      from (select ${key}, coalesce(length(${large}), 0) as size from ${rest} order by ${key} limit ${BATCH_ROWS}) chosen
    ) p cross join ${name} t
    where p.earlier < ${BATCH_BYTES} and ${key.map((column) => `t.${column} = p.${column}`).join(" and ")}
    order by ${key.map((column) => `p.${column}`)}`
  return { sql, values }
}

async function* batches(run: Run, table: Table): AsyncGenerator<Array<Array<Value>>> {
  const readers = Object.values(table.columns).map((type) => (type === "bytes" ? bytes : integer))
  for (let last: ReadonlyArray<Value> | undefined; ; ) {
    const [found = []] = await run([nextBatch(table, last)])
    if (found.length === 0) return
    const rows = found.map((row) => readers.map((read, n) => optional<Value>(read, row[n]) ?? null))
    last = rows.at(-1)?.slice(0, table.key.length)
    yield rows
  }
}

/** Creates the target's tables, or empties those of an unfinished copy, and gives a way to write to them. */
const claim = async (target: Engine, identity: Identity): Promise<(statements: Array<Statement>) => Promise<void>> => {
  const mark = randomBytes(16).toString("hex")
  await target.writing(async (run) => {
    await run([target.beginAlone])
    const meta = await readMeta(target, run)
    if (meta !== undefined && meta.copying === undefined) {
      const remedy = target.kind === "sqlite" ? "a new file" : "a database with no floodmesh_ tables"
      throw new DatabaseError({ message: `The database ${target.name} is not empty. Copy to ${remedy}.` })
    }
    const clear = meta === undefined ? [] : [...TABLES.map(({ name }) => name), "floodmesh_meta"]
    const drops = clear.map((name) => ({ sql: `drop table if exists ${name}` }))
    await run([...drops, ...migrations(target, 0), ...writeMeta(identity, mark), COMMIT])
  })
  return (statements) =>
    target.writing(async (run) => {
      const [, marks] = await run([target.beginAlone, { sql: "select copying from floodmesh_meta" }])
      if (optional(text, marks?.[0]?.[0]) !== mark) {
        throw new DatabaseError({ message: `Another copy has taken over the database ${target.name}.` })
      }
      await run([...statements, COMMIT])
    })
}

/** Begins the snapshot, and checks that there is something to copy. */
const readSource = async (source: Engine, run: Run): Promise<Identity> => {
  await run([source.beginRead])
  const meta = await readMeta(source, run)
  if (meta === undefined) throw new DatabaseError({ message: `There is no floodmesh database in ${source.name}.` })
  if (meta.copying !== undefined) throw unfinished(source.name)
  if (meta.format === FORMAT) return meta
  throw new DatabaseError({
    message: `The database ${source.name} has an older format. Start a relay of this version on it once, and then copy it.`
  })
}

const open = (
  location: string | Redacted.Redacted<string>,
  purpose: "read" | "write"
): Effect.Effect<Engine, DatabaseError, Scope.Scope> =>
  Effect.flatMap(locate(location), (place) =>
    "file" in place
      ? openSqlite(place.file, purpose)
      : Effect.flatMap(
          attempt(() => findServer(place.url)),
          openPostgres
        )
  )

/**
 * Copies a database as it is at one moment, even while relays write to it. Each location is one that `openDatabase`
 * takes. The copy has the same id, so cursors go on working. The target must not hold a floodmesh database already. If
 * the copy is cut short once it has begun to write, relays refuse the target, and copying to it again starts afresh.
 */
export const copyDatabase = (
  from: string | Redacted.Redacted<string>,
  to: string | Redacted.Redacted<string>
): Effect.Effect<void, DatabaseError> =>
  Effect.gen(function* () {
    const source = yield* open(from, "read")
    // Before the target is created, so that a bad source leaves no file behind.
    yield* attempt(() => source.reading((run) => readSource(source, run).then(() => run([COMMIT]))))
    const place = yield* locate(to)
    if ("file" in place) yield* createSqlite(place.file, (engine) => claim(engine, NO_IDENTITY))
    // On an interruption the target closes first, which fails the next write and so ends the work below.
    const target = yield* open(to, "write")
    yield* attempt(() =>
      source.readingAtLength(async (run) => {
        const write = await claim(target, await readSource(source, run))
        for (const table of TABLES) for await (const rows of batches(run, table)) await write([inserting(table)(rows)])
        await run([COMMIT])
        await write([{ sql: "update floodmesh_meta set copying = null" }])
      })
    )
  }).pipe(Effect.scoped)
