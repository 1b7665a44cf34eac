import { generateSecret } from "@floodmesh/client"
import { expect, it, onTestFinished, vi } from "vitest"
import * as Y from "yjs"
import { eventually, startRelay } from "./Members.js"
import { startStoring } from "./Stored.js"

const drafts = (storage) => [...storage.keys()].filter((key) => key.includes("/document/"))

it("a flush resolves though over a thousand more edits come during every write", async () => {
  const { member, hooks, stored } = await startStoring()
  const { provider, text } = member()
  await provider.whenSynced()
  hooks.onUpdate = () => {
    for (let i = 0; i < 1001; i++) text.insert(text.length, ".")
  }
  text.insert(0, "x")
  await provider.flush()
  hooks.onUpdate = () => {}
  await provider.flush()
  expect(await stored()).toBe(text.toString())
})

it("an edit that is too large for the storage does not take the earlier offline edits with it", async () => {
  const { mobile, member } = await startStoring()
  const storage = new Map()
  const first = await mobile({ storage }, { isPlugged: false })
  first.text.insert(0, "kept")
  await eventually(() => expect(drafts(storage)).toHaveLength(1))
  const set = vi.spyOn(storage, "set").mockImplementation(() => {
    throw new Error("The quota has been exceeded.")
  })
  first.doc.getMap("files").set("image", new Uint8Array(2 ** 21))
  await eventually(() => expect(set).toHaveBeenCalled())
  await first.room.close()
  set.mockRestore()
  const second = member({ storage })
  await second.is("saved")
  expect(second.text.toString()).toBe("kept")
  await eventually(() => expect(drafts(storage)).toEqual([]))
})

it("edits that are queued behind a slow write go to the storage when the page closes", async () => {
  const { mobile, member } = await startStoring()
  const page = new EventTarget()
  vi.stubGlobal("document", Object.assign(new EventTarget(), { defaultView: page }))
  onTestFinished(() => void vi.unstubAllGlobals())
  const [secret, disk] = [generateSecret(), new Map()]
  let finish = () => {}
  const finished = new Promise<void>((resolve) => {
    finish = resolve
  })
  const storage = {
    get: (key) => disk.get(key),
    set: (key, value) => disk.set(key, value) && finished,
    delete: (key) => disk.delete(key),
    keys: () => disk.keys()
  }
  const first = await mobile({ secret, storage }, { isPlugged: false })
  await first.is("offline")
  for (const key of "abc") await first.text.insert(first.text.length, key)
  await eventually(() => expect(disk.size).toBe(1))
  page.dispatchEvent(new Event("pagehide"))
  // A closing page runs its microtasks, and nothing after them.
  const left = await new Promise((resolve) => setImmediate(() => resolve(new Map(disk))))
  finish()
  const second = member({ secret, storage: left })
  await second.is("saved")
  expect(second.text.toString()).toBe("abc")
})

it("edits made after the login was refused outlive a crash", async () => {
  let isAdmitted = true
  const { mobile, member } = await startStoring({ authorize: () => isAdmitted && { user: "ada" } })
  const storage = new Map()
  const first = await mobile({ storage, login: "ada" })
  await first.provider.whenSynced()
  isAdmitted = false
  first.line.cut()
  await first.is("failed")
  first.text.insert(0, "typed on")
  await eventually(() => expect(drafts(storage)).toHaveLength(1))
  isAdmitted = true
  const second = member({ storage: new Map(storage), login: "ada" })
  await second.is("saved")
  expect(second.text.toString()).toBe("typed on")
})

it("edits after the room was closed do not take the drafts out of the storage", async () => {
  const { mobile, member } = await startStoring()
  const storage = new Map()
  const first = await mobile({ storage }, { isPlugged: false })
  first.text.insert(0, "kept")
  await eventually(() => expect(drafts(storage)).toHaveLength(1))
  await first.room.close()
  first.doc.getMap("files").set("image", new Uint8Array(2 ** 21))
  first.provider.destroy()
  const second = member({ storage })
  await second.is("saved")
  expect(second.text.toString()).toBe("kept")
})

it("edits are saved after a relay has run without its database, and again in a database that replaces it", async () => {
  const error = vi.spyOn(console, "error").mockImplementation(() => {})
  onTestFinished(() => error.mockRestore())
  const [first, bare, second] = [await startStoring(), await startRelay(), await startStoring()]
  const { line, provider, text, is } = await first.mobile()
  const moveTo = ({ relay }) => {
    line.target = relay.port
    line.cut()
  }
  text.insert(0, "a")
  await provider.flush()
  moveTo(bare)
  text.insert(1, "b")
  await is("failed")
  moveTo(first)
  await is("saved")
  expect(await first.stored()).toBe("ab")
  moveTo(second)
  await eventually(() => expect(second.row().position).toBe(1))
  expect(await second.stored()).toBe("ab")
})

it("XML whose deletion is undone after another member's snapshot is stored again", async () => {
  const { member, row } = await startStoring()
  const [a, b] = [member({}, {}, new Y.Doc({ gc: false })), member()]
  const body = a.doc.getXmlFragment("body")
  const undoing = new Y.UndoManager(body, { captureTimeout: 0 })
  const paragraph = new Y.XmlElement("p")
  paragraph.insert(0, [new Y.XmlText("hello")])
  body.insert(0, [paragraph])
  body.delete(0, 1)
  await a.provider.flush()
  for (let i = 0; i < 100 && row().expiredPosition === 0; i++) {
    b.doc.getMap("scratch").set("filler", "x".repeat(50_000))
    await b.provider.flush()
  }
  undoing.undo()
  await a.provider.flush()
  await Promise.all([a.room.close(), b.room.close()])
  const { provider, doc } = member()
  await provider.whenSynced()
  expect([row().expiredPosition > 0, doc.getXmlFragment("body").toString()]).toEqual([true, "<p>hello</p>"])
})
