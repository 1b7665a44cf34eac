/** Makes a `Database` of an open SQLite file or Postgres database. */
import type { Database, DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import { lease, undelivered } from "./Delivery.js"
import { erase } from "./Erasure.js"
import { expire, trim } from "./Expiry.js"
import { kicks, saveKick } from "./Kicks.js"
import { entriesOf, page, tags } from "./Reads.js"
import { prepare } from "./Schema.js"
import { attempt, type Engine } from "./Sql.js"
import { type Announce, update } from "./Update.js"

/** How relays that share a database tell each other that a journal has changed. */
export interface Hints {
  readonly announce: Announce
  readonly watch: Database["watch"]
}

export const makeDatabase = (engine: Engine, { announce, watch }: Hints): Effect.Effect<Database, DatabaseError> =>
  Effect.map(
    attempt(() => prepare(engine)),
    (identity): Database => ({
      ...identity,
      update: (lookups, decide) => attempt(() => update(engine, announce, lookups, decide)),
      page: (journal, query) => attempt(() => page(engine, journal, query)),
      tags: (journals) => attempt(() => tags(engine, journals)),
      expire: (before) => attempt(() => expire(engine, before)),
      trim: (document, position) => attempt(() => trim(engine, document, position)),
      erase: (room, from, finish) => attempt(() => erase(engine, announce, room, from, finish)),
      entriesOf: (user, limit) => attempt(() => entriesOf(engine, user, limit)),
      undelivered: (limit) => attempt(() => undelivered(engine, limit)),
      lease: (holder, millis) => attempt(() => lease(engine, holder, millis)),
      watch,
      saveKick: (kick) => attempt(() => saveKick(engine, kick)),
      kicks: (millis, limit) => attempt(() => kicks(engine, millis, limit))
    })
  )
