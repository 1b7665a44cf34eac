import { Registry } from "@effect-atom/atom"
import { Broadcast } from "@floodmesh/core"
import { clientAtom, layerAtom } from "@floodmesh/core/atoms"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Layer } from "effect"
import { describe, expect, it, onTestFinished } from "vitest"
import * as Y from "yjs"
import { docWith, enter, eventually, withLogins } from "./Members.js"
import { open, startStoring } from "./Stored.js"

const names = ({ provider }) => [...provider.awareness.getStates().values()].flatMap(({ name }) => name ?? [])
const reads = (content: string, ...members) =>
  eventually(() => expect(members.map(({ text }) => text.toString())).toEqual(members.map(() => content)))

describe.each([true, false])("with stored: %s", (stored) => {
  it("a flush that an observer calls waits for the edit that was observed", async () => {
    const { member } = await startStoring()
    const [{ provider, text }, other] = [member({}, { stored }), member({}, { stored })]
    await Promise.all([provider.whenSynced(), other.provider.whenSynced()])
    const flushed = new Promise((resolve) => text.observe(() => resolve(provider.flush())))
    text.insert(0, "x")
    await flushed
    expect(provider.hasUnsyncedChanges).toBe(false)
  })

  it("disconnect and connect act as in y-websocket, and `synced` is an event too", async () => {
    const { member } = await startStoring()
    const [a, b] = [member({}, { stored, connect: false }), member({}, { stored })]
    const events = []
    a.provider.on("status", ({ status }) => events.push(status))
    a.provider.on("synced", (synced) => events.push(synced))
    a.provider.awareness.setLocalState({ name: "Ada" })
    await Promise.all([a.room.ready, b.provider.whenSynced()])
    expect([events, names(b)]).toEqual([[], []])
    a.provider.connect()
    await a.provider.whenSynced()
    await eventually(() => expect(names(b)).toEqual(["Ada"]))
    a.provider.disconnect()
    await eventually(() => expect(names(b)).toEqual([]))
    a.text.insert(0, "x")
    b.text.insert(0, "x")
    await b.room.flush()
    expect([a.provider.hasUnsyncedChanges, a.text.length, b.text.length]).toEqual([true, 1, 1])
    a.provider.connect()
    await a.provider.flush()
    await reads("xx", a, b)
    await a.provider.whenSynced()
    expect(events).toEqual(["connecting", "connected", true, "disconnected", false, "connecting", "connected", true])
  })

  it("a renewed login that may only read changes canEdit, and its edits wait until it may edit again", async () => {
    const { member } = await startStoring(withLogins)
    let publish = ["yjs:default"]
    const a = member(
      { login: () => JSON.stringify({ user: "ada", publish, expiresAt: Date.now() + 2000 }) },
      { stored }
    )
    const b = member({ login: '{"user":"bob"}' }, { stored })
    const events = []
    a.provider.on("canEdit", (canEdit) => events.push(`canEdit ${canEdit}`))
    a.provider.on("unsyncedChanges", (has) => events.push(`unsynced ${has}`))
    await Promise.all([a.provider.whenSynced(), b.provider.whenSynced()])
    publish = []
    await eventually(() => expect(a.provider.canEdit).toBe(false))
    a.text.insert(0, "typed on")
    await expect(a.provider.flush()).rejects.toMatchObject({ code: "Forbidden" })
    publish = ["yjs:default"]
    await reads("typed on", b)
    await eventually(() => expect(events).toEqual(["canEdit false", "unsynced true", "canEdit true", "unsynced false"]))
  })

  it.each([
    ["first", "one document"],
    ["second", "one document"],
    ["first", "two documents"],
    ["second", "two documents"]
  ])("of two providers made as StrictMode makes them, the %s works, with %s", async (kept, documents) => {
    const { member } = await startStoring()
    const other = member({}, { stored }, docWith("a"))
    const first = member({}, { stored })
    const second = open(first.room, { stored }, documents === "one document" ? first.doc : new Y.Doc())
    const used = kept === "first" ? first : second
    used.provider.awareness.setLocalState({ name: "Ada" })
    await reads("a", used)
    used.text.insert(1, "b".repeat(100_000))
    await used.provider.flush()
    await eventually(() => expect([other.text.length, names(other)]).toEqual([100_001, ["Ada"]]))
    other.text.delete(1, 100_000)
    await reads("a", first, second)
    used.provider.destroy()
    await eventually(() => expect(names(other)).toEqual([]))
  })

  it("a provider on clientAtom follows a new layer into the same room, and not into another", async () => {
    const { url, member } = await startStoring()
    const elsewhere = url.replace("lobby", "elsewhere")
    const registry = Registry.make()
    onTestFinished(() => registry.dispose())
    const move = (to: string) =>
      registry.set(layerAtom, Layer.provide(Broadcast.layer(), WebSocketTransport.layer({ urls: [to] })))
    move(url)
    const client = registry.get(clientAtom)
    const [old, neighbour] = [open(client, { stored }, docWith("lobby")), member({}, { stored })]
    await reads("lobby", neighbour)
    move(elsewhere)
    const next = open(client, { stored }, docWith("elsewhere"))
    await next.provider.whenSynced()
    old.provider.disconnect()
    old.provider.connect()
    old.text.insert(5, "!")
    await expect(old.provider.flush()).rejects.toMatchObject({ code: "NodeStopped" })
    const visitor = open(enter(elsewhere), { stored })
    await reads("elsewhere", visitor, next)
    expect([old.text.toString(), old.provider.synced]).toEqual(["lobby!", false])
    move(url)
    await reads("lobby!", neighbour)
    expect([visitor.text.toString(), next.text.toString()]).toEqual(["elsewhere", "elsewhere"])
  })
})
