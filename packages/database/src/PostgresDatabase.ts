import type { Database, DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import { reveal } from "./Location.js"
import { openPostgres } from "./postgres/Engine.js"
import { notifications } from "./postgres/Notifications.js"
import { findServer } from "./postgres/Server.js"
import { attempt } from "./Sql.js"
import { makeDatabase } from "./SqlDatabase.js"

/** Journals in Postgres, for any number of relays. */
export const PostgresDatabase: {
  /**
   * Connects until the scope closes, and creates the tables if they are missing. Their names begin with `floodmesh_`, so
   * the database may be an app's own. Tables that a newer version wrote are refused and left as they are.
   */
  readonly make: (options: {
    /** Such as `postgres://user:password@host/name`. It may lead to a pooler in transaction mode. */
    readonly url: string | Redacted.Redacted<string>
  }) => Effect.Effect<Database, DatabaseError, Scope.Scope>
} = {
  make: Effect.fnUntraced(function* ({ url }) {
    const server = yield* attempt(() => findServer(reveal(url)))
    return yield* makeDatabase(yield* openPostgres(server), yield* notifications(server))
  })
}
