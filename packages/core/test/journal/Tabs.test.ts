/** Drafts that a client finds in a shared storage only after it has made later writes of its own. */
import { expect, it } from "vitest"
import { chatRoom, openOn } from "./Chat.js"

/** The tab `open` has stored the entry `x`. Then another tab, which is offline, does `work` and is closed. */
const afterAnotherTab = async (work, { isOnline }) => {
  const room = await chatRoom()
  const storage = new Map()
  const open = await room.join("a", { storage })
  open.append("v0", { id: "x" })
  await room.settle()
  if (!isOnline) await room.cut("aR")
  const closed = await room.member("closed", { storage })
  work(await openOn(closed))
  await room.time.run(500)
  await closed.stop()
  await room.time.run(500)
  return { ...room, open, storage }
}

const oldWrites = (chat) => [chat.edit("x", "old"), chat.append("first")]

it("go ahead of later writes that are still waiting", async () => {
  const { open, link, time } = await afterAnotherTab(oldWrites, { isOnline: false })
  open.edit("x", "new")
  open.append("second")
  await time.run(100)
  await link("aR")
  await time.run(12_000)
  expect(open.lines()).toEqual(["new", "first", "second"])
})

it("stay behind earlier writes that are still waiting", async () => {
  const room = await chatRoom()
  const storage = new Map()
  const open = await openOn(await room.member("a", { storage }))
  open.append("v0", { id: "x" })
  open.edit("x", "old")
  await room.settle()
  const other = await room.member("closed", { storage })
  const chat = await openOn(other)
  chat.edit("x", "new")
  chat.append("second")
  await room.settle()
  await other.stop()
  await room.link("aR")
  await room.settle()
  expect(open.lines()).toEqual(["new", "second"])
})

it("do not undo a later edit that is already stored", async () => {
  const { open, time, storage } = await afterAnotherTab(oldWrites, { isOnline: true })
  const edit = open.edit("x", "new")
  await time.run(12_000)
  expect([edit.value.data, open.lines()]).toEqual(["new", ["new", "first"]])
  expect([...storage.keys()].filter((key) => key.includes("/draft/"))).toEqual([])
})

it("do replace an earlier edit that is already stored", async () => {
  const { open, time, member, storage } = await afterAnotherTab(() => {}, { isOnline: true })
  open.edit("x", "old")
  await time.run(500)
  const closed = await member("later", { storage })
  ;(await openOn(closed)).edit("x", "new")
  await time.run(500)
  await closed.stop()
  await time.run(12_000)
  expect(open.lines()).toEqual(["new"])
})
