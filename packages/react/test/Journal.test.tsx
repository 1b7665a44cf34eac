// @vitest-environment happy-dom
/** @jsxRuntime automatic */
import { Registry } from "@effect-atom/atom"
import { Broadcast } from "@floodmesh/core"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Exit, Layer, Schema, Scope } from "effect"
import { StrictMode, useEffect, useLayoutEffect } from "react"
import { flushSync } from "react-dom"
import { createRoot, hydrateRoot } from "react-dom/client"
import { renderToString } from "react-dom/server"
import { expect, it, onTestFinished, vi } from "vitest"
import { BroadcastProvider, journalAtom, useJournal } from "../src/index.js"

const Line = Schema.Struct({ text: Schema.String })
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 })

const Chat = ({ views }) => {
  const view = useJournal("chat", Line, { latest: 2 })
  views.push(view)
  return [view.status.state, ...view.entries.map(({ data, state }) => `${data?.text} ${state}`)].join(", ")
}

/** `views` has what the hook gave in each render, and `started` the room of each node that was started. */
const setUp = async () => {
  const scope = Effect.runSync(Scope.make())
  const relay = await Effect.flatMap(MemoryDatabase.make, (database) =>
    WebSocketRelay.make({ port: 0, database })
  ).pipe(Scope.extend(scope), Effect.runPromise)
  const page = document.createElement("div")
  const root = createRoot(page)
  onTestFinished(() => {
    root.unmount()
    return Effect.runPromise(Scope.close(scope, Exit.void))
  })
  const [views, started] = [[], []]
  const layerOf = (room) =>
    Layer.provide(Broadcast.layer(), WebSocketTransport.layer({ urls: [`${relay.url}/${room}`] })).pipe(
      Layer.tap(() => Effect.sync(() => started.push(room)))
    )
  const app = (layer, content = <Chat views={views} />) => (
    <StrictMode>
      <BroadcastProvider layer={layer}>{content}</BroadcastProvider>
    </StrictMode>
  )
  const render = (...args) => flushSync(() => root.render(app(...args)))
  const shows = (text) => until(() => expect(page.textContent).toBe(text))
  return { views, started, layerOf, app, render, shows }
}

it("under StrictMode an entry shows once, pending and then stored, and the calls stay the same functions", async () => {
  const { views, started, layerOf, render, shows } = await setUp()
  const layer = layerOf("lobby")
  render(layer)
  const { append, edit, remove, loadOlder } = views[0]
  const { id } = await append({ text: "one" })
  await shows("current, one stored")
  await edit(id, { text: "one!" })
  render(layer)
  await shows("current, one! stored")
  await remove(id)
  await shows("current, undefined removed")
  await expect(append({ text: 1 })).rejects.toMatchObject({ code: "InvalidMessage" })
  expect([...new Set(views.flatMap(({ entries }) => entries[0]?.state ?? []))]).toEqual([
    "pending",
    "stored",
    "removed"
  ])
  expect(views.filter(({ entries }) => entries.length > 1)).toEqual([])
  for (const view of views) expect(view).toMatchObject({ append, edit, remove, loadOlder })
  expect(started).toEqual(["lobby"])
})

it("a replaced layer opens the journal anew, and the old calls fail", async () => {
  const { views, layerOf, render, shows } = await setUp()
  render(layerOf("first"))
  await shows("current")
  const old = views.at(-1)
  await Promise.all(["a", "b", "c"].map((text) => old.append({ text })))
  render(layerOf("second"))
  await shows("current")
  await expect(old.append({ text: "late" })).rejects.toMatchObject({ code: "NodeStopped" })
  await views.at(-1).append({ text: "d" })
  await shows("current, d stored")
  render(layerOf("first"))
  await shows("current, b stored, c stored")
  await views.at(-1).loadOlder()
  await shows("current, a stored, b stored, c stored")
})

/** Says the name of its room there as soon as it is in it, and notes each commit. */
const Greeter = ({ room, commits = [] }) => {
  const { entries, append } = useJournal("chat", Line)
  const text = entries.map(({ data, state }) => `${data.text} ${state}`).join()
  useEffect(() => void append({ text: room }, { id: "hello" }), [room, append])
  useLayoutEffect(() => void commits.push(`${room}: ${text}`))
  return text
}

it("a render with a new layer has nothing of the old room, and its effects write to the new one", async () => {
  const { layerOf, render, shows } = await setUp()
  const commits = []
  for (const room of ["first", "second"]) {
    render(layerOf(room), <Greeter room={room} commits={commits} />)
    await shows(`${room} stored`)
  }
  expect(commits.filter((commit) => commit.startsWith("second: first"))).toEqual([])
})

it("an effect can write right after hydration", async () => {
  const { layerOf, app } = await setUp()
  const content = app(layerOf("lobby"), <Greeter room="lobby" />)
  const page = Object.assign(document.createElement("div"), { innerHTML: renderToString(content) })
  const root = hydrateRoot(page, content)
  await until(() => expect(page.textContent).toBe("lobby stored"))
  root.unmount()
})

it("a call that is made long after its component has unmounted still writes", async () => {
  const { views, layerOf, render, shows } = await setUp()
  const [layer, registry] = [layerOf("lobby"), Registry.make()]
  const root = createRoot(document.createElement("div"))
  const show = (content) =>
    flushSync(() =>
      root.render(
        <BroadcastProvider layer={layer} registry={registry}>
          {content}
        </BroadcastProvider>
      )
    )
  show(<Chat views={views} />)
  await until(() => expect(views.at(-1).status.state).toBe("current"))
  const { append } = views.at(-1)
  show(null)
  await until(() => expect(registry.getNodes().has(journalAtom("chat", Line, { latest: 2 }))).toBe(false))
  await append({ text: "late" })
  root.unmount()
  await expect(append({ text: "too late" })).rejects.toMatchObject({ code: "NodeStopped" })
  render(layerOf("lobby"))
  await shows("current, late stored")
})

const Careless = () => useJournal("chat", Schema.Struct({ text: Schema.String })).status.state

it("a schema that is made in the render is warned of, and the journal still loads", async () => {
  const { layerOf, render, shows } = await setUp()
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  render(layerOf("lobby"), <Careless />)
  await shows("current")
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("new schema in every render"))
})

it("a server render shows the journal as loading, and starts no node", async () => {
  const { views, started, layerOf, app, render, shows } = await setUp()
  expect(renderToString(app(layerOf("server")))).toBe("loading")
  await expect(views[0].append({ text: "one" })).rejects.toMatchObject({ code: "NodeStopped" })
  // A node that the server render had started would be there before this one.
  render(layerOf("lobby"))
  await shows("current")
  expect(started).toEqual(["lobby"])
})
