/**
 * The program of a worker thread that holds one SQLite connection, and runs the statements that it is sent.
 *
 * `serve` is sent to the thread as source text, so that no second file has to be found after bundling. It must not
 * refer to anything outside itself, except for types.
 */
import type Libsql from "libsql"
import type { Row } from "../Sql.js"
import type { Eraser, makeEraser } from "./Eraser.js"

export interface WorkerSettings {
  /** The path of libsql's main module. */
  readonly driver: string
  /** The file as a URI, with the mode to open it in. */
  readonly uri: string
  /** Whether this connection writes, and so also looks after the write-ahead log. */
  readonly writes: boolean
}

/** A value for a statement. Bytes are given by where they start and end in the `bytes` of the script. */
export type Cell = number | string | null | readonly [start: number, end: number]

/** One statement, which is run once for each list of values. With no `runs`, the text may hold several statements. */
export interface Step {
  readonly sql: string
  readonly runs?: ReadonlyArray<ReadonlyArray<Cell>>
}

/** The statements of one round trip. All their bytes share one buffer, since each buffer is slow to send to a thread. */
export interface Script {
  readonly steps: ReadonlyArray<Step | null>
  readonly bytes: ArrayBuffer
}

/** Each request but `erased` gets one reply, in order. */
export type Request = Script | "reset" | "erased" | "close"
export type Reply = { readonly rows: Array<Array<Row>> } | { readonly message: string; readonly code: string }

export const serve = (eraserFor: typeof makeEraser): void => {
  const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads")
  const { driver, uri, writes }: WorkerSettings = workerData
  const Database: typeof Libsql = process.getBuiltinModule("node:module").createRequire(driver)(driver)
  /** How long to wait for another process that is writing. */
  const BUSY_MILLIS = 8000
  const TICK_MILLIS = 100
  const ERASE_EVERY_MILLIS = 2000

  // The texts are constants, so there are only a few dozen.
  const statements = new Map<string, Libsql.Statement>()
  let db: Libsql.Database | undefined
  let eraser: Eraser | undefined
  /** Whether the files may hold deleted bytes. At first they may, if the last process to use them was killed. */
  let mustErase = true
  let hasWritten = false
  let erasedAt = performance.now()
  let tickedAt = erasedAt
  let dataVersion: unknown

  const open = (): Libsql.Database => {
    const opened = new Database(uri)
    opened.exec(`pragma busy_timeout = ${BUSY_MILLIS}`)
    if (!writes) return opened
    // `fullfsync` matters on macOS, where a plain sync leaves the data in the drive's cache.
    opened.exec("pragma journal_mode = wal; pragma synchronous = full; pragma fullfsync = on")
    opened.exec("pragma journal_size_limit = 16777216; pragma cache_size = -16384")
    eraser = eraserFor(opened, BUSY_MILLIS)
    return opened
  }

  const run = (connection: Libsql.Database, { sql, runs }: Step, bytes = new ArrayBuffer(0)): Array<Row> => {
    const bind = (cell: Cell): number | Buffer | null => {
      if (typeof cell === "string") return Buffer.from(cell)
      return typeof cell === "number" || cell === null ? cell : Buffer.from(bytes, cell[0], cell[1] - cell[0])
    }
    if (runs === undefined) {
      connection.exec(sql)
      return []
    }
    const isQuery = /^\s*select/.test(sql)
    const statement = statements.get(sql) ?? (isQuery ? connection.prepare(sql).raw() : connection.prepare(sql))
    statements.set(sql, statement)
    // A statement in raw mode gives arrays, which the driver's types do not say.
    if (isQuery) return runs.flatMap((values) => statement.all(values.map(bind)) as Array<Row>)
    for (const values of runs) statement.run(values.map(bind))
    hasWritten = true
    return []
  }

  const rollBack = (): void => {
    if (db?.inTransaction) db.exec("rollback")
  }

  /** Runs between transactions: from a timer, and after a reply, since a busy writer is seldom between two. */
  const lookAfterLog = (): void => {
    const now = performance.now()
    if (db === undefined || eraser === undefined || db.inTransaction || now - tickedAt < TICK_MILLIS) return
    tickedAt = now
    if (now - erasedAt >= ERASE_EVERY_MILLIS) {
      erasedAt = now
      // Another process that has written may be killed before it erases what it has deleted.
      const version = run(db, { sql: "select data_version from pragma_data_version", runs: [[]] })[0]?.[0]
      if (mustErase || version !== dataVersion) mustErase = !eraser.emptyLog()
      dataVersion = version
    }
    if (hasWritten) eraser.keepLogShort()
    hasWritten = false
  }

  const answer = (request: Exclude<Request, "erased">): Reply => {
    try {
      if (typeof request !== "string") {
        const connection = db ?? open()
        db = connection
        return { rows: request.steps.map((step) => (step === null ? [] : run(connection, step, request.bytes))) }
      }
      rollBack()
      // A failed call may have committed all the same.
      mustErase = true
      if (request === "close") {
        eraser?.emptyLog()
        db?.close()
        db = undefined
      }
      return { rows: [] }
    } catch (error) {
      const { message, code }: { message?: unknown; code?: unknown } = Object(error)
      return { message: String(message), code: String(code) }
    }
  }

  if (writes) setInterval(lookAfterLog, 5 * TICK_MILLIS)
  parentPort?.on("message", (request: Request) => {
    if (request === "erased") {
      mustErase = true
      return
    }
    parentPort.postMessage(answer(request))
    lookAfterLog()
  })
}
