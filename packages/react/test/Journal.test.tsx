// @vitest-environment happy-dom
/** @jsxRuntime automatic */
import { Broadcast } from "@floodmesh/core"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Exit, Layer, Schema, Scope } from "effect"
import { StrictMode } from "react"
import { flushSync } from "react-dom"
import { createRoot } from "react-dom/client"
import { renderToString } from "react-dom/server"
import { expect, it, onTestFinished, vi } from "vitest"
import { BroadcastProvider, useJournal } from "../src/index.js"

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
  const app = (layer) => (
    <StrictMode>
      <BroadcastProvider layer={layer}>
        <Chat views={views} />
      </BroadcastProvider>
    </StrictMode>
  )
  const render = (layer) => flushSync(() => root.render(app(layer)))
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

it("a server render shows the journal as loading, and starts no node", async () => {
  const { views, started, layerOf, app, render, shows } = await setUp()
  expect(renderToString(app(layerOf("server")))).toBe("loading")
  await expect(views[0].append({ text: "one" })).rejects.toMatchObject({ code: "NodeStopped" })
  // A node that the server render had started would be there before this one.
  render(layerOf("lobby"))
  await shows("current")
  expect(started).toEqual(["lobby"])
})
