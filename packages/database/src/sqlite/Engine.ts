/** Opens a SQLite file, after making sure that it is ours. */
import { open, realpath, stat } from "node:fs/promises"
import { resolve } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { pathToFileURL } from "node:url"
import { DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Pool } from "../Pool.js"
import { APPLICATION_ID, notOurs, readMeta } from "../Schema.js"
import { attempt, type Engine, integer, type Statement } from "../Sql.js"
import { connect, SqliteFailure } from "./Thread.js"

const BEGIN_WRITE: Statement = { sql: "begin immediate" }
const LIST_TABLES: Statement = {
  sql: "select name from sqlite_schema where type = 'table' and name glob 'floodmesh_*'"
}
const DESCRIBE: Statement = {
  sql: "select application_id, user_version, (select count(*) from sqlite_schema) from pragma_application_id, pragma_user_version"
}

const sizeOf = (path: string): Promise<number | undefined> =>
  stat(path).then(
    ({ size }) => size,
    () => undefined
  )

const exists = async (path: string): Promise<boolean> => (await sizeOf(path)) !== undefined

const uriOf = (path: string, query: string): string => `${pathToFileURL(path)}?${query}`

const codeOf = (error: unknown): string =>
  error instanceof DatabaseError && error.cause instanceof SqliteFailure ? error.cause.code : ""

/** Repeats work that can fail for a moment while another process is setting up the same file. */
const whileStarting = async <A>(work: () => Promise<A>): Promise<A> => {
  for (const end = performance.now() + 2000; ; await sleep(20 + 30 * Math.random())) {
    try {
      return await work()
    } catch (error) {
      if (!/^SQLITE_(BUSY|CORRUPT|READONLY_RECOVERY)/.test(codeOf(error)) || performance.now() > end) throw error
    }
  }
}

/** Throws unless `file` could be the path of a file. */
export const checkPath = (file: string): void => {
  if (typeof file !== "string" || file === "" || file === ":memory:") {
    throw new DatabaseError({ message: "A SQLite database needs the path of a file, such as chat.db." })
  }
}

/** The error for a call to the file system that failed. `missing` is what to blame if something was not found. */
export const cannotOpen = (file: string, cause: unknown, missing: "it" | "its folder"): DatabaseError => {
  const { code, message }: { code?: unknown; message?: unknown } = Object(cause)
  const why = code === "ENOENT" ? `${missing} does not exist.` : message
  return new DatabaseError({ message: `The database ${file} cannot be opened: ${why}`, cause })
}

/** Gives the file's real path. If it may be made and is missing, it is made so that only its owner can read it. */
const locate = async (file: string, mayCreate: boolean): Promise<string> => {
  checkPath(file)
  try {
    if (mayCreate && !(await exists(file))) await (await open(resolve(file), "a", 0o600)).close()
    if ((await stat(file)).isFile()) return await realpath(file)
  } catch (cause) {
    throw cannotOpen(file, cause, mayCreate ? "its folder" : "it")
  }
  throw new DatabaseError({ message: `The database ${file} cannot be opened: it is not a file.` })
}

/**
 * Fails unless the file is empty, or ours in a format that we know. An ordinary connection could change the file, by
 * finishing what its owner left in a journal, so this one only reads. It is SQLite that reads the header and not we,
 * since closing a file would drop the locks that other connections of this process have on it.
 */
const inspect = async (name: string, path: string): Promise<void> => {
  const size = await sizeOf(path)
  if (size === 0) return
  // SQLite would take a file of one byte for an empty one.
  if (size === 1) throw notOurs(name)
  // With no log to read, `immutable` keeps SQLite from making one beside a file that may not be ours.
  const query = (await exists(`${path}-wal`)) ? "mode=ro" : "mode=ro&immutable=1"
  const pool = new Pool(name, [connect(name, uriOf(path, query), false)])
  try {
    await pool.borrow(async (run) => {
      const [, rows] = await run([{ sql: "begin" }, DESCRIBE])
      const numbers = rows?.[0]?.map(integer) ?? []
      if (numbers.every((number) => number === 0)) return
      if (numbers[0] !== APPLICATION_ID) throw notOurs(name)
      await readMeta({ name, listTables: LIST_TABLES }, run)
    })
  } catch (error) {
    throw codeOf(error) === "SQLITE_NOTADB" ? notOurs(name) : error
  } finally {
    await pool.close()
  }
}

/** Opens a file until the scope closes. Unless it is opened to `write`, it must exist, and `writing` must not be used. */
export const openSqlite = Effect.fnUntraced(function* (
  file: string,
  purpose: "read" | "write"
): Effect.fn.Return<Engine, DatabaseError, Scope.Scope> {
  const path = yield* attempt(() => locate(file, purpose === "write"))
  yield* attempt(() => whileStarting(() => inspect(file, path)))
  // The last connection that may write removes the log when it closes. A log that is there already is its writer's job.
  const leavesLog = purpose === "read" && (yield* attempt(() => exists(`${path}-wal`)))
  const [writer, reader] = yield* attempt(
    async () =>
      [
        connect(file, uriOf(path, "mode=rw"), true),
        connect(file, uriOf(path, leavesLog ? "mode=ro" : "mode=rw"), false)
      ] as const
  )
  const writes = new Pool(file, [writer])
  const reads = new Pool(file, [reader])
  // The writer closes last, so that no read stands in the way of its last checkpoint.
  yield* Effect.addFinalizer(() => Effect.promise(() => reads.close().then(() => writes.close())))
  if (purpose === "write") yield* attempt(() => whileStarting(() => writes.borrow((run) => run([]))))
  return {
    kind: "sqlite",
    name: file,
    reading: (work) => reads.borrow(work),
    writing: (work) => writes.borrow(work),
    readingAtLength: (work) => reads.borrow(work, true),
    beginRead: { sql: "begin" },
    beginRooms: () => BEGIN_WRITE,
    beginAlone: BEGIN_WRITE,
    listTables: LIST_TABLES,
    now: "cast(unixepoch('subsec') * 1000000 as integer)",
    erased: writer.erased
  }
})
