import { expect, it, onTestFinished, vi } from "vitest"
import { Awareness, removeAwarenessStates } from "y-protocols/awareness"
import * as Y from "yjs"
import { edit, enter, eventually, pretend, startRelay, synced } from "./Members.js"
import { joinYServer, startYServer } from "./YWebsocket.js"

const named = (room, name: string) => {
  const editor = edit(room)
  editor.awareness.setLocalState({ name })
  return editor
}

it("a newcomer has all states when it connects, and a member is there exactly while it is on the roster", async () => {
  const { url, line, relay } = await startRelay()
  const way = await line()
  const a = named(enter(`${way.url}/lobby`, { state: { mood: "fine" } }), "Ada")
  await synced(a)
  await a.room.flush()
  const b = edit(enter(url))
  const changes = []
  b.awareness.on("change", (change, origin) => origin === b.provider && changes.push(change))
  expect(
    await new Promise((done) => b.provider.on("status", ({ status }) => status === "connected" && done(b.names())))
  ).toEqual(["Ada"])
  await eventually(() => expect(b.room.states()[1]).toEqual({ mood: "fine" }))

  const onceRosterHas = async (count: number) => {
    await eventually(() => expect(b.room.online.get()).toHaveLength(count))
    return b.names()
  }
  way.target = undefined
  way.cut()
  expect(await onceRosterHas(1)).toEqual([])
  way.target = relay.port
  await eventually(() => expect(b.names()).toEqual(["Ada"]))
  a.awareness.setLocalStateField("name", "Ada L")
  await eventually(() => expect(b.names()).toEqual(["Ada L"]))
  await a.room.close()
  expect(await onceRosterHas(1)).toEqual([])
  const kinds = changes.map((change) => Object.keys(change).find((kind) => change[kind][0] === a.doc.clientID))
  expect([kinds, b.awareness.meta.size]).toEqual([["added", "removed", "added", "updated", "removed"], 1])
})

it("idle members stay for an hour at no cost", async () => {
  const { url } = await startRelay()
  const [ada, bob] = [enter(url), enter(url)]
  await Promise.all([ada.ready, bob.ready])
  // Only the awareness's own interval is made while the timers are fake.
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] })
  const [a, b] = [named(ada, "Ada"), named(bob, "Bob")]
  onTestFinished(() => void vi.useRealTimers())
  await synced(a, b)
  await eventually(() => expect(b.names()).toEqual(["Ada", "Bob"]))
  const [facts, clock] = [a.facts.length, a.awareness.meta.get(a.doc.clientID).clock]
  // lib0 holds on to `Date.now`, so the entries are aged instead of the clock moved.
  for (const { awareness } of [a, b]) {
    for (const meta of awareness.meta.values()) Reflect.set(meta, "lastUpdated", meta.lastUpdated - 3_600_000)
  }
  vi.advanceTimersByTime(3000)
  expect(a.awareness.meta.get(a.doc.clientID).clock).toBe(clock + 1)
  expect([b.names(), a.facts.length]).toEqual([["Ada", "Bob"], facts])
})

it("a peer cannot set or remove the state of another's client id", async () => {
  const { url } = await startRelay()
  const [a, b] = [named(enter(url), "Ada"), named(enter(url), "Bob")]
  await eventually(() => expect(b.names()).toEqual(["Ada", "Bob"]))
  const claim = { client: a.doc.clientID, clock: 999 }
  const eve = pretend(enter(url), { ...claim, state: { name: "Eve" } })
  const adas = () => [a, b].map(({ awareness }) => awareness.getStates().get(a.doc.clientID)?.name)
  await eventually(() => expect(b.names()).toEqual(["Ada", "Bob", "Eve"]))
  expect(adas()).toEqual(["Ada", "Ada"])
  eve.state({ ...claim, state: null })
  await eventually(() => expect(b.names()).toEqual(["Ada", "Bob"]))
  expect(adas()).toEqual(["Ada", "Ada"])
})

it("a state that cannot be sent is reported, and the last one stays", async () => {
  const { url } = await startRelay()
  const [a, b] = [named(enter(url), "Ada"), edit(enter(url))]
  a.awareness.setLocalState({ name: "é".repeat(9000) })
  await eventually(() => expect(a.room.drops().at(-1)).toMatch(/awareness state was not sent: it takes 18011 bytes/))
  a.awareness.setLocalState({ name: 1n })
  await eventually(() => expect(a.room.drops().at(-1)).toMatch(/BigInt/))
  await eventually(() => expect(b.names()).toEqual(["Ada"]))
  a.awareness.setLocalState({ name: "x".repeat(15_980) })
  await eventually(() => expect(b.names()[0]).toHaveLength(15_980))
})

it("an awareness that is passed in keeps the room's members against other providers, and outlives this one", async () => {
  const { url } = await startRelay()
  const doc = new Y.Doc()
  const awareness = new Awareness(doc)
  awareness.setLocalState({ name: "Bob" })
  const [a, b] = [named(enter(url), "Ada"), edit(enter(url), doc, { awareness })]
  await eventually(() => expect([a.names(), b.names()].flat()).toEqual(["Ada", "Bob", "Ada", "Bob"]))
  removeAwarenessStates(awareness, [a.doc.clientID], "another provider")
  await eventually(() => expect(b.names()).toEqual(["Ada", "Bob"]))
  b.provider.destroy()
  expect([...awareness.getStates().values()]).toEqual([{ name: "Bob" }])
  await eventually(() => expect(a.names()).toEqual(["Ada"]))
})

it("an awareness that is shared with y-websocket tells both sides of a member that leaves", async () => {
  const logged = vi.spyOn(console, "error")
  onTestFinished(() => logged.mockRestore())
  const [{ url }, port] = [await startRelay(), await startYServer()]
  const [old, both] = [await joinYServer(port), await joinYServer(port)]
  const b = edit(enter(url), both.doc, { awareness: both.provider.awareness })
  b.awareness.setLocalState({ name: "Bob" })
  const a = named(enter(url), "Ada")
  const oldNames = () => [...old.provider.awareness.getStates().values()].flatMap(({ name }) => name ?? []).sort()
  await eventually(() => expect(oldNames()).toEqual(["Ada", "Bob"]))
  await a.room.close()
  await eventually(() => expect([b.names(), oldNames()]).toEqual([["Bob"], ["Bob"]]))
  expect(logged).not.toHaveBeenCalled()
})
