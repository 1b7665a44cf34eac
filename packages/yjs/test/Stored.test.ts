import { generateSecret } from "@floodmesh/client"
import { Effect } from "effect"
import { expect, it, vi } from "vitest"
import { docWith, edit, enter, eventually, startRelay, withLogins } from "./Members.js"
import { open, startStoring } from "./Stored.js"

const drafts = (storage) => [...storage.keys()].filter((key) => key.includes("/document/"))

it("a program loads a document, changes it and leaves, and the next one has it before synced", async () => {
  const { member } = await startStoring()
  for (const before of ["", "1", "11"]) {
    const { provider, text, room, states } = member()
    await provider.whenSynced()
    expect(text.toString()).toBe(before)
    text.insert(0, "1")
    expect(provider.hasUnsyncedChanges).toBe(true)
    await provider.flush()
    expect([provider.hasUnsyncedChanges, states]).toEqual([false, ["loading", "saved", "saving", "saved"]])
    await room.close()
  }
})

it("a private document's text is neither in the database nor in the storage", async () => {
  const { memory, hooks, mobile, stored } = await startStoring()
  const [secret, storage, written] = [generateSecret(), new Map(), []]
  hooks.onUpdate = (updates) => written.push(...updates.flatMap(({ entries }) => entries.map(({ body }) => body)))
  await Effect.runPromise(memory.setAvailable(false))
  const a = await mobile({ secret, storage })
  a.text.insert(0, "a plain secret")
  await eventually(() => expect(drafts(storage)).toHaveLength(1))
  written.push(...storage.values())
  await Effect.runPromise(memory.setAvailable(true))
  await a.provider.flush()
  expect([written.length > 1, Buffer.concat(written).includes("plain secret")]).toEqual([true, false])
  expect(await stored({ secret })).toBe("a plain secret")
})

it("with no database it says so, and never claims that anything is saved", async () => {
  const error = vi.spyOn(console, "error").mockImplementation(() => {})
  const { url } = await startRelay()
  const [a, b] = [open(enter(url)), open(enter(url))]
  await expect(a.provider.whenSynced()).rejects.toMatchObject({ code: "NoDatabase" })
  a.text.insert(0, "live")
  await expect(a.provider.flush()).rejects.toMatchObject({ code: "NoDatabase", message: /--database/ })
  await eventually(() => expect(b.text.toString()).toBe("live"))
  expect([a.provider.synced, a.provider.hasUnsyncedChanges, a.states]).toEqual([false, true, ["loading", "failed"]])
  expect(error).toHaveBeenCalledWith(expect.stringContaining("--database"))
  error.mockRestore()
})

it("edits made offline outlive two reloads, and leave the storage once they are saved", async () => {
  const { mobile, stored } = await startStoring()
  const storage = new Map()
  const first = await mobile({ storage })
  first.text.insert(0, "online")
  await first.provider.flush()
  first.unplug()
  await first.is("offline")
  for (let i = 0; i < 1100; i++) await first.text.insert(first.text.length, ".")
  await first.room.close()
  expect(drafts(storage).length).toBeLessThan(200)
  const second = await mobile({ storage }, { isPlugged: false })
  await eventually(() => expect(second.provider.hasUnsyncedChanges).toBe(true))
  await second.room.close()
  const third = await mobile({ storage })
  await third.is("saved")
  expect([third.text.length, (await stored()).length]).toEqual([1106, 1106])
  await eventually(() => expect(drafts(storage)).toEqual([]))
})

it("an edit made just before the room is closed reaches the storage", async () => {
  const { mobile, member } = await startStoring()
  const storage = new Map()
  const first = await mobile({ storage }, { isPlugged: false })
  first.text.insert(0, "last words")
  first.provider.destroy()
  await first.room.close()
  const second = member({ storage })
  await second.is("saved")
  expect(second.text.toString()).toBe("last words")
})

it("one user's unsaved edits are not sent under another's login", async () => {
  const { mobile, member, stored } = await startStoring(withLogins)
  const [storage, ada, bob] = [new Map(), '{"user":"ada"}', '{"user":"bob"}']
  const first = await mobile({ storage, login: ada })
  await first.provider.whenSynced()
  first.unplug()
  first.text.insert(0, "by Ada")
  await first.room.close()
  const second = member({ storage, login: bob })
  await second.is("saved")
  expect([second.text.toString(), drafts(storage).length]).toEqual(["", 1])
  await member({ storage, login: ada }).is("saved")
  expect(await stored({ login: bob })).toBe("by Ada")
})

it("typing does not wait for a database that is down, and is saved when it is back", async () => {
  const { member, memory, stored } = await startStoring()
  const [a, b] = [member(), member()]
  await Promise.all([a.provider.whenSynced(), b.provider.whenSynced()])
  await Effect.runPromise(memory.setAvailable(false))
  a.text.insert(0, "live")
  const flushed = a.provider.flush()
  await eventually(() => expect([b.text.toString(), a.provider.saveStatus.state]).toEqual(["live", "offline"]))
  expect([a.provider.synced, a.provider.hasUnsyncedChanges]).toEqual([true, true])
  await Effect.runPromise(memory.setAvailable(true))
  await flushed
  expect(await stored()).toBe("live")
})

it("a flush stores what the edit depends on, though its author stores nothing", async () => {
  const { url, member, stored } = await startStoring()
  const [plain, a] = [edit(enter(url)), member()]
  await a.provider.whenSynced()
  plain.text.insert(0, "ac")
  await eventually(() => expect(a.text.toString()).toBe("ac"))
  a.text.insert(1, "b")
  await a.provider.flush()
  expect(await stored()).toBe("abc")
})

it("of eight members that open a new document at once, one fills it", async () => {
  const { member, stored } = await startStoring()
  const all = Array.from({ length: 8 }, (_, i) => member({}, { template: (doc) => doc.getText().insert(0, `t${i}`) }))
  const seen = await Promise.all(all.map(({ provider, text }) => provider.whenSynced().then(() => text.toString())))
  expect([...new Set(seen)]).toEqual([expect.stringMatching(/^t\d$/)])
  all[0].text.delete(0, 2)
  await all[0].provider.flush()
  const late = member({}, { template: (doc) => doc.getText().insert(0, "again") })
  await late.provider.whenSynced()
  expect([late.text.toString(), await stored()]).toEqual(["", ""])
})

it("a template that throws, or is too large, fails the load and stores nothing", async () => {
  const { member, entries } = await startStoring({ maxEntryBytes: 1000 })
  const large = member({}, { template: (doc) => doc.getText().insert(0, "x".repeat(2000)) })
  await expect(large.provider.whenSynced()).rejects.toMatchObject({ code: "LimitExceeded" })
  await expect(member({}, { template: () => JSON.parse("{") }).provider.whenSynced()).rejects.toThrow(SyntaxError)
  expect(entries()).toEqual([])
})

it("a reader gets the document, and its own edits are refused and count as unsynced", async () => {
  const { member, stored } = await startStoring(withLogins)
  const login = '{"user":"ada","publish":["yjs:default"]}'
  await member({ login }, {}, docWith("text")).provider.flush()
  const reader = member({ login: '{"user":"bob","publish":[]}' })
  await reader.provider.whenSynced()
  expect([reader.text.toString(), reader.provider.canEdit, reader.states.at(-1)]).toEqual(["text", false, "saved"])
  reader.text.insert(0, "no ")
  await expect(reader.provider.flush()).rejects.toMatchObject({ code: "Forbidden" })
  expect([reader.provider.hasUnsyncedChanges, reader.states.at(-1)]).toEqual([true, "failed"])
  expect(await stored({ login })).toBe("text")
})

it("the relay itself refuses a reader's write", async () => {
  const { url, entries } = await startStoring(withLogins)
  const none = () => {}
  const handlers = { update: () => true, restart: none, status: none, snapshot: none, draft: none }
  const room = enter(url, { login: '{"user":"bob","publish":["yjs:other"]}' })
  const document = room.document("yjs:default", handlers)
  document.setConnected(true)
  await room.ready
  await eventually(() => expect(document.append(new Uint8Array(2))).rejects.toMatchObject({ code: "Forbidden" }))
  expect(entries()).toEqual([])
})

it("a full room refuses the edit clearly, and keeps what it has", async () => {
  const { member, stored } = await startStoring({ maxRoomJournalBytes: 5000 })
  const a = member({}, {}, docWith("kept"))
  await a.provider.flush()
  a.text.insert(0, "x".repeat(6000))
  await expect(a.provider.flush()).rejects.toMatchObject({ code: "LimitExceeded" })
  expect([a.provider.saveStatus, await stored()]).toEqual([
    { state: "failed", reason: expect.stringContaining("maxRoomJournalBytes") },
    "kept"
  ])
})

it("a document does not expire, and a journal of the same name does not show it", async () => {
  const { member, stored } = await startStoring({ keep: "100 millis" })
  const a = member({}, {}, docWith("lasting"))
  await a.provider.flush()
  const journal = a.room.journal("yjs:default")
  expect((await journal.append("brief")).position).toBe(1)
  await eventually(() => expect(journal.entries.get()).toEqual([]))
  expect(await stored()).toBe("lasting")
})

it("a disconnected provider saves nothing until it connects, and a closed room ends the wait", async () => {
  const { member, stored } = await startStoring()
  const a = member({}, { connect: false })
  a.text.insert(0, "later")
  await a.room.ready
  expect([a.provider.saveStatus.state, await stored()]).toEqual(["offline", ""])
  a.provider.connect()
  await a.provider.flush()
  expect(await stored()).toBe("later")
  a.provider.disconnect()
  a.text.insert(0, "never ")
  const ended = [a.provider.flush(), a.provider.whenSynced()].map((wait) => wait.catch(({ code }) => code))
  await a.room.close()
  expect(await Promise.all(ended)).toEqual(["NodeStopped", "NodeStopped"])
})

it("an erased document opens as a new one, unless a writer still has it open", async () => {
  const { member, stored, relay, row } = await startStoring()
  const first = member()
  first.text.insert(0, "old")
  await first.provider.flush()
  await first.room.close()
  await Effect.runPromise(relay.eraseRoom("lobby"))
  expect(await stored()).toBe("")
  const second = member()
  second.text.insert(0, "new")
  await second.provider.flush()
  expect([await stored(), row().position]).toEqual(["new", 1])
  await Effect.runPromise(relay.eraseRoom("lobby"))
  await eventually(() => expect(row().position).toBe(1))
  expect(await stored()).toBe("new")
})
