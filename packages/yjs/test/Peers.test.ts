import { expect, it } from "vitest"
import * as Y from "yjs"
import { Malformed } from "../src/Faults.js"
import { Replica } from "../src/Replica.js"
import {
  agree,
  answerWith,
  bytes,
  docWith,
  edit,
  enter,
  eventually,
  pretend,
  seeded,
  startRelay,
  synced,
  withLogins
} from "./Members.js"

const as = (url: string, user: string, publish) => enter(url, { login: JSON.stringify({ user, publish }) })

it("a reader has the document and awareness, and its edits reach nobody, with or without its provider", async () => {
  const { url } = await startRelay(withLogins)
  const reader = edit(as(url, "reader", false), docWith("reader "))
  reader.awareness.setLocalState({ name: "Reader" })
  const forged = docWith("forged ")
  const hostile = pretend(as(url, "eve", ["chat"]), { digest: "new", state: { name: "Eve" } }, () => answerWith(forged))
  await synced(reader)
  await expect(hostile.publish(Y.encodeStateAsUpdate(forged))).rejects.toMatchObject({ code: "Forbidden" })

  const a = edit(as(url, "ada", ["yjs:default"]), docWith("ada "))
  await eventually(() => expect(reader.text.toString()).toContain("ada "))
  reader.text.delete(0, reader.text.length)
  const b = edit(as(url, "bob", true))
  await synced(a, b)
  await agree("ada ", a, b)
  b.text.insert(4, "bob")
  await Promise.all([agree("ada bob", a, b), agree("bob", reader)])
  expect(b.names()).toEqual(["Eve", "Reader"])
  // The first is the document that the reader brought, which its own node refused.
  expect([hostile.asked, reader.published.slice(1), reader.facts.filter(({ digest }) => digest)]).toEqual([[], [], []])
  expect([...a.asked, ...b.asked]).not.toContain(reader.room.id)
  expect(await hostile.request(reader.room.id, Uint8Array.of(100, 0, 0))).toHaveLength(0)
})

it("an answer is not applied if its writer has lost its access since it was asked", async () => {
  const { url } = await startRelay(withLogins)
  const eve = as(url, "eve", true)
  pretend(eve, { digest: "new", state: { name: "Eve" } }, () => answerWith(docWith("late")))
  await eve.ready
  const a = edit(as(url, "ada", true))
  a.onAnswer = async () => {
    await eve.close()
    await eventually(() => expect(a.names()).toEqual([]))
  }
  await eventually(() => expect([a.pulled.size, a.names(), a.provider.synced]).toEqual([1, [], true]))
  expect(a.text.toString()).toBe("")
})

it("malformed updates, facts, requests and answers are reported, and the document lives on", async () => {
  const { url } = await startRelay()
  const [a, b] = [edit(enter(url), docWith("a")), edit(enter(url))]
  await Promise.all([synced(a, b), agree("a", b)])
  const answers = [bytes("rubbish"), answerWith(docWith("withheld"), Uint8Array.of(0, 0))]
  const room = enter(url)
  const eve = pretend(room, {}, () => answers.shift() ?? answerWith(new Y.Doc()))
  const reported = (pattern: RegExp) => eventually(() => expect(a.room.drops().join("\n")).toMatch(pattern))
  b.provider.destroy()
  await room.ready
  await eve.publish(bytes("rubbish"))
  await reported(/malformed Yjs update/)
  // One client with one collected struct of length 0.
  await eve.publish(Uint8Array.of(1, 1, 7, 0, 0, 0, 0))
  await reported(/a struct has no valid range/)
  await eve.request(a.room.id, Uint8Array.of(100, 0, 5))
  await reported(/malformed Yjs request/)
  eve.state({ client: "me" })
  await reported(/malformed Yjs fact/)
  eve.state({ digest: "new" })
  await reported(/malformed Yjs answer.*lacks edits/s)
  expect(new Set(a.room.events.filter(({ _tag }) => _tag === "Dropped").map(({ peer }) => peer))).toEqual(
    new Set([room.id])
  )
  a.text.insert(1, "b")
  await agree("ab", edit(b.room))
})

it("no damaged update stops a document from being edited and sent", () => {
  const random = seeded(1)
  const source = new Y.Doc()
  source.clientID = 2
  source.getText().insert(0, "hello world")
  source.clientID = 1
  const base = Y.encodeStateAsUpdate(source)
  const vector = Y.encodeStateVector(source)
  source.getText().insert(3, "bold", { bold: true })
  source.getText().delete(8, 3)
  source.getMap("map").set("list", Y.Array.from([1, "two", new Y.Map([["key", Uint8Array.of(3)]])]))
  source.getMap("map").get("list").delete(0)
  const update = Y.encodeStateAsUpdate(source, vector)
  let refused = 0
  for (let round = 0; round < 600; round++) {
    const doc = new Y.Doc()
    Y.applyUpdate(doc, base)
    const damaged = update.slice()
    for (let i = random(3); i >= 0; i--) damaged[random(damaged.length)] = random(2) ? random(12) : random(256)
    try {
      new Replica(doc, "peer").apply(damaged)
    } catch (error) {
      if (!(error instanceof Malformed)) throw error
      refused++
    }
    let updates = 0
    doc.on("update", () => updates++)
    doc.getText().insert(0, "→")
    const copy = new Y.Doc()
    new Replica(copy, "peer").apply(Y.encodeStateAsUpdate(doc))
    // Damage that leaves an update well-formed can make two copies order its text differently, as in any Yjs app.
    expect([updates, copy.getText().toString().includes("→")], `${damaged}`).toEqual([1, true])
  }
  expect(refused).toBeGreaterThan(100)
})
