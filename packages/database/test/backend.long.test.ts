/** A relay's calls for the app's backend, and `onChanges`, on real databases. */
import { spawnSync } from "node:child_process"
import { dirname } from "node:path"
import { Relay } from "@floodmesh/core"
import { Effect, Scope } from "effect"
import { expect, it, type TestContext, vi } from "vitest"
import { freshFile, sqlite } from "./Files.js"
import { act, CHAT, open, PATIENT, run } from "./Journals.js"
import { describeWithPgBouncer, describeWithPostgres } from "./Postgres.js"

const start = async (test: TestContext, location: string, onChanges?) => {
  const database = await open(test, location)
  return { database, ...(await run(Scope.extend(Relay.make({ database, onChanges }), database.scope))) }
}

const handsOver = async (test: TestContext, location: string) => {
  const got: Array<string> = []
  const receiver = (name: string) => (changes) => {
    for (const { type, entry } of changes) got.push(`${name} ${type} ${entry?.id ?? ""}`.trim())
  }
  const until = (count: number) => vi.waitUntil(() => got.length >= count, PATIENT)
  const first = await start(test, location, receiver("first"))
  await act(first.database, [{ append: "a", user: "ada" }])
  await until(1)
  const second = await start(test, location, receiver("second"))
  const appended = await run(second.appendEntry("lobby", "chat", Uint8Array.of(1), { id: "b" }))
  expect(await run(first.appendEntry("lobby", "chat", Uint8Array.of(2), { id: "b" }))).toEqual(appended)
  await until(2)
  await vi.waitUntil(async () => (await run(second.database.undelivered(1))).length === 0, PATIENT)
  await first.database.close()
  expect(await run(second.removeUserEntries("ada"))).toEqual({ removed: 1 })
  await until(3)
  await run(second.eraseRoom("lobby"))
  await until(4)
  expect(got).toEqual(["first added a", "first added b", "second removed a", "second reset"])
  expect(await run(second.listEntries("lobby", "chat"))).toEqual({ entries: [], hasMore: false })
}

const HANDS_OVER = "one relay delivers changes, and the other goes on from there when it stops"

it(HANDS_OVER, (test) => handsOver(test, freshFile()))

describeWithPostgres("Postgres", (postgres) => {
  describeWithPgBouncer("through PgBouncer", postgres, (route) => {
    it(HANDS_OVER, async (test) => handsOver(test, route(await postgres().freshUrl())))
  })
})

it("an erased room's content leaves SQLite's files while the relay runs", async (test) => {
  const file = freshFile()
  const relay = await start(test, file)
  const body = Buffer.from("a secret of the room ".repeat(300))
  // Another process reads the files, since closing one here would drop SQLite's locks on it.
  const holdsIt = () => spawnSync("grep", ["-rqa", "a secret of the room", dirname(file)]).status === 0
  await run(Effect.forEach([body, body.subarray(0, 42)], (data) => relay.appendEntry("lobby", "chat", data)))
  await act(relay.database, [{ append: "update", body }], { ...CHAT, isDocument: true })
  expect(holdsIt()).toBe(true)
  await run(relay.eraseRoom("lobby"))
  await vi.waitUntil(() => !holdsIt(), PATIENT)
  await relay.database.close()
  const select = "select (select count(*) from floodmesh_changes), count(*) from floodmesh_journals"
  expect(sqlite(file, "", { select })).toEqual([[0, 1]])
})
