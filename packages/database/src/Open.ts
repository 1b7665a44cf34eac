import type { Database, DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import { locate } from "./Location.js"
import { PostgresDatabase } from "./PostgresDatabase.js"
import { SqliteDatabase } from "./SqliteDatabase.js"

/**
 * Opens Postgres for a `postgres://` or `postgresql://` URL, and otherwise the SQLite file with that path. A URL of any
 * other kind is refused.
 */
export const openDatabase = (
  location: string | Redacted.Redacted<string>
): Effect.Effect<Database, DatabaseError, Scope.Scope> =>
  Effect.flatMap(locate(location), (place) =>
    "url" in place ? PostgresDatabase.make(place) : SqliteDatabase.make(place)
  )
