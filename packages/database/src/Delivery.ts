/** `Database.undelivered` and `Database.lease`. */
import type { Database } from "@floodmesh/core/database"
import type * as Effect from "effect/Effect"
import { COMMIT, type Engine, integer, read, text, whole } from "./Sql.js"

export const undelivered = async (
  engine: Engine,
  limit: number
): Promise<Effect.Effect.Success<ReturnType<Database["undelivered"]>>> => {
  const sql = `select room, name, change, delivered, ${engine.now} - waiting_since from floodmesh_journals
    where waiting_since is not null order by waiting_since limit ?`
  const rows = await read(engine, { sql, values: [Math.max(0, whole(limit))] })
  return rows.map(([room, name, change, delivered, micros]) => ({
    room: text(room),
    name: text(name),
    change: integer(change),
    delivered: integer(delivered),
    waited: Math.max(0, integer(micros) / 1000)
  }))
}

/** The lease is a row and not a lock of the session, because PgBouncer gives each transaction another session. */
export const lease = async (engine: Engine, holder: string, millis: number): Promise<boolean> => {
  const isFree = `(lease_holder = ? or lease_until <= ${engine.now})`
  // Relays that wait for the lease ask often, and a read does not hold up anybody's writes.
  const free = await read(engine, { sql: `select 1 from floodmesh_meta where ${isFree}`, values: [holder] })
  if (free.length === 0) return false
  const sql = `update floodmesh_meta set lease_holder = ?, lease_until = ${engine.now} + ? where ${isFree}`
  const take = { sql, values: [holder, whole(millis * 1000), holder] }
  const check = { sql: "select 1 from floodmesh_meta where lease_holder = ?", values: [holder] }
  const [, , taken = []] = await engine.writing((run) => run([engine.beginRooms([]), take, check, COMMIT]))
  return taken.length > 0
}
