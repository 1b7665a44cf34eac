import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { sqlite } from "../../database/test/Files.js"
import { relay, run, start, sub } from "./Cli.js"
import { as, call, GUARDED } from "./Logins.js"

const scratch = () => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return { folder, file: join(folder, "chat.db") }
}

const chat = ({ url }) => [`${url}/lobby`, "--journal", "chat"]
const metrics = async ({ port }) => (await fetch(`http://127.0.0.1:${port}/metrics`)).text()
const objects = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
const DONE = { status: 0, stdout: "", stderr: "" }

test("lines are stored in order, and a copy of the database goes on from a cursor", async () => {
  const { folder, file } = scratch()
  const first = await relay(["--database", file, "--keep", "30d"])
  expect(await metrics(first)).toContain("floodmesh_journal_appends_total 0\n")
  // More lines than wait at once, and then an empty one and one that is not UTF-8.
  const input = Buffer.from(`${Array.from({ length: 1200 }, (_, i) => i).join("\n")}\n\n\xff\r\n`, "latin1")
  const reader = await sub([...chat(first), "--count", "1202"])
  expect(await run(["pub", ...chat(first), "--log-level", "error"], input)).toEqual(DONE)
  expect([(await reader.exited).status, reader.bytes()]).toEqual([0, input])

  const text = await metrics(first)
  expect(text).toContain("floodmesh_journal_appends_total 1202\n")
  expect(text).toContain("floodmesh_database_up 1\n")
  expect(text).toMatch(/_bucket\{le="10"\} (\d+)\n\w+_bucket\{le="\+Inf"\} \1\n\w+_sum [\d.]+\n\w+_seconds_count \1\n/)

  const copy = join(folder, "copy.db")
  const [latest, copied] = await Promise.all([
    run(["sub", ...chat(first), "--json", "--latest", "2", "--count", "2"]).then(objects),
    run(["database", "copy", file, copy])
  ])
  const common = { id: expect.any(String), time: expect.any(Number), state: "stored", cursor: expect.any(String) }
  expect(latest).toEqual([
    { ...common, position: 1201, text: "" },
    { ...common, position: 1202, base64: "/w0=" }
  ])
  expect(copied).toEqual(DONE)
  const second = await relay([], { FLOODMESH_DATABASE: copy })
  const after = (cursor) => run(["sub", ...chat(second), "--json", "--count", "1", "--after", cursor])
  // A cursor of another journal in the same database differs in its last part.
  const cursors = [latest[0].cursor, "another.1.tag", latest[0].cursor.replace(/[^.]*$/, "tag")]
  const [resumed, reset, foreign] = await Promise.all(cursors.map(after))
  expect(foreign.stderr).toMatch(/reset \(restored\): .*backup, or .*another journal/)
  expect(objects(resumed)).toEqual([latest[1]])
  expect([reset.stderr, objects(reset)[0].position]).toEqual([expect.stringContaining("reset (replaced)"), 1])

  expect(await Promise.all([first.stop("SIGINT"), second.stop("SIGTERM")])).toMatchObject([
    { status: 0 },
    { status: 0 }
  ])
  const unmerged = readdirSync(folder).filter(
    (name) => /-wal$/.test(name) && readFileSync(join(folder, name)).length > 0
  )
  expect(unmerged).toEqual([])
})

test("pub and sub say once that they wait for the database, and go on when it is back", async () => {
  const { file } = scratch()
  const server = await relay(["--database", file])
  const rename = (from, to) => sqlite(file, `pragma busy_timeout = 8000; alter table ${from} rename to ${to}`)
  rename("floodmesh_journals", "hidden")
  const reader = await sub([...chat(server), "--count", "1"])
  const writer = start(["pub", ...chat(server), "--timeout", "2"])
  writer.child.stdin.end("a\n")
  await server.until(() => server.stderr().includes("The database failed (write)"))
  const refusedAt = performance.now()
  await writer.until(() => writer.stderr().includes("no line was stored for 2 s"))
  // Nearer to one timeout than to two.
  expect(performance.now() - refusedAt).toBeLessThan(3300)
  await reader.until(() => reader.stderr().includes("waiting"))
  rename("hidden", "floodmesh_journals")
  const stderr = "connected\nthe relay's database is not available; waiting for it\n"
  expect(await reader.exited).toEqual({ status: 0, stdout: "a\n", stderr })
  expect([(await writer.exited).status, writer.stderr().match(/no line was stored/g).length]).toEqual([0, 1])
})

test("a refused line is named, with what became of the others", async () => {
  const server = await relay(["--database", scratch().file, "--limit", "maxEntryBytes=4"])
  const { status, stderr } = await run(["pub", ...chat(server)], "one\ntoo long\n")
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^Line 2 was not stored\..* at most 4\. The lines before it are stored\.\n$/)
  ])
})

test("a relay without a database has no journals, and no metrics of them", async () => {
  const server = await relay()
  for (const result of await Promise.all(["pub", "sub"].map((command) => run([command, ...chat(server)], "a\n")))) {
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("--database") })
  }
  expect(await metrics(server)).not.toMatch(/journal|database/)
})

test("a kick outlasts a relay that is killed", async () => {
  const args = ["--database", scratch().file]
  const [first, login] = await Promise.all([relay(args, GUARDED), as()])
  expect(await run(["pub", ...chat(first)], "a\n", login)).toEqual(DONE)
  await call(first, "DELETE", "users/ada")
  await first.stop("SIGKILL")
  const second = await relay(args, GUARDED)
  const read = (env) => run(["sub", ...chat(second), "--json", "--count", "1"], "", env)
  const [old, fresh] = await Promise.all([read(login), read(await as({ jti: "new" }))])
  expect(old).toMatchObject({ status: 1, stderr: expect.stringContaining("kicked") })
  expect(objects(fresh)).toMatchObject([{ user: "ada", text: "a" }])
})

test("a database that cannot be used gives one line, with no password in it", async () => {
  const { folder, file } = scratch()
  writeFileSync(file, "somebody's notes\n".repeat(100))
  const unreachable = "postgres://app:hunter2@127.0.0.1:1/chat"
  const results = await Promise.all([
    run(["relay", "--port", "0", "--database", file]),
    run(["relay", "--port", "0"], "", { FLOODMESH_DATABASE: unreachable }),
    run(["database", "copy", unreachable, join(folder, "copy.db")])
  ])
  for (const result of results) {
    expect(result).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(/^(?!.*hunter2).+\n$/) })
  }
  expect(existsSync(join(folder, "copy.db"))).toBe(false)
})

test("flags that do not go together are refused", async () => {
  const url = "ws://127.0.0.1:1/lobby"
  const mistakes = [
    [["pub", url, "--journal", "chat", "--topic", "news"], "--topic and --journal exclude"],
    [["pub", url, "--journal", ""], "--journal must be"],
    [["sub", url, "--latest", "1"], "--latest needs --journal"],
    [["sub", url, "--journal", "chat", "--after", "7"], "--after must be a cursor"],
    [["relay", "--port", "0", "--keep", "30d"], "--keep needs --database"],
    [["relay", "--port", "0", "--database", ""], "--database must be"]
  ]
  expect(await Promise.all(mistakes.map(([words]) => run(words)))).toEqual(
    mistakes.map(([, sentence]) => ({ status: 2, stdout: "", stderr: expect.stringContaining(sentence) }))
  )
})
