import { expect, it } from "vitest"
import * as Y from "yjs"
import { docWith, eventually, withLogins } from "./Members.js"
import { startStoring } from "./Stored.js"

const [WRITER, READER] = ['{"user":"ada"}', '{"user":"bob","publish":[]}']

/** Loads a cached copy as y-indexeddb does. */
const load = (doc: Y.Doc, cache: Uint8Array) => Y.transact(doc, () => Y.applyUpdate(doc, cache), "cache", false)

/** Stores each update as it is, with no provider that would add what Yjs derives from them. */
const store = async (room, updates: Array<Uint8Array>) => {
  const none = () => {}
  const raw = room.document("yjs:default", { update: () => true, restart: none, status: none, draft: none })
  raw.setConnected(true)
  for (const update of updates) await eventually(() => raw.append(update))
  raw.close()
}

it("a reader is `saved` though Yjs has deleted things in its copy to settle a conflict", async () => {
  const { member } = await startStoring(withLogins)
  const base = Y.encodeStateAsUpdate(docWith("text"))
  const rivals = [1, 2].map((value) => {
    const doc = new Y.Doc()
    Y.applyUpdate(doc, base)
    doc.getMap("map").set("key", value)
    doc.getText().format(0, 4, { bold: true })
    return Y.encodeStateAsUpdate(doc)
  })
  const first = member({ login: READER })
  await store(member({ login: WRITER }, { connect: false, name: "other" }).room, rivals)
  await eventually(() => expect(first.doc.store.clients.size).toBe(3))
  const cached = new Y.Doc()
  load(cached, Y.encodeStateAsUpdate(first.doc))
  for (const { provider, states } of [member({ login: READER }, {}, cached), member({ login: READER }), first]) {
    await provider.whenSynced()
    expect([provider.hasUnsyncedChanges, states]).toEqual([false, ["loading", "saved"]])
  }
})

it("a reader whose cache is ahead of the database is `saved`, also after an offline visit, until it edits", async () => {
  const { member, mobile } = await startStoring(withLogins)
  const [storage, cache] = [new Map(), Y.encodeStateAsUpdate(docWith("never stored"))]
  const offline = await mobile({ login: READER, storage }, { isPlugged: false })
  load(offline.doc, cache)
  await eventually(() => expect([...storage.keys()].join()).toContain("/document/"))
  await offline.room.close()
  const reader = member({ login: READER, storage })
  load(reader.doc, cache)
  await reader.provider.whenSynced()
  expect([reader.provider.hasUnsyncedChanges, reader.states]).toEqual([false, ["loading", "saved"]])
  // A program that imports content under the wrong login must still hear that it is not stored.
  await expect(reader.provider.flush()).rejects.toMatchObject({ code: "Forbidden" })
  reader.text.insert(0, "mine ")
  await reader.is("failed")
  await reader.room.close()
  await member({ login: READER, storage }).is("failed")
})

it("what a writer loaded while offline outlives a reload, and is stored", async () => {
  const { member, mobile, stored } = await startStoring()
  const storage = new Map()
  const offline = await mobile({ storage }, { isPlugged: false })
  load(offline.doc, Y.encodeStateAsUpdate(docWith("imported")))
  expect(offline.provider.hasUnsyncedChanges).toBe(true)
  offline.provider.destroy()
  await offline.room.close()
  await member({ storage }).is("saved")
  expect(await stored()).toBe("imported")
})
