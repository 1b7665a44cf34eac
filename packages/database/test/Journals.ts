/** What the tests of both databases do with journals. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { join } from "node:path"
import { createInterface } from "node:readline"
import type { Database, JournalKey } from "@floodmesh/core/database"
import { Effect, Exit, Scope } from "effect"
import { expect, type TestContext } from "vitest"
import { type Action, write } from "../../core/dist/testing/SampleJournals.js"
import { openDatabase } from "../src/index.js"

export const CHAT = { room: "lobby", name: "chat" }
export const ALL = Number.MAX_SAFE_INTEGER
export const run = Effect.runPromise

/** Opens a database until `close` is called or the test ends. */
export const open = async ({ onTestFinished }: TestContext, location: string) => {
  const scope = Effect.runSync(Scope.make())
  const close = () => run(Scope.close(scope, Exit.void))
  onTestFinished(close)
  return { ...(await run(Scope.extend(openDatabase(location), scope))), scope, close }
}

/** The message of the `DatabaseError` that an effect must fail with. */
export const failure = async (effect: Effect.Effect<unknown, { _tag: string; message: string }, Scope.Scope>) => {
  const error = await run(Effect.flip(Effect.scoped(effect)))
  expect(error._tag).toBe("DatabaseError")
  return error.message
}

export const acting = (database: Database, actions: Array<Action>, key: JournalKey = CHAT) =>
  write(database, [[key, actions]])

export const act = (...args: Parameters<typeof acting>) => run(acting(...args))

/** A journal's entries, oldest first. */
export const entries = async (database: Database, key: JournalKey = CHAT) => {
  const { rows } = await run(database.page(key, { after: 0, before: ALL, limit: ALL, maxBytes: ALL }))
  return rows.map(({ entry }) => entry).reverse()
}

export const ids = async (database: Database) => (await entries(database)).map(({ id }) => id)

export const expireAll = (database: Database, before: number) =>
  run(Effect.repeat(database.expire(before), { while: (hasMore) => hasMore }))

/** Starts `relay.mjs`, and collects the lines that it prints. */
export const startRelay = ({ onTestFinished }: TestContext, ...args: Array<string>) => {
  const program = join(import.meta.dirname, "relay.mjs")
  const child = spawn(process.execPath, [program, ...args], { stdio: ["ignore", "pipe", "inherit"] })
  const closed = once(child, "close")
  const lines: Array<string> = []
  createInterface(child.stdout).on("line", (line) => lines.push(line))
  const kill = async () => {
    child.kill("SIGKILL")
    await closed
  }
  onTestFinished(kill)
  return { child, lines, kill, closed }
}

export const PATIENT = { timeout: 60_000, interval: 20 }

/** A scan of this many rows takes many times as long as is allowed below. Set `FLOODMESH_ROWS` to try more. */
const ROWS = Number(process.env.FLOODMESH_ROWS ?? 200_000)

/** SQL that fills the journal `CHAT`, which has one entry, up to `ROWS`. `numbers` is a table of 2, 3 and so on. */
export const fillJournal = (numbers: (last: number) => string, toBytes: (column: string) => string) => `
  insert into floodmesh_entries select journal, n, 0, ${toBytes("n + 1000000")}, n, name, tag, null, null, n, n, 0, null, tag
    from floodmesh_journals cross join ${numbers(ROWS)} where name = ${toBytes("'chat'")};
  insert into floodmesh_changes select journal, n, tag, n, null
    from floodmesh_journals cross join ${numbers(ROWS)} where name = ${toBytes("'chat'")};
  update floodmesh_journals set position = ${ROWS}, change = ${ROWS}, time = ${ROWS} where name = ${toBytes("'chat'")}`

/** Checks that each call costs about the same in a large database as in a small one, by the best of several tries. */
export const expectSameCost = async (small: Database, large: Database) => {
  const calls = {
    latest: (database: Database) => database.page(CHAT, { after: 0, before: ALL, limit: 50, maxBytes: ALL }),
    changes: (database: Database) => database.page(CHAT, { after: 500, limit: 50, maxBytes: ALL }),
    lookup: (database: Database) => database.update([{ ...CHAT, ids: ["1000900"], edits: ["x"] }], () => []),
    forwards: (database: Database) =>
      database.page(CHAT, { after: 0, above: 500, before: ALL, limit: 50, maxBytes: ALL }),
    user: (database: Database) => database.entriesOf("ada", 50),
    expiry: (database: Database) => database.expire(0)
  }
  expect((await run(calls.latest(large))).rows.map(({ entry }) => entry.position).at(-1)).toBe(ROWS - 49)
  for (const [name, call] of Object.entries(calls)) {
    const best = [Infinity, Infinity]
    for (let n = 0; n < 60; n++) {
      const start = performance.now()
      await run(call(n % 2 === 0 ? small : large) as Effect.Effect<unknown>)
      best[n % 2] = Math.min(best[n % 2], performance.now() - start)
    }
    expect(best[1], name).toBeLessThan(2 * best[0] + 1)
  }
  expect(await run(large.expire(ALL))).toBe(true)
}
