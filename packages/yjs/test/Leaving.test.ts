import { MemoryNetwork } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { expect, it } from "vitest"
import * as Y from "yjs"
import {
  agree,
  docWith,
  edit,
  enter,
  enterMemory,
  eventually,
  scoped,
  startRelay,
  synced,
  withLogins
} from "./Members.js"

/** It is too large to broadcast. */
const LARGE = "x".repeat(70_000)

const copyOf = (doc: Y.Doc) => {
  const copy = new Y.Doc()
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc))
  return copy
}

const leave = async ({ room }) => {
  await room.flush()
  await room.close()
}

/** A writer that stays. It pulls nothing, so it gets only what is broadcast. */
const keeperOf = async (room, doc?: Y.Doc) => {
  const port = (name, handlers) => ({ ...room.port(name, handlers), request: () => new Promise(() => {}) })
  const keeper = edit({ ...room, port }, doc)
  await synced(keeper)
  return keeper
}

/** A synced member whose link has then been cut, and a keeper. */
const cutOff = async () => {
  const { url, line, relay } = await startRelay()
  const [keeper, way] = [await keeperOf(enter(url)), await line()]
  const a = edit(enter(`${way.url}/lobby`))
  await synced(a)
  way.target = undefined
  way.cut()
  await eventually(() => expect(a.provider.synced).toBe(false))
  const mend = () => {
    way.target = relay.port
  }
  return { a, keeper, mend }
}

it.each([false, true])("an edit made before the first link outlives its author (logins: %s)", async (hasLogins) => {
  const { url } = await startRelay(hasLogins ? withLogins : {})
  const login = hasLogins ? JSON.stringify({ user: "ada" }) : undefined
  const keeper = await keeperOf(enter(url, { login }))
  const a = edit(enter(url, { login }))
  a.text.insert(0, "typed")
  await leave(a)
  await agree("typed", keeper)
})

it("a small document outlives the member that brought it and left at once", async () => {
  const { url } = await startRelay()
  const keeper = await keeperOf(enter(url))
  await leave(edit(enter(url), docWith("brought")))
  await agree("brought", keeper)
})

it("an edit made during an outage outlives its author", async () => {
  const { a, keeper, mend } = await cutOff()
  a.text.insert(0, "typed")
  await Promise.resolve()
  expect(a.published).toHaveLength(1)
  mend()
  await leave(a)
  await agree("typed", keeper)
})

it("an outage queues no more than 64 KiB of edits, and the rest is broadcast before sync", async () => {
  const { a, keeper, mend } = await cutOff()
  for (let i = 0; i < 3; i++) await a.text.insert(0, "x".repeat(30_000))
  expect(a.published).toHaveLength(2)
  mend()
  await synced(a)
  await leave(a)
  await agree("x".repeat(90_000), keeper)
})

it.each([
  ["an insertion", (text) => text.insert(0, "new"), 1],
  ["a deletion", (text) => text.delete(0, 1), 1],
  ["nothing", () => {}, 0]
])("a large document that is ahead by %s broadcasts just that before sync", async (_, change, broadcasts) => {
  const { url } = await startRelay()
  const shared = docWith(LARGE)
  shared.getText().delete(5, 5)
  const doc = copyOf(shared)
  change(doc.getText())
  const keeper = await keeperOf(enter(url), shared)
  const a = edit(enter(url), doc)
  await new Promise((resolve) => a.provider.once("sync", resolve))
  expect(a.published).toHaveLength(broadcasts)
  await leave(a)
  await agree(a.text.toString(), keeper)
})

it("members that return from a split do not broadcast the edits of others", async () => {
  const network = await scoped(MemoryNetwork.make())
  await Effect.runPromise(Effect.forEach(["ab", "bc", "cd"], ([one, other]) => network.connect(one, other)))
  const shared = docWith(LARGE)
  const editors = ["a", "b", "c", "d"].map((name) => edit(enterMemory(network, name), copyOf(shared)))
  const [a, b, c, d] = editors
  await synced(...editors)
  await Effect.runPromise(network.partition(["a", "b"]))
  a.doc.getMap("map").set("a", 1)
  d.doc.getMap("map").set("d", 1)
  const hold = (size: number) => eventually(() => editors.map(({ doc }) => expect(doc.getMap("map").size).toBe(size)))
  await hold(1)
  await Effect.runPromise(network.heal)
  await hold(2)
  expect([a, b, c, d].map(({ published }) => published.length)).toEqual([1, 0, 0, 1])
})

it("what a reader edited before a late first link reaches nobody", async () => {
  const { url, line, relay } = await startRelay(withLogins)
  const [keeper, way] = [await keeperOf(enter(url, { login: JSON.stringify({ user: "ada" }) })), await line()]
  way.target = undefined
  const login = JSON.stringify({ user: "bob", publish: ["chat"] })
  const reader = edit(enter(`${way.url}/lobby`, { login }), docWith("forbidden"))
  await eventually(() => expect(reader.room.status.get().state).toBe("offline"))
  way.target = relay.port
  await synced(reader)
  await reader.room.publish("later", { topic: "chat" })
  // Its own node finds that the edit is forbidden, and so never sends it to the relay.
  await eventually(() => expect(keeper.room.heard).toEqual(["later"]))
  expect(reader.room.drops()).toEqual([expect.stringContaining("may not publish")])
  expect(keeper.text.toString()).toBe("")
})
