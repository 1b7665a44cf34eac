import { expect, it, onTestFinished, vi } from "vitest"
import { agree, docWith, edit, enter, eventually, startRelay, synced } from "./Members.js"
import { startStoring } from "./Stored.js"

const names = ({ provider }) => [...provider.awareness.getStates().values()].flatMap(({ name }) => name ?? [])

it("a spectator sees the editors' awareness and edits, and the editors see nothing of it", async () => {
  const { member, row } = await startStoring()
  const ada = member({}, {}, docWith("stored"))
  ada.provider.awareness.setLocalState({ name: "Ada" })
  await ada.provider.flush()
  const fan = member({ spectator: true })
  fan.provider.awareness.setLocalState({ name: "Fan" })
  await fan.provider.whenSynced()
  expect([fan.text.toString(), fan.provider.canEdit, fan.provider.saveStatus.state]).toEqual(["stored", false, "saved"])
  await eventually(() => expect(names(fan)).toEqual(["Fan", "Ada"]))
  ada.provider.awareness.setLocalState({ name: "Ada L." })
  // This is too large for a broadcast, so it comes through the database.
  ada.text.insert(0, "x".repeat(70_000))
  await eventually(() => expect([names(fan), fan.text.length]).toEqual([["Fan", "Ada L."], 70_006]))
  expect([names(ada), row().position]).toEqual([["Ada L."], 2])
  await ada.room.close()
  await eventually(() => expect(names(fan)).toEqual(["Fan"]))
  expect([...ada.room.drops(), ...fan.room.drops()]).toEqual([])
})

it("without `stored`, a spectator gets only live edits, asks nobody for more, and is warned once", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const { url } = await startRelay()
  const [ada, early] = [edit(enter(url)), edit(enter(url, { spectator: true }))]
  await synced(ada, early)
  ada.text.insert(0, "live")
  await agree("live", early)
  const late = edit(enter(url, { spectator: true }))
  ada.awareness.setLocalState({ name: "Ada" })
  await eventually(() => expect([early.names(), late.names()]).toEqual([["Ada"], ["Ada"]]))
  await synced(late)
  early.text.insert(0, "no")
  await expect(early.provider.flush()).rejects.toMatchObject({ code: "Forbidden" })
  expect(late.text.toString()).toBe("")
  expect([early, late].flatMap(({ asked, questioned, published }) => [...asked, ...questioned, ...published])).toEqual(
    []
  )
  expect(warn.mock.calls).toEqual([early, late].map(() => [expect.stringContaining("stored: true")]))
})
