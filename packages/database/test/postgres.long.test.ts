import { inspect } from "node:util"
import type { JournalKey } from "@floodmesh/core/database"
import { Effect, Redacted, Scope } from "effect"
import { describe, expect, it, type TestContext, vi } from "vitest"
import { openDatabase, PostgresDatabase } from "../src/index.js"
import {
  act,
  acting,
  CHAT,
  expectSameCost,
  failure,
  fillJournal,
  ids,
  open,
  PATIENT,
  run,
  startRelay
} from "./Journals.js"
import { describeWithPgBouncer, describeWithPostgres, query, startPostgres } from "./Postgres.js"

const secondsOf = async (work: Promise<unknown>) => {
  const start = performance.now()
  await work
  return (performance.now() - start) / 1000
}

const outlivesFrozenRelay = async (test: TestContext, url: string, job: string) => {
  const database = await open(test, url)
  const relay = startRelay(test, url, job)
  await vi.waitUntil(() => relay.lines.includes("frozen"), PATIENT)
  const seconds = secondsOf(act(database, [{ append: "prompt" }]))
  // Neither reads nor other rooms wait for it.
  const others = secondsOf(
    Promise.all([ids(database), act(database, [{ append: "a" }], { room: "attic", name: "chat" })])
  )
  expect(await seconds).toBeLessThan(10)
  expect(await others).toBeLessThan(await seconds)
  return { database, relay }
}

// These mostly wait, so they run side by side.
describe.concurrent("faults", () => {
  describeWithPostgres("Postgres", (postgres) => {
    it("a relay that froze with a lock is dropped, and saves nothing when it wakes", async (test) => {
      const { database, relay } = await outlivesFrozenRelay(test, await postgres().freshUrl(), "freeze")
      relay.child.kill("SIGCONT")
      await relay.closed
      expect([relay.lines, await ids(database)]).toEqual([["frozen", "DatabaseError"], ["prompt"]])
    })

    it("a relay that froze while it was sent large entries is dropped", async (test) => {
      await outlivesFrozenRelay(test, await postgres().freshUrl(), "freeze-reading")
    })

    describeWithPgBouncer("through PgBouncer", postgres, (through) => {
      it("a relay that froze with a lock is dropped", async (test) => {
        await outlivesFrozenRelay(test, through(await postgres().freshUrl()), "freeze")
      })
    })

    it("calls fail in ten seconds while the server hangs, and work again after that, a restart and a crash", async (test) => {
      const server = await startPostgres()
      test.onTestFinished(server.destroy)
      const url = await server.freshUrl()
      const [database, other, closing] = [await open(test, url), await open(test, url), await open(test, url)]
      const heard: Array<JournalKey> = []
      await run(
        Scope.extend(
          other.watch((key) => heard.push(key)),
          other.scope
        )
      )
      const isHeard = (name: string) =>
        vi.waitFor(async () => {
          await act(database, [{ append: String(Math.random()) }], { room: "hints\0", name })
          expect(heard).toContainEqual({ room: "hints\0", name })
        }, PATIENT)
      await isHeard("at first")
      await act(database, [{ append: "a" }])

      server.freeze()
      const calls = [
        openDatabase(url),
        ...Array.from({ length: 6 }, () => [database.tags([]), database.update([], () => [])]).flat()
      ]
      const hung = Promise.all(calls.map(async (call) => expect(await failure(call)).toMatch(/did not answer/)))
      expect(await secondsOf(Promise.all([hung, closing.close()]))).toBeLessThan(12)
      server.thaw()
      await act(database, [{ append: "b" }])

      await server.stop()
      expect(await failure(database.tags([CHAT]))).toMatch(/127.0.0.1.*failed: \S/)
      await server.start()
      await act(database, [{ append: "c" }])
      await server.crash()
      await failure(acting(database, [{ append: "lost" }]))
      await server.start()
      await act(database, [{ append: "d" }])
      expect(await ids(other)).toEqual(["a", "b", "c", "d"])
      await isHeard("at last")
    })

    it("relays share an app's database, with no right but to create tables, and later not even that", async (test) => {
      const admin = await postgres().freshUrl()
      await query(
        admin,
        `create role maker login; create role writer login; grant create on schema public to maker;
        create table entries (x int); create table floodmesh_settings (x int)`
      )
      const as = (user: string) => admin.replace("postgres@", `${user}@`)
      expect(await failure(openDatabase(as("writer")))).toMatch(/permission denied/)
      const relays = await Promise.all([1, 2, 3, 4].map(() => open(test, as("maker"))))
      expect(new Set(relays.map(({ id }) => id)).size).toBe(1)
      await query(admin, "grant select, insert, update, delete on all tables in schema public to writer")
      const writer = await open(test, as("writer"))
      await act(writer, [{ append: "a" }])
      expect(await ids(relays[0])).toEqual(["a"])
    })

    it("newer tables, and tables with our names that are not ours, are refused", async (test) => {
      const url = await postgres().freshUrl()
      await query(url, "create table floodmesh_entries (x int)")
      expect(await failure(openDatabase(url))).toMatch(/is not a floodmesh database/)
      await query(url, "drop table floodmesh_entries")
      await open(test, url)
      await query(url, "update floodmesh_meta set format = 99")
      expect(await failure(openDatabase(url))).toMatch(/has format 99/)
      expect(await query(url, "select format from floodmesh_meta")).toEqual([{ format: "99" }])
    })

    it("an update that saves nothing for a room leaves no row for it", async (test) => {
      const url = await postgres().freshUrl()
      const database = await open(test, url)
      const refused = { room: "refused", name: "chat", ids: [], edits: [] }
      await run(database.update([refused], () => []))
      const both = { ...database, update: (lookups, decide) => database.update([...lookups, refused], decide) }
      await act(both, [{ append: "a" }])
      expect(await query(url, "select encode(room, 'escape') as room from floodmesh_rooms")).toEqual([
        { room: "lobby" }
      ])
    })

    it("an error holds no password", async () => {
      for (const url of [
        `ada:hunter2@127.0.0.1:${postgres().port}/x`,
        `127.0.0.1:${postgres().port}/x?password=hunter2`,
        `ada:hunter2%@127.0.0.1:${postgres().port}/x`
      ]) {
        const error = await run(
          Effect.flip(Effect.scoped(PostgresDatabase.make({ url: Redacted.make(`postgresql://${url}`) })))
        )
        expect(error.message).toContain(`postgres://127.0.0.1:${postgres().port}/x failed`)
        expect(inspect(error, { depth: 9, showHidden: true })).not.toContain("hunter2")
      }
    })
  })
})

describeWithPostgres("a large Postgres database", (postgres) => {
  it("a long journal costs no more to read than one of a thousand entries, with stale statistics too", async (test) => {
    const url = await postgres().freshUrl()
    const [small, large] = [await open(test, await postgres().freshUrl()), await open(test, url)]
    await act(
      small,
      Array.from({ length: 1000 }, (_, n) => ({ append: `e${n}` }))
    )
    await act(large, [{ append: "first" }])
    const fill = fillJournal(
      (last) => `generate_series(2, ${last}) n`,
      (column) => `convert_to((${column})::text, 'UTF8')`
    )
    const prepare = (table: string) =>
      `alter table ${table} set unlogged, set (autovacuum_enabled = off); analyze ${table}`
    await query(url, `${prepare("floodmesh_entries")}; ${prepare("floodmesh_changes")}; ${fill}`)
    await expectSameCost(small, large)
  })
})
