import { setTimeout } from "node:timers/promises"
import { expect, it, onTestFinished } from "vitest"
import * as Y from "yjs"
import { answer, editsOf, questionsFor } from "../src/Question.js"
import { Replica } from "../src/Replica.js"
import { agree, docWith, edit, enter, eventually, pretend, startRelay, synced, withLogins } from "./Members.js"

const PASTE = "x".repeat(100_000)

const as = (url: string, publish: boolean) => enter(url, { login: JSON.stringify({ user: "someone", publish }) })

it.each([true, false])(
  "a paste of 100 kB is with another member when flush resolves (it may edit: %s)",
  async (may) => {
    const { url } = await startRelay(withLogins)
    const [a, b] = [edit(as(url, true)), edit(as(url, may))]
    await synced(a, b)
    expect(a.provider.hasUnsyncedChanges).toBe(false)
    a.text.insert(0, PASTE)
    expect(a.provider.hasUnsyncedChanges).toBe(true)
    await a.provider.flush()
    expect([b.text.length, a.provider.hasUnsyncedChanges, b.provider.hasUnsyncedChanges]).toEqual([
      100_000,
      false,
      false
    ])
    expect([a.room.drops(), b.room.drops()]).toEqual([[], []])
  }
)

it("flush waits for a deletion whose broadcast was lost", async () => {
  const { url } = await startRelay()
  const [a, b] = [edit(enter(url), docWith("keep drop")), edit(enter(url))]
  await a.provider.flush()
  await synced(a, b)
  b.isDeaf = true
  a.text.delete(4, 5)
  await a.provider.flush()
  expect(b.text.toString()).toBe("keep")
})

it("flush waits for a link and for another member, and covers what was edited offline", async () => {
  const { url, line, relay } = await startRelay()
  const way = await line()
  way.target = undefined
  const a = edit(enter(`${way.url}/lobby`))
  a.text.insert(0, PASTE)
  let b: ReturnType<typeof edit> | undefined
  const flushed = a.provider.flush().then(() => b?.text.length)
  await eventually(() => expect(way.turnedAway).toBeGreaterThan(0))
  way.target = relay.port
  await synced(a)
  expect(a.provider.hasUnsyncedChanges).toBe(true)
  b = edit(enter(url))
  expect(await flushed).toBe(PASTE.length)
})

it("flush ends while the typing goes on, and passes over a member that never answers", async () => {
  const { url } = await startRelay()
  const a = edit(enter(url))
  await synced(a)
  const silent = pretend(enter(url), { confirms: true })
  const typing = setInterval(() => a.text.insert(0, "y"), 2)
  onTestFinished(() => clearInterval(typing))
  a.text.insert(0, "first")
  const flushed = a.provider.flush()
  await eventually(() => expect(silent.asked).toHaveLength(1))
  const b = edit(enter(url))
  await flushed
  expect(b.text.toString()).toContain("first")
})

it("typing is confirmed without a flush, by one question when it pauses", async () => {
  const { url } = await startRelay()
  const [a, b] = [edit(enter(url)), edit(enter(url))]
  await synced(a, b)
  for (let i = 0; i < 50; i++) await setTimeout(2, a.text.insert(0, "x"))
  await eventually(() => expect(a.provider.hasUnsyncedChanges).toBe(false))
  expect([b.text.length, a.questioned, b.questioned]).toEqual([50, [b.room.id], []])
})

it("a flush that waits, and one that comes later, reject when the provider is destroyed", async () => {
  const a = edit(enter((await startRelay()).url), docWith("alone"))
  const flushed = a.provider.flush()
  a.provider.destroy()
  await expect(flushed).rejects.toMatchObject({ code: "NodeStopped" })
  await expect(a.provider.flush()).rejects.toMatchObject({ code: "NodeStopped" })
})

it.each(["typed", PASTE])(
  "a reader's flush is refused, and its edits spread once it may edit again (%#)",
  async (words) => {
    const { url } = await startRelay(withLogins)
    let publish = true
    const login = () => JSON.stringify({ user: "ada", publish, expiresAt: Date.now() + 3000 })
    const [a, b] = [edit(enter(url, { login })), edit(as(url, true))]
    const renewAs = (may: boolean) => {
      publish = may
      return eventually(async () => expect(await a.room.publish("may I").then(Boolean, () => false)).toBe(may))
    }
    await synced(a, b)
    await renewAs(false)
    a.text.insert(0, words)
    await expect(a.provider.flush()).rejects.toMatchObject({ code: "Forbidden" })
    expect([a.provider.hasUnsyncedChanges, b.text.length]).toEqual([true, 0])
    await renewAs(true)
    await agree(words, b)
    await a.provider.flush()
  }
)

it("a reader that brings only what the room has can flush", async () => {
  const { url } = await startRelay(withLogins)
  const a = edit(as(url, true), docWith("shared"))
  await synced(a)
  const copy = new Y.Doc()
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(a.doc))
  const reader = edit(as(url, false), copy)
  await reader.provider.flush()
  expect(reader.provider.hasUnsyncedChanges).toBe(false)
})

it("a malformed question is reported", async () => {
  const { url } = await startRelay()
  const a = edit(enter(url))
  await synced(a)
  const room = enter(url)
  const eve = pretend(room)
  await room.ready
  await eve.request(a.room.id, Uint8Array.of(0, 5))
  await eventually(() => expect(a.room.drops().join()).toMatch(/malformed Yjs question/))
})

it("deletions in very many places are asked about in several questions, which miss none", () => {
  const doc = docWith("x".repeat(50_000))
  const copy = new Y.Doc()
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc))
  const everyOther = (count: number) => Array.from({ length: count }, () => [{ retain: 1 }, { delete: 1 }]).flat()
  doc.getText().applyDelta(everyOther(25_000))
  copy.getText().applyDelta(everyOther(24_999))
  const questions = [...questionsFor(editsOf(Y.encodeStateAsUpdate(doc)))]
  const answers = (of: Y.Doc) => questions.map((question) => answer(new Replica(of, "peer"), question)[0])
  expect([answers(doc), answers(copy)]).toEqual([
    [1, 1],
    [1, 0]
  ])
})

it("edits in quick succession all outlive a room that is closed right after the last", async () => {
  const { url } = await startRelay()
  const [a, b] = [edit(enter(url)), edit(enter(url))]
  await synced(a, b)
  for (let i = 0; i < 5; i++) await setTimeout(1).then(() => a.text.insert(0, "x"))
  await a.room.close()
  await agree("xxxxx", b)
})
