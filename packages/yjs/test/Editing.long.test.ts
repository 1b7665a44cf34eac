import { generateSecret } from "@floodmesh/client"
import { MemoryNetwork } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import * as Y from "yjs"
import { FloodmeshProvider } from "../src/index.js"
import { editThroughFaults } from "./Faults.js"
import { agree, docWith, edit, enter, enterMemory, eventually, scoped, startRelay, synced } from "./Members.js"

it.each([undefined, generateSecret()])("documents share a room, apart from each other and the app", async (secret) => {
  const { url } = await startRelay()
  const [ada, bob] = [enter(url, { secret }), enter(url, { secret })]
  const [a, notes] = [edit(ada, docWith("one")), edit(ada, docWith("notes"), { name: "notes" })]
  const [b, bobsNotes] = [edit(bob), edit(bob, undefined, { name: "notes" })]
  await Promise.all([agree("one", b), agree("notes", bobsNotes), synced(a, b, notes, bobsNotes)])
  for (const letter of " two") b.text.insert(b.text.length, letter)
  await agree("one two", a)
  expect(b.published).toHaveLength(1)
  await ada.publish("chat")
  await eventually(() => expect(bob.heard).toEqual(["chat"]))
  expect([notes.text.toString(), ada.heard, ada.direct, bob.direct]).toEqual(["notes", ["chat"], [], []])
  // Ada has broadcast the document that she brought, and has not echoed Bob's edit.
  expect(a.published).toHaveLength(1)
})

it("it tells of its status, has the document when it says sync, and merges what was edited offline", async () => {
  const { url, line, relay } = await startRelay()
  const way = await line()
  const a = edit(enter(url), docWith("abc"))
  await synced(a)
  const b = edit(enter(`${way.url}/lobby`))
  const told = []
  b.provider.on("status", ({ status }) => told.push(status))
  b.provider.on("sync", (is) => told.push(`${is} ${b.text}`))
  await synced(b)
  way.target = undefined
  way.cut()
  await eventually(() => expect(b.provider.synced).toBe(false))
  a.text.delete(0, 1)
  b.text.insert(3, "d")
  way.target = relay.port
  await Promise.all([agree("bcd", a, b), synced(b)])
  expect(told.slice(0, 5)).toEqual(["connecting", "connected", "true abc", "disconnected", "false abc"])
  expect(told.slice(-2)).toEqual(["connected", "true bcd"])
})

it("edits too large to broadcast, and those of another provider, reach the room", async () => {
  const options = { maxMessageBytes: 4096 }
  const network = await scoped(MemoryNetwork.make())
  await Effect.runPromise(network.connect("a", "b"))
  const [a, b] = [edit(enterMemory(network, "a", options)), edit(enterMemory(network, "b", options))]
  await synced(a, b)
  a.text.insert(0, "x".repeat(10_000))
  await agree(a.text.toString(), b)
  Y.applyUpdate(b.doc, Y.encodeStateAsUpdate(docWith("y".repeat(100_000))), "storage")
  await eventually(() => expect(a.text.length).toBe(110_000))
  expect(b.published).toEqual([])
})

it("edits made in a split merge after their author has left", async () => {
  const network = await scoped(MemoryNetwork.make())
  await Effect.runPromise(Effect.all([network.connect("a", "b"), network.connect("b", "c")]))
  const [a, b, c] = ["a", "b", "c"].map((name) => edit(enterMemory(network, name)))
  a.text.insert(0, "keep drop")
  await agree("keep drop", b, c)
  await Effect.runPromise(network.partition(["c"]))
  a.text.delete(4, 5)
  await agree("keep", b)
  a.room.close()
  c.text.insert(0, "we ")
  await Effect.runPromise(network.heal)
  await agree("we keep", b, c)
})

it("a lost update is pulled when a later one needs it, or the room reports a loss", async () => {
  const { url } = await startRelay()
  const [a, b] = [edit(enter(url)), edit(enter(url))]
  await synced(a, b)
  // Ada states no digest from here on, so that nothing else can heal the loss.
  a.isMute = true
  const lose = async (letter: string) => {
    b.isDeaf = true
    a.text.insert(a.text.length, letter)
    await Promise.resolve()
    await a.room.publish(letter)
    await eventually(() => expect(b.room.heard).toContain(letter))
    expect(b.text.toString()).not.toContain(letter)
    b.isDeaf = false
  }
  await lose("1")
  a.text.insert(1, "2")
  await agree("12", b)
  await lose("3")
  b.emit({ _tag: "Gap" })
  await agree("123", b)
})

it("the last edit before destroy and close is sent, and the name is free again", async () => {
  const { url } = await startRelay()
  const [a, b, c] = [edit(enter(url)), edit(enter(url)), edit(enter(url))]
  await synced(a, b, c)
  a.text.insert(0, "a")
  a.doc.destroy()
  expect(a.provider.synced).toBe(false)
  await agree("a", b, c, edit(a.room))
  c.text.insert(1, "c")
  await c.room.close()
  await agree("ac", b)
})

it("what the app's listeners throw is logged, and no peer is blamed", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {})
  onTestFinished(() => logged.mockRestore())
  const { url } = await startRelay()
  const [a, b] = [edit(enter(url), docWith("a")), edit(enter(url))]
  const fault = new Error("the app's own")
  const fail = () => {
    throw fault
  }
  b.text.observe(fail)
  b.provider.on("sync", fail)
  await Promise.all([synced(a, b), agree("a", b)])
  a.text.insert(1, "b")
  await agree("ab", b)
  expect([b.room.drops(), logged.mock.calls.map(([, error]) => error)]).toEqual([[], [fault, fault, fault]])
  b.provider.off("sync", fail)
})

it("unusable arguments are refused with a code", async () => {
  const [room, doc] = [enter((await startRelay()).url), new Y.Doc()]
  const options = [null, "notes", [], { name: 1 }, { name: "x".repeat(999) }, { awareness: {} }]
  for (const args of [["ws://host", doc], [room], ...options.map((each) => [room, doc, each])]) {
    expect(() => new FloodmeshProvider(...args)).toThrow(expect.objectContaining({ code: "InvalidOption" }))
  }
})

it.each(["docName", "disableBc"])("the unknown option %s is refused, and the known ones are named", async (option) => {
  const room = enter((await startRelay()).url)
  const message = expect.stringMatching(`^${option} .* name, awareness, stored, template and connect`)
  expect(() => edit(room, undefined, { [option]: false })).toThrow(
    expect.objectContaining({ code: "InvalidOption", message })
  )
  await synced(edit(room))
})

it("five documents end equal after cuts, splits, sleeps and restarts", () => editThroughFaults(1, 120))
