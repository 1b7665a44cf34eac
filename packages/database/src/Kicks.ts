/** `Database.saveKick` and `Database.kicks`. */
import type { KickRow } from "@floodmesh/core/database"
import { COMMIT, type Engine, integer, optional, text, whole } from "./Sql.js"
import { KICKS, list, orReplace } from "./Tables.js"

// Beyond these, the oldest are forgotten.
const MAX_KICKS = 100_000
const MAX_LOGINS = 256

const FIND = "select kicked_at, logins from floodmesh_kicks where room = ? and user_id = ?"
const TRIM = `delete from floodmesh_kicks
  where saved_at <= (select saved_at from floodmesh_kicks order by saved_at desc limit 1 offset ${MAX_KICKS})`
const SAVE = `insert into floodmesh_kicks (${list(KICKS.columns)}) values (?, ?, ?, ?, ?) ${orReplace(KICKS)}`

const toLogins = (cell: unknown): Array<string> => text(cell).match(/\S+/g) ?? []

export const saveKick = (engine: Engine, { room, user, at, logins }: KickRow): Promise<void> =>
  engine.writing(async (run) => {
    const [, old, times] = await run([
      engine.beginAlone,
      { sql: FIND, values: [room, user] },
      { sql: `select ${engine.now}, coalesce(max(saved_at), 0) from floodmesh_kicks` }
    ])
    const [oldAt = 0, oldLogins] = old?.[0] ?? []
    const [now, latest] = times?.[0] ?? []
    // A login that is kicked again counts as new, so that it is not the one to be dropped.
    const again = new Set(logins)
    const earlier = (optional(toLogins, oldLogins) ?? []).filter((login) => !again.has(login))
    const kept = [...earlier, ...again].slice(-MAX_LOGINS).join(" ")
    const savedAt = Math.max(integer(now), integer(latest) + 1)
    await run([
      { sql: SAVE, values: [room, user, Math.max(whole(at), integer(oldAt)), savedAt, kept] },
      { sql: TRIM },
      COMMIT
    ])
  })

export const kicks = (engine: Engine, millis: number, limit: number): Promise<ReadonlyArray<KickRow>> =>
  engine.reading(async (run) => {
    const sql = `select room, user_id, kicked_at, logins from floodmesh_kicks
      where saved_at >= (select ${engine.now} - ?) order by saved_at desc limit ?`
    const values = [whole(millis * 1000), Math.max(0, whole(limit))]
    const [, rows = []] = await run([engine.beginRead, { sql, values }, COMMIT])
    return rows.map(([room, user, at, logins]) => ({
      room: text(room),
      user: text(user),
      at: integer(at),
      logins: toLogins(logins)
    }))
  })
