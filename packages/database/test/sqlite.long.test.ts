import { execFileSync } from "node:child_process"
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { inspect } from "node:util"
import { Effect, Redacted } from "effect"
import { expect, it } from "vitest"
import { build } from "../../cli/test/Esbuild.js"
import { openDatabase } from "../src/index.js"
import { freshFile, freshFolder, sqlite } from "./Files.js"
import { ALL, act, CHAT, entries, failure, ids, open, run } from "./Journals.js"

/** The files beside `file`, but for SQLite's index of its log, which any reader may rebuild. */
const filesBeside = (file: string) =>
  readdirSync(dirname(file))
    .filter((name) => !name.endsWith("-shm"))
    .map((name) => [name, readFileSync(join(dirname(file), name), "base64")])

const FORMAT_1 = readFileSync(join(import.meta.dirname, "format-1.sql"), "utf8")
const WAL = "pragma journal_mode = wal;"

it("a closed database is one file that only its owner can read, and it opens with all it had", async (test) => {
  const file = freshFile()
  const first = await open(test, file)
  // The call is still running when the database is told to close.
  const pending = act(first, [{ append: "a" }])
  await new Promise(setImmediate)
  await Promise.all([first.close(), pending])
  expect(await failure(first.tags([]))).toMatch(/has been closed/)
  expect(readdirSync(dirname(file))).toHaveLength(1)
  expect(statSync(file).mode & 0o777).toBe(0o600)
  const link = join(freshFolder(), "link.db")
  symlinkSync(file, link)
  const second = await open(test, link)
  expect([second.id, second.secret, await ids(second)]).toEqual([first.id, first.secret, ["a"]])
})

it("a database of format 1 opens whole", async (test) => {
  const file = freshFile()
  sqlite(file, FORMAT_1)
  const database = await open(test, file)
  expect([database.id, database.secret]).toEqual(["0123456789abcdef0123456789abcdef", new Uint8Array(32).fill(7)])
  const common = { user: undefined, edit: undefined, editedAt: undefined }
  const key = (fill: number) => new Uint8Array(32).fill(fill)
  expect(await entries(database)).toEqual([
    {
      id: "edited",
      position: 2,
      time: 2,
      user: "ada",
      key: key(2),
      body: Uint8Array.of(104, 105),
      signature: new Uint8Array(64).fill(2),
      edit: "fix",
      editedAt: 4,
      added: 2,
      change: 4,
      bytes: 2
    },
    { ...common, id: "removed", position: 3, time: 3, key: key(3), added: 3, change: 5, bytes: 0 }
  ])
  const { journal, tag, rows } = await run(database.page(CHAT, { after: 2, limit: 9, maxBytes: ALL }))
  expect(await run(database.undelivered(9))).toMatchObject([{ ...CHAT, change: 5, delivered: 3 }])
  expect(await run(database.entriesOf("ada", 9))).toEqual([{ ...CHAT, id: "edited", bytes: 2 }])
  expect(journal).toEqual({
    covered: 0,
    erased: 0,
    delivered: 3,
    change: 5,
    tag: "tag-5",
    position: 3,
    time: 3,
    expiredPosition: 1,
    expiredChange: 1,
    expiredTag: "tag-1"
  })
  expect([tag, ...rows.map(({ change }) => change?.tag)]).toEqual(["tag-2", "tag-4", "tag-5"])
  expect(await run(database.kicks(ALL, 9))).toEqual([{ room: "lobby", user: "eve", at: 9, logins: ["aa", "bb"] }])
  await run(
    database.update([{ ...CHAT, ids: [], edits: ["fix"] }], (found) => {
      expect(found).toMatchObject({ totalBytes: 2, journals: [{ edits: ["fix"], roomBytes: 2, roomJournals: 1 }] })
      return []
    })
  )
  await act(database, [{ append: "new" }])
  await run(database.expire(3))
  expect(await ids(database)).toEqual(["removed", "new"])
})

const NOT_OURS = /is not a floodmesh database/
const TOO_NEW = /has format 99.*Upgrade/
const APP = "create table users (name); insert into users values ('ada');"
const UPGRADE = "update floodmesh_meta set format = 99;"

it.for<[string, (file: string) => void, RegExp]>([
  ["a text file", (file) => writeFileSync(file, "Dear diary\n".repeat(500)), NOT_OURS],
  ["a short text file", (file) => writeFileSync(file, "hi\n"), NOT_OURS],
  ["a file of one byte", (file) => writeFileSync(file, "\n"), NOT_OURS],
  ["another app's database", (file) => sqlite(file, APP), NOT_OURS],
  ["another app's database with a log", (file) => sqlite(file, WAL + APP), NOT_OURS],
  ["the database of an app that crashed", (file) => sqlite(file, WAL + APP, { kill: true }), NOT_OURS],
  [
    "the database of an app that crashed in a transaction",
    (file) =>
      sqlite(file, `${APP} pragma cache_size = 1; begin; update users set name = zeroblob(500000)`, { kill: true }),
    NOT_OURS
  ],
  ["a newer database", (file) => sqlite(file, WAL + FORMAT_1 + UPGRADE), TOO_NEW],
  [
    "a database that is newer only in its log",
    (file) => sqlite(file, FORMAT_1 + WAL + UPGRADE, { kill: true }),
    TOO_NEW
  ]
])("%s is refused and not changed", async ([, make, message]) => {
  const file = freshFile()
  make(file)
  const before = filesBeside(file)
  expect(await failure(openDatabase(file))).toMatch(message)
  expect(filesBeside(file)).toEqual(before)
})

it("a running relay stops writing once a newer one has changed the format", async (test) => {
  const file = freshFile()
  const database = await open(test, file)
  sqlite(file, UPGRADE)
  await expect(act(database, [{ append: "a" }])).rejects.toThrow(TOO_NEW)
})

it.for([
  ["", /needs the path of a file/],
  [":memory:", /needs the path of a file/],
  [join(freshFolder(), "missing/chat.db"), /its folder does not exist/],
  [freshFolder(), /it is not a file/],
  ["mysql://ada:hunter2@127.0.0.1/chat", /postgres:\/\/.*begins with "mysql:"/],
  ["sqlite:chat.db", /begins with "sqlite:"/],
  ["postgres:/ada:hunter2@127.0.0.1/chat", /begins with "postgres:"/],
  ["host=127.0.0.1 password=hunter2", /path of a SQLite file, or a URL/],
  ["postgres://ada:hunter2/x@127.0.0.1/chat", /percent-encoded/],
  ["postgres://ada:12?hunter2@127.0.0.1/chat", /percent-encoded/]
] as const)("a bad location is refused, and no password is shown (%#)", async ([location, message]) => {
  const error = await run(Effect.flip(Effect.scoped(openDatabase(Redacted.make(location)))))
  expect(error.message).toMatch(message)
  expect(inspect(error, { depth: 9 })).not.toContain("hunter2")
})

it("reads and timers go on while a write waits for another connection", async (test) => {
  const file = freshFile()
  const database = await open(test, file)
  const { default: Libsql } = await import("libsql")
  const other = new Libsql(file)
  other.exec("begin immediate")
  const writing = act(database, [{ append: "a" }])
  await new Promise((resolve) => setTimeout(resolve))
  expect(await ids(database)).toEqual([])
  other.exec("rollback")
  other.close()
  await writing
  expect(await ids(database)).toEqual(["a"])
})

it("only the newest 100,000 kicks are kept, with 256 logins each", async (test) => {
  const file = freshFile()
  const database = await open(test, file)
  const numbers = "with recursive s(n) as (select 1 union all select n + 1 from s where n < 100000)"
  sqlite(file, `${numbers} insert into floodmesh_kicks select x'', cast(n as blob), n, n, x'' from s`)
  const logins = Array.from({ length: 300 }, (_, n) => n.toString(16))
  for (const some of [logins.slice(0, 200), logins.slice(200)]) {
    await run(database.saveKick({ room: "lobby", user: "eve", at: 1, logins: some }))
  }
  expect(await run(database.kicks(ALL, 1))).toMatchObject([{ user: "eve", logins: logins.slice(44) }])
  expect(sqlite(file, "", { select: "select count(*), min(saved_at) from floodmesh_kicks" })).toEqual([[100_000, 2]])
})

it("it works in a minified bundle, and loads no driver on the main thread", async () => {
  // As under pnpm, the program can find this package, but not this package's own dependencies.
  const folder = freshFolder()
  mkdirSync(join(folder, "node_modules/@floodmesh"), { recursive: true })
  symlinkSync(join(import.meta.dirname, ".."), join(folder, "node_modules/@floodmesh/database"))
  const contents = `
    import * as Effect from "effect/Effect"
    import { openDatabase } from "../dist/index.js"
    const tags = Effect.flatMap(openDatabase("chat.db"), (database) => database.tags([{ room: "a", name: "b" }]))
    const result = await Effect.runPromise(Effect.scoped(tags))
    const loaded = Object.keys(process.getBuiltinModule("node:module")._cache)
    console.log(JSON.stringify([result, loaded.filter((path) => path.includes("libsql"))]))`
  const stdin = { contents, resolveDir: import.meta.dirname }
  const options = {
    bundle: true,
    minify: true,
    keepNames: true,
    platform: "node",
    format: "esm",
    external: ["postgres"]
  }
  await build({ ...options, stdin, outfile: join(folder, "main.mjs") })
  const output = execFileSync(process.execPath, ["main.mjs"], { cwd: folder, env: {}, encoding: "utf8" })
  expect(JSON.parse(output)).toEqual([[""], []])
})
