import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { describe, expect, it } from "vitest"
import { z } from "zod"
import { enter, eventually, scoped, startRelay } from "./Rooms.js"

const withDatabase = async (options = {}) => startRelay({ database: await scoped(MemoryDatabase.make), ...options })
const values = (journal) => journal.entries.get().map(({ data }) => data)
const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => "no error",
    (error) => error instanceof Error && error.code
  )

/** Every value that a store has had, as `show` gives it. */
const history = (store, show) => {
  const shown = []
  store.subscribe((value) => shown.push(show(value)))
  return shown
}

describe("the list on screen", () => {
  const lines = (entries) => entries.map(({ data, state }) => `${data ?? ""} ${state}`).join()

  it("never shows again what was edited or removed while it was pending", async () => {
    const chat = enter((await withDatabase()).url).journal("chat")
    const calls = [chat.append("typo", { id: "a" }), chat.append("oops", { id: "b" })]
    calls.push(chat.edit("a", "fixed"), chat.remove("b"))
    await eventually(() => expect(values(chat)).toEqual(["fixed"]))
    const shown = history(chat.entries, lines)
    await Promise.all(calls)
    await eventually(() => expect(shown.at(-1)).toBe("fixed stored, removed"))
    expect(shown.filter((list) => /typo|oops/.test(list))).toEqual([])
  })

  it("keeps an entry of its own as the same object when the relay sends it back", async () => {
    const { url } = await withDatabase()
    const chat = enter(url).journal("chat")
    const shown = history(chat.entries, (entries) => entries[0])
    await eventually(() => expect(chat.status.get().state).toBe("current"))
    await chat.append("mine")
    await enter(url).journal("chat").append("theirs")
    await eventually(() => expect(values(chat)).toEqual(["mine", "theirs"]))
    expect(new Set(shown.filter((entry) => entry?.state === "stored")).size).toBe(1)
  })

  it("keeps an entry while an asynchronous schema checks an edit of it", async () => {
    const room = enter((await withDatabase()).url)
    const slow = z.string().refine(() => new Promise((resolve) => setTimeout(resolve, 20, true)))
    const [editor, watcher] = [room.journal("chat", slow), room.journal("chat", slow)]
    const { id } = await editor.append("one")
    await eventually(() => expect(lines(watcher.entries.get())).toBe("one stored"))
    const shown = history(watcher.entries, lines)
    await editor.edit(id, "one!")
    await eventually(() => expect(shown).toEqual(["one stored", "one! stored"]))
  })

  it("ends on the latest value for every listener, also if one of them writes", async () => {
    const chat = enter((await withDatabase()).url).journal("chat")
    let hasAnswered = false
    chat.entries.subscribe(({ length }) => {
      if (length === 0 || hasAnswered) return
      hasAnswered = true
      void chat.append("answer")
      chat.entries.subscribe(() => {})()
    })
    const lengths = history(chat.entries, ({ length }) => length)
    await chat.append("question")
    expect(lengths).toEqual(lengths.toSorted())
    expect(lengths.at(-1)).toBe(2)
  })
})

describe("a schema", () => {
  it("of Zod refuses a value that does not fit, and hides such an entry of another member", async () => {
    const { url } = await withDatabase()
    const room = enter(url)
    const chat = room.journal("chat", z.object({ text: z.string(), likes: z.number().default(0) }))
    await expect(chat.append({ text: 1 })).rejects.toMatchObject({
      code: "InvalidMessage",
      message: expect.stringContaining("text")
    })
    await enter(url).journal("chat").append("not a line")
    const data = { text: "hello", likes: 0 }
    expect(await chat.append({ text: "hello" })).toMatchObject({ data, position: 2, state: "stored", mine: true })
    await eventually(() => expect([values(chat), room.drops().length]).toEqual([[data], 1]))
  })

  it("that answers late does not change the order of calls", async () => {
    const { url } = await withDatabase()
    const slow = z.number().refine((n) => new Promise((resolve) => setTimeout(resolve, n, n !== 30)))
    const chat = enter(url).journal("chat", slow)
    const calls = [
      chat.append(80, { id: "a" }),
      chat.edit("a", 60),
      chat.append(40, { id: "b" }),
      chat.append(30),
      chat.edit("a", 1),
      chat.remove("b"),
      chat.append(0)
    ]
    const codes = await Promise.all(calls.map(codeOf))
    expect(codes).toEqual(calls.map((_, i) => (i === 3 ? "InvalidMessage" : "no error")))
    for (const journal of [chat, enter(url).journal("chat", slow)]) {
      await eventually(() => expect(values(journal)).toEqual([1, undefined, 0]))
    }
  })
})

it("each failure is an Error with a code, and affects no other call", async () => {
  const { url } = await withDatabase({ maxEntryBytes: 100 })
  const [ada, bob] = [enter(url).journal("chat"), enter(url).journal("chat")]
  const { id } = await ada.append("Ada's")
  const calls = [
    [bob.append("Bob's", { id }), "Conflict"],
    [bob.edit(id, "Bob's"), "Forbidden"],
    [ada.edit("no such id", 1), "NotFound"],
    [ada.append("x".repeat(200)), "LimitExceeded"],
    [ada.append(1n), "InvalidMessage"],
    [ada.append(undefined), "InvalidMessage"],
    [ada.append("fine"), "no error"]
  ] as const
  expect(await Promise.all(calls.map(([call]) => codeOf(call)))).toEqual(calls.map(([, code]) => code))
  expect(
    await codeOf(
      enter((await startRelay()).url)
        .journal("chat")
        .append(1)
    )
  ).toBe("NoDatabase")
})

describe("a read", () => {
  it("ends when its loop is left, and goes on from the last cursor", async () => {
    const chat = enter((await withDatabase()).url).journal("chat")
    await Promise.all([chat.append(1), chat.append(2)])
    const changes = chat.read()[Symbol.asyncIterator]()
    let after: string
    for await (const { cursor } of changes) {
      after = cursor
      break
    }
    expect(await changes.next()).toEqual({ done: true, value: undefined })
    const rest = chat.read({ after })[Symbol.asyncIterator]()
    expect((await rest.next()).value).toMatchObject({ _tag: "Added", entry: { data: 2 } })
  })

  it.each(["return", "journal.close", "room.close"])("that waits for news ends at %s", async (how) => {
    const room = enter((await withDatabase()).url)
    const chat = room.journal("chat")
    await chat.append(1)
    const changes = chat.read()[Symbol.asyncIterator]()
    await changes.next()
    const waiting = changes.next()
    await room.flush()
    await { return: changes.return, "journal.close": chat.close, "room.close": room.close }[how]()
    expect(await waiting).toEqual({ done: true, value: undefined })
  })
})

describe("room.close", () => {
  it.each(["at once", "once offline"])("%s fails pending calls, which the storage sends next time", async (when) => {
    const { url, line } = await withDatabase()
    const storage = new Map()
    const room = enter(`${Object.assign(await line(), { target: undefined }).url}/lobby`, { storage })
    const chat = room.journal("chat")
    const calls = [chat.append("a", { id: "a" }), chat.append("b", { id: "b" }), chat.edit("a", "a!"), chat.remove("b")]
    const codes = Promise.all([...calls, chat.loadOlder()].map(codeOf))
    if (when === "once offline") await eventually(() => expect(chat.status.get().state).toBe("offline"))
    await room.close()
    expect(await codes).toEqual(Array(5).fill("NodeStopped"))
    expect(await codeOf(chat.append("too late"))).toBe("NodeStopped")

    const next = enter(url, { storage }).journal("chat")
    await next.append("c")
    await eventually(() => expect(values(next)).toEqual(["a!", undefined, "c"]))
    await eventually(() => expect([...storage.keys()].filter((key) => key.includes("/draft/"))).toEqual([]))
  })

  it("leaves no timer or socket, and an append whose promise is ignored does not crash the process", async () => {
    const database = await scoped(MemoryDatabase.make)
    const { url } = await startRelay({ database })
    await scoped(database.setAvailable(false))
    const program = `
      import { join } from ${JSON.stringify(new URL("../dist/node/index.js", import.meta.url))}
      const room = join(${JSON.stringify(url)}, { storage: new Map() })
      const chat = room.journal("chat")
      chat.append("ignored")
      const reading = chat.read()[Symbol.asyncIterator]().next()
      await new Promise((resolve) => chat.status.subscribe(({ state }) => state === "offline" && resolve()))
      chat.append("ignored too")
      await room.close()
      await reading
      const timers = process.getActiveResourcesInfo().filter((kind) => kind === "Timeout")
      console.log(timers.length, "timers")`
    // The process ends by itself only if no socket is left.
    const run = promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], { timeout: 60_000 })
    expect(await run).toEqual({ stdout: "0 timers\n", stderr: "" })
  })
})
