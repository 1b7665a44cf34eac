// @vitest-environment happy-dom
/** @jsxRuntime automatic */
import { Broadcast } from "@floodmesh/core"
import { TestRelay } from "@floodmesh/core/testing"
import { Effect, Exit, Layer, Schema, Scope } from "effect"
import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import { expect, it, onTestFinished, vi } from "vitest"
import { BroadcastProvider, statusAtom, useAtomValue, useJournal } from "../src/index.js"

const Chat = () => {
  const { entries, append } = useJournal("chat", Schema.String)
  const lines = entries.map(({ data, state }) => `${data} ${state}`)
  return (
    <button type="button" onClick={() => append("hi")}>
      {[useAtomValue(statusAtom).state, ...lines].join(", ")}
    </button>
  )
}

it("a component on a test relay logs in, shows an outage, and stores what was written during it", async () => {
  const scope = Effect.runSync(Scope.make())
  const relay = await Effect.runPromise(
    Scope.extend(TestRelay.make({ authorize: ({ login }) => ({ user: login }) }), scope)
  )
  const page = document.createElement("div")
  const root = createRoot(page)
  onTestFinished(() => {
    root.unmount()
    return Effect.runPromise(Scope.close(scope, Exit.void))
  })
  const shows = (text) => vi.waitFor(() => expect(page.textContent).toBe(text), { timeout: 20_000, interval: 5 })
  root.render(
    <StrictMode>
      <BroadcastProvider layer={Layer.provide(Broadcast.layer({ room: "lobby", login: "ada" }), relay.transport)}>
        <Chat />
      </BroadcastProvider>
    </StrictMode>
  )
  await shows("online")
  await Effect.runPromise(relay.setOnline(false))
  await shows("offline")
  page.querySelector("button").click()
  await shows("offline, hi pending")
  await Effect.runPromise(relay.setOnline(true))
  await shows("online, hi stored")
  expect((await Effect.runPromise(relay.listEntries("lobby", "chat"))).entries).toMatchObject([{ user: "ada" }])
})
