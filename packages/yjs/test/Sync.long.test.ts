import { execFile } from "node:child_process"
import { randomBytes } from "node:crypto"
import { promisify } from "node:util"
import { generateSecret } from "@floodmesh/client"
import { MemoryNetwork } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import * as Y from "yjs"
import { Router } from "../../core/dist/router/Router.js"
import { editThroughFaults } from "./Faults.js"
import {
  agree,
  answerWith,
  docWith,
  edit,
  enter,
  enterMemory,
  eventually,
  pretend,
  scoped,
  startRelay,
  stating,
  synced
} from "./Members.js"

const LARGE = randomBytes(5_000_000).toString("hex")

const patiently = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 })

/** Writers that have the same document, all in sync. */
const writersOf = async (content: string, rooms) => {
  const saved = Y.encodeStateAsUpdate(docWith(content))
  const writers = rooms.map((room) => {
    const doc = new Y.Doc()
    Y.applyUpdate(doc, saved)
    return edit(room, doc)
  })
  await Promise.all([synced(...writers), stating(...writers)])
  return writers
}

const every = (millis: number, act: () => unknown) => {
  const timer = setInterval(act, millis)
  onTestFinished(() => clearInterval(timer))
  return () => clearInterval(timer)
}

it.each([2, 3, 4])("five documents end equal after many faults (seed %i)", (seed) => editThroughFaults(seed, 400))

it("a document of 10 MB reaches a newcomer from one member while chat stays live", async () => {
  const { url } = await startRelay()
  const [a] = await writersOf(LARGE, [enter(url), enter(url), enter(url)])
  const b = edit(enter(url))
  /** How much of the document had arrived when each chat message was sent, and when it was heard. */
  const chat = []
  b.room.onMessage(() => {
    chat.at(-1).push(b.pulledBytes())
    if (!b.provider.synced) say()
  })
  const say = () => chat.push([b.pulledBytes()]) && a.room.publish("chat").catch(() => {})
  await b.room.ready
  say()
  await patiently(() => expect(b.provider.synced).toBe(true))
  expect([b.text.toString() === LARGE, b.pulled.size]).toEqual([true, 1])
  expect(b.pulledBytes()).toBeLessThan(1.01 * LARGE.length)
  // No message waited for more than the page that was under way.
  expect(Math.max(...chat.map(([sent, heard = sent]) => heard - sent))).toBeLessThan(2 ** 20 + 100)
  expect(chat.length).toBeGreaterThan(10)
})

it("a newcomer gets the document from another member if the first leaves", async () => {
  const { url } = await startRelay()
  const content = LARGE.slice(0, 1_000_000)
  const writers = await writersOf(content, [enter(url), enter(url)])
  const b = edit(enter(url))
  b.onAnswer = (peer) => b.pulled.size === 1 && writers.find(({ room }) => room.id === peer).room.close()
  await synced(b)
  expect([b.text.toString() === content, b.pulled.size]).toEqual([true, 2])
})

it("a document of 10 MB makes progress on a slow line that is cut after each megabyte", async () => {
  const network = await scoped(MemoryNetwork.make({ delay: 10, rate: 1_500_000 }))
  const run = Effect.runPromise
  await run(Effect.all([network.connect("a", "b"), network.connect("a", "new")]))
  await writersOf(LARGE, [enterMemory(network, "a"), enterMemory(network, "b")])
  const newcomer = edit(enterMemory(network, "new"))
  let cuts = 0
  every(20, async () => {
    if (newcomer.pulledBytes() < (cuts + 1) * 1_000_000) return
    cuts++
    await run(Effect.all([network.partition(["new"]), Effect.sleep(100), network.heal]))
  })
  await patiently(() => expect(newcomer.text.length).toBe(LARGE.length))
  expect(cuts).toBeGreaterThanOrEqual(9)
  expect(newcomer.pulledBytes()).toBeLessThan(1.01 * LARGE.length)
})

it("a writer that never answers is given up for another, and holds up no later pull", async () => {
  const { url } = await startRelay()
  const eve = pretend(enter(url), { digest: "new" })
  const b = edit(enter(url))
  await eventually(() => expect(eve.asked).toHaveLength(1))
  const a = edit(enter(url), docWith("a"))
  await patiently(() => expect([b.text.toString(), b.provider.synced]).toEqual(["a", true]))
  await patiently(() => expect([b.asked.filter((id) => id !== a.room.id).length, a.provider.synced]).toEqual([2, true]))
  const asked = b.asked.length
  a.text.insert(1, "x".repeat(100_000))
  // The second try with Eve would take 20 s to fail.
  await vi.waitFor(() => expect(b.text.length).toBe(100_001), 10_000)
  expect(b.asked[asked]).toBe(a.room.id)
})

it("a lost deletion is healed while the typing never pauses", async () => {
  const { url } = await startRelay()
  const [a, b] = await writersOf("keep drop", [enter(url), enter(url)])
  // Once these have crossed, no earlier statement is on its way to set off a pull.
  for (const { awareness } of [a, b]) awareness.setLocalState({ name: "here" })
  await eventually(() => expect([...a.names(), ...b.names()]).toHaveLength(4))
  b.isDeaf = true
  a.text.delete(4, 5)
  await Promise.resolve()
  await a.room.publish("lost")
  await eventually(() => expect(b.room.heard).toEqual(["lost"]))
  b.isDeaf = false
  for (const { doc } of [a, b]) every(50, () => doc.getText("other").insert(0, "x"))
  expect(b.text.toString()).toBe("keep drop")
  await patiently(() => expect(b.text.toString()).toBe("keep"))
  // Hundreds of edits have crossed by now.
  expect(a.asked.length + b.asked.length).toBeLessThan(10)
})

it("a digest that cannot be reached costs one pull, and so does an update whose forerunner nobody has", async () => {
  const { url } = await startRelay()
  const a = edit(enter(url), docWith("a"))
  await synced(a)
  const eve = pretend(enter(url), { digest: "of nothing" }, () => answerWith(new Y.Doc()))
  const editTwice = async () => {
    for (const letter of "xy") {
      const { digest } = a.facts.at(-1)
      a.text.insert(0, letter)
      await eventually(() => expect(a.facts.at(-1).digest).not.toBe(digest))
    }
  }
  await editTwice()
  expect(eve.asked).toHaveLength(1)
  const orphan = docWith("first")
  orphan.on("update", eve.publish)
  orphan.getText().insert(5, "second")
  await editTwice()
  expect(eve.asked).toHaveLength(2)
})

it("among twelve writers an edit costs one broadcast and about one statement, and newcomers spread", async () => {
  const { url } = await startRelay()
  const writers = await writersOf(
    "text",
    Array.from({ length: 12 }, () => enter(url))
  )
  const count = (kind: string) => writers.reduce((sum, writer) => sum + writer[kind].length, 0)
  const [a] = writers
  const editOnce = async () => {
    const { digest } = a.facts.at(-1)
    a.text.insert(0, "x")
    await eventually(() => expect(a.facts.at(-1).digest ?? digest).not.toBe(digest))
    await eventually(() => expect(writers.filter(({ facts }) => facts.at(-1).digest)).toHaveLength(1))
  }
  await editOnce()
  const before = ["published", "facts", "asked"].map(count)
  for (let i = 0; i < 3; i++) await editOnce()
  const [published, facts, asked] = ["published", "facts", "asked"].map((kind, i) => count(kind) - before[i])
  expect([published, asked]).toEqual([3, 0])
  expect(facts).toBeLessThanOrEqual(6)

  const newcomers = Array.from({ length: 6 }, () => edit(enter(url)))
  await synced(...newcomers)
  await agree("xxxxtext", ...newcomers)
  expect(new Set(newcomers.map(({ asked }) => asked[0])).size).toBeGreaterThan(1)
})

it.each([false, true])("a relay sees the text of a document only in a public room (private: %s)", async (isPrivate) => {
  // The client bundles its own router, so this one is the relay's. It is given each packet, free of the link's cipher.
  const admit = vi.spyOn(Router.prototype, "admit")
  onTestFinished(() => admit.mockRestore())
  const { url } = await startRelay()
  const secret = isPrivate ? generateSecret() : undefined
  // It is too large to broadcast.
  const pulled = "pulled words".repeat(6000)
  const [a, b] = [edit(enter(url, { secret }), docWith(pulled)), edit(enter(url, { secret }))]
  await Promise.all([synced(a, b), agree(pulled, b)])
  a.text.insert(0, "typed words, ")
  a.awareness.setLocalState({ name: "Ada Lovelace" })
  await agree(`typed words, ${pulled}`, b)
  await eventually(() => expect(b.names()).toEqual(["Ada Lovelace"]))
  const seen = Buffer.concat(admit.mock.calls.map(([, { packet }]) => packet))
  expect(seen.length).toBeGreaterThan(500)
  const readable = ["pulled words", "typed words", "Ada Lovelace"].filter((words) => seen.includes(words))
  expect(readable).toEqual(isPrivate ? [] : ["typed words", "Ada Lovelace"])
})

it.each(["provider.destroy(); await room.close()", "await room.close()"])(
  "Node exits by itself after %s",
  async (end) => {
    const { url } = await startRelay()
    const b = edit(enter(url))
    const program = `
    import { join } from "@floodmesh/client"
    import { FloodmeshProvider } from "@floodmesh/yjs"
    import * as Y from "yjs"
    const [room, doc] = [join("${url}"), new Y.Doc()]
    doc.getText().insert(0, "x".repeat(100_000))
    const provider = new FloodmeshProvider(room, doc)
    await new Promise((resolve) => doc.getMap("done").observe(resolve))
    ${end}`
    const options = { cwd: import.meta.dirname, timeout: 60_000 }
    const exited = promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], options)
    await patiently(() => expect(b.text.length).toBe(100_000))
    b.doc.getMap("done").set("done", true)
    expect((await exited).stderr).toBe("")
  }
)

it("destroy clears every timer that the provider has set", async () => {
  const { url } = await startRelay()
  const live = new Set()
  const { setTimeout: real } = globalThis
  const spy = vi.spyOn(globalThis, "setTimeout").mockImplementation((...args) => {
    const timer = real(...args)
    if (new Error().stack.includes("/yjs/src/")) live.add(timer)
    return timer
  })
  onTestFinished(() => spy.mockRestore())
  const [a, b] = [edit(enter(url), docWith(LARGE.slice(0, 100_000))), edit(enter(url))]
  await eventually(() => expect(b.text.length).toBe(100_000))
  const eve = pretend(enter(url), { digest: "new" })
  await eventually(() => expect(eve.asked).toHaveLength(2))
  const left = () => [...live, a.awareness._checkInterval].filter((timer) => !timer._destroyed)
  expect(left().length).toBeGreaterThan(3)
  for (const { provider } of [a, b]) provider.destroy()
  await vi.waitFor(() => expect(left()).toEqual([]), 500)
})
