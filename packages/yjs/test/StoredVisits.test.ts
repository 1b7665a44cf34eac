/** Snapshots of a document whose writers close the tab, and so never call `flush`. */
import { expect, it } from "vitest"
import { DocumentPart } from "../../core/dist/wire/DocumentPart.js"
import { eventually, withLogins } from "./Members.js"
import { startStoring } from "./Stored.js"

const isSnapshot = ({ body }) => DocumentPart.decode(body).kind === 2

/** Opens the document, stores 20 kB that replace the last visitor's, and is gone the moment that they are saved. */
const visit = async ({ member }, ofRoom = {}) => {
  const { provider, doc, text, room } = member(ofRoom)
  await provider.whenSynced()
  text.insert(0, "v")
  doc.getMap("map").set("scratch", "x".repeat(20_000))
  await new Promise((resolve) => provider.on("saveStatus", ({ state }) => state === "saved" && resolve(doc.destroy())))
  await room.close()
}

it("the database stays small though every writer leaves as soon as its edit is saved", async () => {
  const relay = await startStoring()
  for (let i = 0; i < 24; i++) await visit(relay)
  expect(relay.entries().reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(250_000)
  expect(await relay.stored()).toBe("v".repeat(24))
})

it("a reader or a spectator leaves an overdue snapshot to the next writer", async () => {
  const relay = await startStoring(withLogins)
  const writer = { login: '{"user":"ada"}' }
  for (let i = 0; i < 4; i++) await visit(relay, writer)
  const others = [
    { login: '{"user":"bob","publish":[]}' },
    { login: '{"user":"eve","spectate":true}', spectator: true }
  ]
  for (const { provider, room } of others.map((options) => relay.member(options))) {
    await provider.whenSynced()
    expect([relay.row().position, room.drops()]).toEqual([4, []])
  }
  await relay.member(writer).provider.whenSynced()
  expect(relay.row().covered).toBe(4)
})

it.each([
  ["before it told the relay of its snapshot", 1_000_000, 0],
  ["half-way through its snapshot, long ago", 10_000, 360_000]
])("the next writer takes over from one that left %s", async (_, maxEntryBytes, age) => {
  const relay = await startStoring({ maxEntryBytes })
  for (let i = 0; i < 4; i++) await visit(relay)
  const leaver = relay.member()
  relay.hooks.onUpdate = ([update]) => {
    const part = update?.entries.find(isSnapshot)
    if (part === undefined) return
    relay.hooks.onUpdate = () => {}
    part.time -= age
    leaver.doc.destroy()
  }
  await eventually(() => expect(relay.entries().filter(isSnapshot)).toHaveLength(1))
  await leaver.room.close()
  expect(relay.row().covered).toBe(0)
  await relay.member().provider.whenSynced()
  expect([relay.row().covered > 0, await relay.stored()]).toEqual([true, "vvvv"])
})
