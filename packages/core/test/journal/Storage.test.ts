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

it("a draft that cannot be read is reported and left alone", async () => {
  const { join, settle } = await chatRoom()
  const storage = new Map([["floodmesh/1/draft/default/chat/1", Uint8Array.of(255)]])
  const a = await join("a", { storage })
  a.append("fine")
  await settle()
  expect([a.lines(), a.eventsOf("Dropped").length, draftsIn(storage).length]).toEqual([["fine"], 1, 1])
})
