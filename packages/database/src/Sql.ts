/**
 * What the rest of the package needs from SQLite or Postgres. Both run the same SQL on the same tables, and a
 * connection takes a whole list of statements at once, so that a transaction needs few round trips.
 */
import { DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"

/** A value for a column. Text is stored as its UTF-8 bytes, because a text column of Postgres cannot hold NUL. */
export type Value = number | string | Uint8Array | null

/** The names and types of some columns, in order. */
export type Columns = Readonly<Record<string, "integer" | "bytes">>

/** One row of a result, as the driver gives it. Read its cells with the functions below. */
export type Row = ReadonlyArray<unknown>

/** One statement. Its text is always a constant, and never holds anything that a peer has sent. */
export interface Statement {
  readonly sql: string
  /** One value for each `?` in the text. */
  readonly values?: ReadonlyArray<Value>
  /** The table that `$input` stands for. Its name in the statement is `i`. */
  readonly input?: { readonly columns: Columns; readonly rows: ReadonlyArray<ReadonlyArray<Value>> }
}

/** Runs statements in order, in one round trip, and gives the rows of each. It stops at the first that fails. */
export type Run = (statements: ReadonlyArray<Statement>) => Promise<ReadonlyArray<ReadonlyArray<Row>>>

/** Lends a connection to `work`, which must end any transaction that it begins. If it fails, that is rolled back. */
export type Borrow = <A>(work: (run: Run) => Promise<A>) => Promise<A>

/** An open SQLite file or Postgres database, with the pieces of SQL in which the two differ. */
export interface Engine {
  readonly kind: "sqlite" | "postgres"
  /** What to call it in a message. It holds no password. */
  readonly name: string
  /** Reads have connections of their own, so they do not wait behind writes. */
  readonly reading: Borrow
  readonly writing: Borrow
  /** Like `reading`, but the time limit applies to each round trip, and not to the whole work. */
  readonly readingAtLength: Borrow
  /** Begins a transaction that sees one snapshot. */
  readonly beginRead: Statement
  /** Begins a transaction that changes these rooms, once no other is changing any of them. */
  readonly beginRooms: (rooms: ReadonlyArray<string>) => Statement
  /** Begins a transaction that changes the schema, the kicks or a copy, once no other of this kind is running. */
  readonly beginAlone: Statement
  /** Lists the names of the tables that begin with our prefix. */
  readonly listTables: Statement
  /** An expression for the database's own clock, in microseconds since 1970. */
  readonly now: string
  /** Called after a commit that has deleted or replaced what an app stored. */
  readonly erased: () => void
}

export const COMMIT: Statement = { sql: "commit" }
export const ROLLBACK: Statement = { sql: "rollback" }

/** Runs one query in a transaction of its own. */
export const read = async (engine: Engine, query: Statement): Promise<ReadonlyArray<Row>> =>
  (await engine.reading((run) => run([engine.beginRead, query, COMMIT])))[1] ?? []

/** Reads a cell of an integer column. The Postgres driver gives it as text. */
export const integer = (cell: unknown): number => Number(cell)

// The cast holds for every column of bytes: both connections give those as a `Uint8Array` or a `Buffer`.
const view = (cell: unknown): Uint8Array => cell as Uint8Array

/** Reads a cell of bytes, as a plain `Uint8Array`. */
export const bytes = (cell: unknown): Uint8Array => (Buffer.isBuffer(cell) ? new Uint8Array(cell) : view(cell))

// Without `ignoreBOM` a name that begins with U+FEFF would lose that character.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true })

/** Reads a cell of bytes that was written as text. */
export const text = (cell: unknown): string => decoder.decode(view(cell))

/** Reads a cell that may be NULL. */
export const optional = <A>(read: (cell: unknown) => A, cell: unknown): A | undefined =>
  cell === null || cell === undefined ? undefined : read(cell)

/** Rounds up a bound that a caller gave, which may be infinite or a fraction, to an integer that both can take. */
export const whole = (bound: number): number =>
  Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, Math.ceil(bound)))

/** Runs work on a database. A `DatabaseError` is its failure, and anything else that it throws is a defect. */
export const attempt = <A>(work: () => Promise<A>): Effect.Effect<A, DatabaseError> =>
  Effect.async((resume) => {
    const failed = (error: unknown): void =>
      resume(error instanceof DatabaseError ? Effect.fail(error) : Effect.die(error))
    Promise.resolve()
      .then(work)
      .then((value) => resume(Effect.succeed(value)), failed)
  })
