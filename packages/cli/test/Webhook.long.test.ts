/** `relay --webhook`, with real processes. The tests run side by side, because one of them waits for a whole minute. */
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { type TestContext, test, vi } from "vitest"
import { describeWithPostgres } from "../../database/test/Postgres.js"
import { SECRET, startReceiver } from "../../transport-ws/test/Receiver.js"
import { commandsOf } from "./Cli.js"

const ENV = { FLOODMESH_WEBHOOK_SECRET: SECRET, FLOODMESH_ADMIN_TOKEN: "token", FLOODMESH_RELAY_TOKEN: "relays" }
const JOURNALS = ["a/journals/chat", "a/journals/notes", "b/journals/chat"]

const until = (holds: () => unknown) => vi.waitUntil(holds, { timeout: 90_000, interval: 50 })

const receiving = async ({ onTestFinished }: TestContext, respond?: Parameters<typeof startReceiver>[0]) => {
  const receiver = await startReceiver(respond)
  onTestFinished(receiver.stop)
  return receiver
}

const sqlite = ({ onTestFinished }: TestContext) => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return join(folder, "chat.db")
}

const call = async ({ port }, method: string, route: string, id?: string) => {
  const headers = { authorization: "Bearer token", ...(id && { "idempotency-key": id }) }
  const response = await fetch(`http://127.0.0.1:${port}/api/rooms/${route}`, { method, headers, body: id })
  if (!response.ok) throw new Error(await response.text())
  return response.json()
}

/** Only the relay that is delivering reports a backlog. */
const hasBacklog = async ({ port }) =>
  /^floodmesh_changes_backlog [1-9]/m.test(await (await fetch(`http://127.0.0.1:${port}/metrics`)).text())

/** Appends one entry to each journal, with the round's number as its id and its text. */
const round = (relay, number: number) => Promise.all(JOURNALS.map((route) => call(relay, "POST", route, `${number}`)))

/** A journal's changes in the order of their first arrival. Delivery is at least once, so repeats are left out. */
const storyOf = (changes, route: string) => [
  ...new Set(
    changes
      .filter(({ room, journal }) => `${room}/journals/${journal}` === route)
      .map(({ type, entry }) => `${type} ${entry.position} ${entry.text ?? ""}`.trim())
  )
]

const added = (count: number) => Array.from({ length: count }, (_, i) => `added ${i + 1} ${i + 1}`)

describeWithPostgres("on Postgres", (postgres) => {
  test.concurrent("a receiver that is down for a minute, while the delivering relay is killed, gets every change in order", async (t) => {
    const { relay, run } = commandsOf(t)
    const receiver = await receiving(t)
    const database = await postgres().freshUrl()
    const flags = (name: string) => ["--database", database, "--webhook", `${receiver.url}?from=${name}`]
    const first = await relay(flags("0"), ENV)
    const relays = [first, await relay([...flags("1"), "--peer", first.url], ENV)]
    let rounds = 0
    while (rounds < 4) await round(relays[rounds % 2], ++rounds)
    await until(() => JOURNALS.every((route) => storyOf(receiver.taken(), route).length === 4))

    receiver.stop()
    const back = performance.now() + 60_000
    const writeUntil = async (time: number, through: typeof relays) => {
      while (performance.now() < time)
        await Promise.all([round(through[rounds % through.length], ++rounds), sleep(250)])
    }
    await writeUntil(back - 40_000, relays)
    const { delivering } = await until(async () => {
      const backlogs = await Promise.all(relays.map(hasBacklog))
      return backlogs[0] !== backlogs[1] && { delivering: backlogs.indexOf(true) }
    })
    const [doomed, survivor] = [relays[delivering], relays[1 - delivering]]
    t.expect(doomed.stderr()).toContain("ECONNREFUSED")
    await doomed.stop("SIGKILL")
    const removedAfter = rounds
    await call(survivor, "DELETE", `${JOURNALS[0]}/2`)
    const lines = Array.from({ length: 300 }, (_, i) => `${i + 1}\n`).join("")
    t.expect((await run(["pub", `${survivor.url}/c`, "--journal", "chat"], lines)).status).toBe(0)
    await writeUntil(back, [survivor])

    const before = receiver.requests.length
    await receiver.restart()
    await round(survivor, ++rounds)
    const expected = {
      [JOURNALS[0]]: added(rounds).toSpliced(removedAfter, 0, "removed 2"),
      [JOURNALS[1]]: added(rounds),
      [JOURNALS[2]]: added(rounds),
      "c/journals/chat": added(300)
    }
    const stories = () => Object.keys(expected).map((route) => storyOf(receiver.taken(), route))
    await t.expect.poll(stories, { timeout: 60_000 }).toEqual(Object.values(expected))
    t.expect(new Set(receiver.requests.slice(before).map(({ url }) => url))).toEqual(
      new Set([`/hook?from=${1 - delivering}`])
    )
  })
})

test.concurrent("a receiver that answers with errors, or hangs up, gets the same request until it takes it", async (t) => {
  const faults = [500, 404, undefined, 429]
  const receiver = await receiving(t, (response, count) => {
    const status = count > faults.length ? 200 : faults[count - 1]
    return status ? response.writeHead(status).end() : response.destroy()
  })
  const url = receiver.url.replace("//", "//app:hush@")
  const relay = await commandsOf(t).relay(["--database", sqlite(t)], { ...ENV, FLOODMESH_WEBHOOK: url })
  await call(relay, "POST", JOURNALS[0], "1")
  await until(() => receiver.taken().length > 0)
  t.expect(receiver.requests).toHaveLength(5)
  t.expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(1)
  t.expect(storyOf(receiver.taken(), JOURNALS[0])).toEqual(added(1))
  const { stderr } = await relay.stop()
  t.expect(stderr).toContain("answered 500")
  t.expect(stderr).not.toMatch(/hush|whsec_/)
})

test.concurrent("a slow receiver holds up no write, and misses nothing when the relay restarts", async (t) => {
  let isSlow = true
  const receiver = await receiving(t, (response) => isSlow || response.end())
  const file = sqlite(t)
  const start = () => commandsOf(t).relay(["--database", file, "--webhook", receiver.url], ENV)
  const relay = await start()
  await round(relay, 1)
  await until(() => receiver.requests.length > 0)
  for (let i = 2; i <= 50; i++) await round(relay, i)
  t.expect(receiver.taken()).toEqual([])
  t.expect((await relay.stop("SIGINT")).status).toBe(0)
  isSlow = false
  await start()
  const stories = () => JOURNALS.map((route) => storyOf(receiver.taken(), route))
  await t.expect.poll(stories, { timeout: 60_000 }).toEqual(JOURNALS.map(() => added(50)))
})

test.concurrent("a webhook with no secret, a bad secret, a bad URL or no database is refused in one line", async (t) => {
  const hook = ["--webhook", "http://app:hush@127.0.0.1:1/"]
  const database = ["--database", sqlite(t)]
  for (const [flags, env, sentence] of [
    [[...hook, ...database], {}, "--webhook needs FLOODMESH_WEBHOOK_SECRET"],
    [[...hook, ...database], { FLOODMESH_WEBHOOK_SECRET: "hush" }, "FLOODMESH_WEBHOOK_SECRET must be whsec_"],
    [database, { ...ENV, FLOODMESH_WEBHOOK: "app:hush@127.0.0.1" }, "FLOODMESH_WEBHOOK must be an http://"],
    [hook, ENV, "--webhook needs --database."]
  ]) {
    const { status, stderr } = await commandsOf(t).run(["relay", "--port", "0", ...flags], "", env)
    t.expect([status, stderr.trim().split("\n")]).toEqual([2, [t.expect.stringContaining(sentence)]])
    t.expect(stderr).not.toContain("hush")
  }
})
