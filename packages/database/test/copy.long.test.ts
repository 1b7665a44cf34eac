import { copyFileSync, existsSync, readdirSync, rmSync, statSync, symlinkSync, watch } from "node:fs"
import { basename, dirname, join } from "node:path"
import type { Database } from "@floodmesh/core/database"
import { Effect, Fiber } from "effect"
import { describe, expect, it, vi } from "vitest"
import { copyDatabase, openDatabase } from "../src/index.js"
import { freshFile, sqlite } from "./Files.js"
import { ALL, act, CHAT, entries, expireAll, failure, ids, open, PATIENT, run } from "./Journals.js"
import { describeWithPostgres, query } from "./Postgres.js"

const OLD = { room: "a\0", name: "old" }

/** All that can be read from a database about one journal. */
const contents = async (database: Database) => {
  const page = await run(database.page(OLD, { after: 3, limit: ALL, maxBytes: ALL }))
  const rows = page.rows.map(({ entry, change }) => ({
    ...entry,
    ...change,
    body: entry.body && Buffer.from(entry.body).toString("base64")
  }))
  let found: unknown
  await run(
    database.update([{ ...OLD, ids: ["e7"], edits: ["fix"] }], ({ journals }) => {
      found = journals
      return []
    })
  )
  const { waited, ...queued } = (await run(database.undelivered(1)))[0]
  const kicks = await run(database.kicks(ALL, 9))
  return JSON.stringify([database.id, database.secret, { ...page, rows }, found, queued, kicks])
}

describe("copyDatabase to a new SQLite file", () => {
  const sourceWithEntry = async (test) => {
    const file = freshFile()
    await act(await open(test, file), [{ append: "a" }])
    return file
  }

  it("relays refuse the file from the moment that it exists", async (test) => {
    const [from, to, killed] = [await sourceWithEntry(test), freshFile(), freshFile()]
    await new Promise((resolve) => {
      const watcher = watch(dirname(to), () => {
        if (!existsSync(to)) return
        watcher.close()
        // What a process that was killed at this moment would leave.
        copyFileSync(to, killed)
        resolve(run(Fiber.interrupt(copying)))
      })
      const copying = Effect.runFork(copyDatabase(from, to))
    })
    for (const file of [to, killed]) expect(await failure(openDatabase(file))).toMatch(/has not been finished/)
    expect(statSync(to).mode & 0o777).toBe(0o600)
    expect(readdirSync(dirname(to)).filter((name) => !name.startsWith(basename(to)))).toEqual([])
  })

  it("the log of a deleted database is not applied to it, even through a symbolic link", async (test) => {
    const [from, to, link] = [await sourceWithEntry(test), freshFile(), freshFile()]
    sqlite(to, "pragma journal_mode = wal; create table notes (text)", { kill: true })
    rmSync(to)
    expect(statSync(`${to}-wal`).size).toBeGreaterThan(0)
    symlinkSync(to, link)
    await run(copyDatabase(from, link))
    expect(await ids(await open(test, to))).toEqual(["a"])
    expect(await failure(copyDatabase(from, join(`${to}-missing`, "a.db")))).toMatch(/its folder does not exist/)
  })

  it("of two copies at once, one succeeds", async (test) => {
    const [from, to] = [await sourceWithEntry(test), freshFile()]
    const [refusals] = await run(Effect.partition([1, 2], () => copyDatabase(from, to), { concurrency: 2 }))
    expect(refusals.map(({ message }) => message)).toEqual([expect.stringMatching(/taken over|is not empty/)])
    expect(await ids(await open(test, to))).toEqual(["a"])
  })
})

describeWithPostgres("copyDatabase", (postgres) => {
  it("a copy between any two kinds is one snapshot of a database that is being written to", async (test) => {
    const places = [freshFile(), freshFile(), await postgres().freshUrl(), await postgres().freshUrl(), freshFile()]
    let source = await open(test, places[0])
    // More rows, and more bytes, than fit in one batch.
    const body = (n: number) => new Uint8Array(n % 700 === 9 ? 2 ** 20 : n % 5).fill(n)
    await act(
      source,
      Array.from({ length: 2200 }, (_, n) => ({ append: `e${n}`, body: body(n), user: "ada" })),
      OLD
    )
    await act(source, [{ edit: "e7", by: "fix" }, { remove: "e8" }], OLD)
    await expireAll(source, 3)
    await run(source.saveKick({ room: "a\0", user: "eve", at: 5, logins: ["aa"] }))
    await run(
      source.update([{ ...OLD, ids: [], edits: [] }], ({ journals: [{ journal }] }) => [
        { ...OLD, journal: { ...journal, delivered: 7 }, entries: [], changes: [], bytes: 0 }
      ])
    )
    const wanted = await contents(source)
    expect(wanted).toContain('"name":"old","change":2202,"delivered":7')
    for (let n = 1; n < places.length; n++) {
      await act(source, [{ append: `before-${n}`, time: 9000 }])
      // Each database has a lease of its own.
      expect(await run(source.lease(`relay-${n}`, 600_000))).toBe(true)
      let isCopying = true
      const writing = (async () => {
        for (let i = 0; isCopying; i++) await act(source, [{ append: `${n}-${i}`, time: 9000 }])
      })()
      await run(copyDatabase(places[n - 1], places[n]))
      isCopying = false
      await writing
      source = await open(test, places[n])
      expect((await contents(source)) === wanted).toBe(true)
      const chat = await entries(source)
      const { journal, rows } = await run(source.page(CHAT, { after: 0, limit: ALL, maxBytes: ALL }))
      expect(chat.map(({ id }) => id)).toContain(`before-${n}`)
      expect([journal.position, rows.length]).toEqual([chat.length, chat.length])
    }
    // The sums were copied too, if they come to nothing when everything has expired.
    await expireAll(source, ALL)
    const select =
      "select (select sum(bytes) from floodmesh_totals), sum(abs(bytes)), sum(journals) from floodmesh_rooms"
    expect(sqlite(places[4], "", { select })).toEqual([[0, 0, 0]])
  })

  it("a missing source is refused, and nothing is created", async () => {
    const [from, to, url] = [freshFile(), freshFile(), await postgres().freshUrl()]
    expect(await failure(copyDatabase(from, to))).toMatch(/does not exist/)
    expect(await failure(copyDatabase(url, to))).toMatch(/no floodmesh database in/)
    expect([existsSync(from), existsSync(to)]).toEqual([false, false])
    expect(await query(url, "select * from pg_tables where schemaname = 'public'")).toEqual([])
  })

  it("a target that is not empty is refused, and keeps what it has", async (test) => {
    const places = [freshFile(), await postgres().freshUrl()]
    const databases = await Promise.all(places.map((place) => open(test, place)))
    for (const database of databases) await act(database, [{ append: database.id }])
    for (const from of places)
      for (const to of places) expect(await failure(copyDatabase(from, to))).toMatch(/is not empty/)
    for (const database of databases) expect(await ids(database)).toEqual([database.id])
  })

  it("a copy that failed or was interrupted is refused by relays, and can be made again", async (test) => {
    const [file, url, target] = [freshFile(), await postgres().freshUrl(), freshFile()]
    const source = await open(test, file)
    for (let n = 0; n < 8; n++) await act(source, [{ append: `e${n}`, body: new Uint8Array(2 ** 21) }])
    const copying = Effect.runFork(copyDatabase(file, url))
    await vi.waitUntil(() => query(url, "select from floodmesh_meta").catch(() => false), PATIENT)
    await run(Fiber.interrupt(copying))
    expect(await failure(openDatabase(url))).toMatch(/has not been finished/)
    expect(await failure(copyDatabase(url, target))).toMatch(/has not been finished/)
    await run(copyDatabase(file, url))

    await query(url, "alter table floodmesh_kicks rename logins to broken")
    expect(await failure(copyDatabase(url, target))).toMatch(/logins/)
    expect(await failure(openDatabase(target))).toMatch(/has not been finished/)
    await query(url, "alter table floodmesh_kicks rename broken to logins")
    await run(copyDatabase(url, target))
    expect(await ids(await open(test, target))).toEqual(await ids(source))
  })
})
