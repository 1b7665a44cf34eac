import type { Database, DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { type Hints, makeDatabase } from "./SqlDatabase.js"
import { openSqlite } from "./sqlite/Engine.js"

/** SQLite has no way to tell another process of a change. A relay finds it when it next asks for the tags. */
const NO_HINTS: Hints = { announce: () => [], watch: () => Effect.void }

/** Journals in one SQLite file. */
export const SqliteDatabase: {
  /**
   * Opens the file until the scope closes, and creates it if it is missing. A file that is not a floodmesh database, or
   * that a newer version wrote, is refused and left as it is.
   */
  readonly make: (options: {
    /** The path of the file, which must be on a local disk. */
    readonly file: string
  }) => Effect.Effect<Database, DatabaseError, Scope.Scope>
} = {
  make: ({ file }) => Effect.flatMap(openSqlite(file, "write"), (engine) => makeDatabase(engine, NO_HINTS))
}
