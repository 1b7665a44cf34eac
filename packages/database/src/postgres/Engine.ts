/**
 * How transactions begin in Postgres.
 *
 * A transaction that changes journals first locks the rows of their rooms, all in one statement and in the order of their
 * names. Every relay takes its locks in that order, so no two can wait for each other.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Pool } from "../Pool.js"
import type { Engine, Statement } from "../Sql.js"
import type { Server } from "./Server.js"

/** For reads, and as many again for writes. */
const CONNECTIONS = 4

/** A number of our own for an advisory lock. It spells "floodmsh". */
const ALONE_LOCK = "7380396413570347880"

/** A statement that makes settings for one transaction. */
const settings = (values: Readonly<Record<string, string>>): string =>
  `select ${Object.entries(values).map(([name, value]) => `set_config('${name}', ${value}, true)`)}`

const COMMON = {
  statement_timeout: "'6s'",
  // Every statement of ours is meant to walk an index. The planner must not choose otherwise while its statistics still
  // describe a table that was small.
  enable_seqscan: "'off'",
  enable_bitmapscan: "'off'",
  enable_hashjoin: "'off'",
  enable_mergejoin: "'off'",
  jit: "'off'"
}

// A copy keeps its snapshot open while it writes to the target, which may take ten seconds.
const BEGIN_READ = `begin isolation level repeatable read read only;
  ${settings({ ...COMMON, idle_in_transaction_session_timeout: "'30s'" })}`

const BEGIN_WRITE = `begin isolation level read committed read write; ${settings({
  ...COMMON,
  // The server drops a relay that freezes while it holds locks, whether it has stopped sending or stopped receiving.
  // Others wait longer than this, so their calls still succeed.
  idle_in_transaction_session_timeout: "'4s'",
  tcp_user_timeout: "'4s'",
  // Any other value already waits for the disk, and may wait for replicas too.
  synchronous_commit: "coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on')"
})}`

// The update changes no row, but it locks each one that exists already.
const BEGIN_ROOMS = `${BEGIN_WRITE};
  insert into floodmesh_rooms (room, bytes, journals) select room, 0, 0 from $input order by room
  on conflict (room) do update set bytes = 0 where false`

const LIST_TABLES: Statement = {
  sql: `select relname::text from pg_class
    where relname ~ '^floodmesh_(meta|totals|rooms|journals|entries|changes|kicks)$'
      and relnamespace in (select oid from pg_namespace where nspname = any (current_schemas(false)))`
}

/** Keeps connections to the server until the scope closes. Each is made when it is first needed. */
export const openPostgres = Effect.fnUntraced(function* ({
  name,
  connect
}: Server): Effect.fn.Return<Engine, never, Scope.Scope> {
  const pool = Effect.acquireRelease(
    Effect.sync(
      () =>
        new Pool(
          name,
          Array.from({ length: CONNECTIONS }, () => connect())
        )
    ),
    (pool) => Effect.promise(() => pool.close())
  )
  const [reads, writes] = [yield* pool, yield* pool]
  return {
    kind: "postgres",
    name,
    reading: (work) => reads.borrow(work),
    writing: (work) => writes.borrow(work),
    readingAtLength: (work) => reads.borrow(work, true),
    beginRead: { sql: BEGIN_READ },
    beginRooms: (rooms) =>
      rooms.length === 0
        ? { sql: BEGIN_WRITE }
        : { sql: BEGIN_ROOMS, input: { columns: { room: "bytes" }, rows: rooms.map((room) => [room]) } },
    beginAlone: { sql: `${BEGIN_WRITE}; select pg_advisory_xact_lock(${ALONE_LOCK})` },
    listTables: LIST_TABLES,
    now: "(extract(epoch from clock_timestamp()) * 1000000)::bigint",
    erased: () => {}
  }
})
