/** Pending entries and the author's key outlive a reload through `storage`, however many tabs share it. */
import { describe, expect, it } from "vitest"
import { generateSecret, relayRoomName } from "../../src/index.js"
import { authorize } from "../login/Logins.js"
import { chatRoom, openOn } from "./Chat.js"

const draftsIn = (storage) => [...storage.keys()].filter((key) => key.startsWith("floodmesh/1/draft/"))
const holds = (storage, text) =>
  [...storage].some(([key, value]) => key.includes(text) || Buffer.from(value).includes(text))

/** A run of an app that never reaches a relay, does something with its journal, and is closed. */
const offlineRun = async ({ member, settle }, options, work) => {
  const run = await member("offline", options)
  const result = work(await openOn(run))
  await settle()
  await run.stop()
  await settle()
  return result
}

describe("what was pending at a reload", () => {
  it("is shown again, and is stored once and in order by two tabs", async () => {
    const room = await chatRoom()
    const storage = new Map()
    const calls = await offlineRun(room, { storage }, (chat) => [
      chat.append("one", { id: "1" }),
      chat.append("two", { id: "2" }),
      chat.append("three"),
      chat.edit("1", "one!"),
      chat.remove("2")
    ])
    expect(calls.map(({ error }) => error.code)).toEqual(Array(5).fill("NodeStopped"))
    const tabs = [await openOn(await room.member("a", { storage })), await openOn(await room.member("b", { storage }))]
    await room.settle()
    expect(tabs.map((tab) => tab.lines())).toEqual(Array(2).fill(["one!(pending)", "three(pending)"]))
    for (const pair of ["aR", "bR"]) await room.link(pair)
    await room.settle()
    expect(tabs.map((tab) => tab.lines())).toEqual(Array(2).fill(["one!", "(removed)", "three"]))
    expect(tabs.flatMap((tab) => tab.entries().map(({ mine }) => mine))).toEqual(Array(6).fill(true))
    expect([draftsIn(storage), tabs.flatMap((tab) => tab.entries().filter(({ error }) => error))]).toEqual([[], []])
  })

  it("is encrypted in a private room, in the storage and in the database", async () => {
    for (const secret of [undefined, generateSecret()]) {
      const { database, startRelay, member, link, settle, act, ...room } = await chatRoom()
      const storage = new Map()
      await offlineRun({ member, settle }, { storage, secret }, (chat) => chat.append("a confidence"))
      expect([draftsIn(storage).length, holds(storage, "confidence")]).toEqual([1, secret === undefined])
      const name = secret ? await act(relayRoomName("default", secret)) : "default"
      await startRelay("S", {}, name)
      const chat = await openOn(await member("a", { storage, secret }))
      await link("aS")
      await room.time.run(1000)
      const { rows } = await act(database.page({ room: name, name: "chat" }, { after: 0, limit: 9, maxBytes: 999 }))
      expect([chat.lines(), rows.length]).toEqual([["a confidence"], 1])
      expect(Buffer.from(rows[0].entry.body).includes("confidence")).toBe(secret === undefined)
    }
  })

  it("is never sent under another user's login", async () => {
    const { join, settle, cut, login } = await chatRoom({ authorize })
    const storage = new Map()
    const first = await join("a", { storage, login: login("ann") })
    await settle()
    await cut("aR")
    first.append("from ann")
    await settle()
    await first.stop()
    const bob = await join("b", { storage, login: login("bob") })
    await settle()
    expect(bob.lines()).toEqual([])
    await join("c", { storage, login: login("ann") })
    await settle()
    expect(bob.entries()).toMatchObject([{ data: "from ann", user: "ann", mine: false }])
  })

  it("stays listed if it is refused, also after the next reload, until it is removed", async () => {
    const room = await chatRoom({ validate: { chat: () => false } })
    const storage = new Map()
    await offlineRun(room, { storage }, (chat) => chat.append("rude", { id: "x" }))
    for (const name of "ab") {
      const run = await room.join(name, { storage })
      await room.settle()
      expect(run.entries()).toMatchObject([{ state: "failed", data: "rude", error: { code: "InvalidMessage" } }])
      if (name === "b") run.remove("x")
      await room.settle()
      await run.stop()
    }
    expect(draftsIn(storage)).toEqual([])
  })

  it("outlasts a relay that was started without its database", async () => {
    const room = await chatRoom({ database: undefined })
    const storage = new Map()
    await offlineRun(room, { storage }, (chat) => chat.append("patient"))
    const a = await room.join("a", { storage })
    await room.settle()
    const refused = a.append("refused")
    await room.settle()
    expect([refused.error.code, a.lines()]).toEqual(["NoDatabase", ["patient(pending)", "refused(failed)"]])
    await room.relay.stop()
    await room.startRelay("R", { database: room.database })
    await room.settle()
    expect(a.lines()).toEqual(["patient", "refused(failed)"])
  })

  it("is sent by a tab that was open all along", async () => {
    const room = await chatRoom()
    const storage = new Map()
    const open = await room.join("a", { storage })
    await room.settle()
    await offlineRun(room, { storage }, (chat) => chat.append("left behind"))
    await room.time.run(10_000)
    expect(open.entries()).toMatchObject([{ data: "left behind", state: "stored", mine: true }])
  })

  it("is not sent by a tab that took it over, once the user has removed it in another", async () => {
    let isAllowed = false
    const room = await chatRoom({ validate: { chat: () => isAllowed } })
    const storage = new Map()
    await offlineRun(room, { storage }, (chat) => chat.append("regretted", { id: "x" }))
    const late = await openOn(await room.member("late", { storage }))
    const early = await room.join("early", { storage })
    await room.settle()
    expect([early.lines(), late.lines()]).toEqual([["regretted(failed)"], ["regretted(pending)"]])
    early.remove("x")
    await room.settle()
    isAllowed = true
    await room.link(["late", "R"])
    late.append("next")
    await room.time.run(11_000)
    expect([early.lines(), late.lines(), draftsIn(storage)]).toEqual([["next"], ["next"], []])
  })

  it("stays listed in a tab that connects after another has stored it", async () => {
    const room = await chatRoom()
    const storage = new Map()
    await offlineRun(room, { storage }, (chat) => chat.append("one"))
    const late = await openOn(await room.member("late", { storage }))
    await room.join("early", { storage })
    await room.settle()
    await room.link(["late", "R"], { delay: 50 })
    const shown = new Set()
    await room.time.until(() => shown.add(late.lines().join()).has("one"), 2000)
    expect([...shown]).toEqual(["one(pending)", "one"])
  })

  it.each([
    [1, ["(removed)", "second"]],
    [6, ["(removed)", "second"]],
    [Number.POSITIVE_INFINITY, ["second"]]
  ])("keeps its order when the storage fails %d times to give the first write", async (times, stored) => {
    const room = await chatRoom()
    const storage = new Map()
    await offlineRun(room, { storage }, (chat) => [
      chat.append("regretted", { id: "x" }),
      chat.remove("x"),
      chat.append("second")
    ])
    const [first] = draftsIn(storage).sort()
    let failures = 0
    storage.get = (key) =>
      key === first && failures++ < times ? JSON.parse("broken") : Map.prototype.get.call(storage, key)
    const a = await room.join("a", { storage })
    await room.time.run(25_000)
    expect(a.lines()).toEqual(stored)
  })

  it.each([
    ["for 2 s goes first, under the same key", "keys", 2000, ["v3", "first", "second"]],
    ["for 8 s cannot undo a newer edit", "get", 8000, ["v3", "second", "first"]]
  ])("and what the storage withholds %s", async (_, method, millis, stored) => {
    const room = await chatRoom()
    const storage = new Map()
    const earlier = await room.join("earlier", { storage })
    earlier.append("v1", { id: "x" })
    await room.settle()
    await earlier.stop()
    await offlineRun(room, { storage }, (chat) => [chat.edit("x", "v2"), chat.append("first")])
    storage[method] = (key) => (key?.includes("/key/") ? Map.prototype.get.call(storage, key) : JSON.parse("broken"))
    const a = await room.join("a", { storage })
    a.edit("x", "v3")
    a.append("second")
    await room.time.run(millis)
    delete storage[method]
    await room.time.run(12_000)
    expect([a.lines(), draftsIn(storage)]).toEqual([stored, []])
  })

  it("was saved after all, if the storage failed only for a while", async () => {
    const room = await chatRoom()
    const storage = new Map()
    storage.set = () => JSON.parse("full")
    const run = await room.member("offline", { storage })
    ;(await openOn(run)).append("saved late")
    await room.settle()
    delete storage.set
    await room.time.run(10_000)
    await run.stop()
    const a = await room.join("a", { storage })
    await room.settle()
    expect(a.lines()).toEqual(["saved late"])
  })

  it("is read from version 1 of the format", async () => {
    const { join, settle } = await chatRoom()
    const draft = Buffer.from("0a046368617410011a01782a07226669727374223005", "hex")
    const a = await join("a", {
      storage: new Map([["floodmesh/1/draft/default/chat/0000000000000005-00000000", draft]])
    })
    await settle()
    expect(a.entries()).toMatchObject([{ id: "x", data: "first", state: "stored" }])
  })
})

describe("the author's key", () => {
  it("lets a later run edit, and both of two tabs that each made one", async () => {
    const { join, settle } = await chatRoom()
    // Neither tab sees what the other writes until both have made a key.
    const [left, right] = [new Map(), new Map()]
    const [a, b] = [await join("a", { storage: left }), await join("b", { storage: right })]
    a.append("a", { id: "a" })
    b.append("b", { id: "b" })
    await settle()
    const [later, stranger] = [await join("c", { storage: new Map([...left, ...right]) }), await join("d")]
    for (const id of "ab") later.edit(id, `${id}!`)
    await settle()
    expect([later.lines(), later.entries().map(({ mine }) => mine)]).toEqual([
      ["a!", "b!"],
      [true, true]
    ])
    expect(stranger.entries().map(({ mine }) => mine)).toEqual([false, false])
  })

  it.each([
    ["rooms of a page", (storage) => storage, 1],
    // Each tab has an object of its own for the same database.
    ["tabs", (storage) => ({ ...storage }), 9]
  ])("lets a later run edit what nine %s wrote at the same moment", async (_, handle, keys) => {
    const { join, settle } = await chatRoom()
    const values = new Map()
    // Like IndexedDB, it carries out all calls in the order in which they were made.
    const inTurn =
      (method) =>
      async (...args) => {
        for (let i = 0; i < 20; i++) await undefined
        return method === "keys" ? [...values.keys()] : values[method](...args)
      }
    const storage = Object.fromEntries(["get", "set", "delete", "keys"].map((method) => [method, inTurn(method)]))
    const ids = [..."abcdefghi"]
    const writers = []
    for (const id of ids) writers.push(await join(id, { storage: handle(storage) }))
    await settle()
    for (const [i, writer] of writers.entries()) writer.append("first", { id: ids[i] })
    await settle()
    const later = await join("z", { storage })
    for (const id of ids) later.edit(id, "edited")
    await settle()
    const saved = [...values.keys()].filter((key) => key.includes("/key/"))
    expect([later.lines(), saved.length]).toEqual([Array(9).fill("edited"), keys])
  })
})

it.each([
  ["throws", () => JSON.parse("full")],
  ["rejects", () => Promise.reject(new Error("full"))],
  ["hangs", () => new Promise(() => {})]
])("a storage that %s is reported, and entries are stored all the same", async (_, fail) => {
  const { join, time } = await chatRoom()
  const a = await join("a", { storage: { get: fail, set: fail, delete: fail, keys: fail } })
  for (const text of "xy") a.append(text)
  await time.run(7000)
  expect(a.lines()).toEqual(["x", "y"])
  expect(a.eventsOf("Dropped")).toMatchObject([{ detail: expect.stringContaining("the storage failed") }])
})

it("an append that loses to another author's id leaves nothing behind", async () => {
  const { join, settle } = await chatRoom()
  const storage = new Map()
  const [a, b] = [await join("a"), await join("b", { storage })]
  a.append("first", { id: "x" })
  await settle()
  const second = b.append("second", { id: "x" })
  await settle()
  expect([second.error.code, b.lines(), draftsIn(storage)]).toEqual(["Conflict", ["first"], []])
})

it("failed appends make room for new writes, oldest first, and each is reported", async () => {
  const { join, settle } = await chatRoom()
  const a = await join("a")
  const tooLarge = "x".repeat(16 * 2 ** 20 - 2)
  for (const id of "1234") a.append(tooLarge, { id })
  await settle()
  a.append("small", { id: "5" })
  await settle()
  expect(a.entries().map(({ id, state }) => `${id} ${state}`)).toEqual(["5 stored", "2 failed", "3 failed", "4 failed"])
  expect(a.eventsOf("Dropped")).toMatchObject([{ reason: "refused", id: "1", topic: "chat" }])
})

it.each([
  ["has bad bytes", Uint8Array.of(255)],
  ["is not a Uint8Array", new ArrayBuffer(8)]
])("a draft that %s is reported and left alone", async (_, value) => {
  const { join, settle } = await chatRoom()
  const storage = new Map([["floodmesh/1/draft/default/chat/1", value]])
  const a = await join("a", { storage })
  a.append("fine")
  await settle()
  expect([a.lines(), a.eventsOf("Dropped").length, draftsIn(storage).length]).toEqual([["fine"], 1, 1])
})
