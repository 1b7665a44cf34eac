import { it } from "@effect/vitest"
import { Broadcast, Presence, PresenceLive } from "@floodmesh/core"
import { Clock, Effect, Stream } from "effect"
import { expect, onTestFinished } from "vitest"
import { WebSocket, WebSocketServer } from "ws"
import { WebSocketRelay } from "../src/server/index.js"
import { client, linked, until } from "./Nodes.js"
import { proxy } from "./Proxy.js"

it.scopedLive.each([1000, 1001])(
  "a proxy that closes a link with the code %i does not say goodbye for the peer",
  (code) =>
    Effect.gen(function* () {
      const relay = yield* WebSocketRelay.make({ port: 0 })
      const sockets: Array<WebSocket> = []
      const middle = new WebSocketServer({ port: 0, host: "127.0.0.1" }).on("connection", (near) => {
        const far = new WebSocket(relay.url).on("open", () => near.resume())
        near.pause()
        near.on("message", (data) => far.send(data))
        far.on("message", (data) => near.send(data))
        sockets.push(far, near)
      })
      onTestFinished(() => middle.close())
      yield* until(() => middle.address())
      const [watcher, member] = [yield* linked(relay.url), yield* linked(`ws://127.0.0.1:${middle.address().port}`)]
      const presence = yield* Effect.provideService(Effect.provide(Presence, PresenceLive), Broadcast, watcher)
      const seen: Array<string> = []
      yield* Effect.forkScoped(Stream.runForEach(presence.events, ({ _tag }) => Effect.sync(() => seen.push(_tag))))
      const links = () => seen.filter((tag) => tag === "Linked").length
      yield* until(() => seen.filter((tag) => tag === "Joined").length === 2)
      const before = links()
      for (const socket of sockets.splice(0)) socket.close(code)
      yield* until(() => member.saw("LinkUp").length === 2 && links() > before)
      expect(seen).not.toContain("Left")
      for (const socket of sockets) socket.terminate()
    })
)

it.scopedLive("a node that wakes redials without waiting for its timer", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0 })
    const wire = yield* proxy()
    let slept = 0
    // No timer ever rings on this clock.
    const clock = Object.assign(Clock.make(), {
      unsafeCurrentTimeMillis: () => Date.now() + slept,
      sleep: () => Effect.never
    })
    const node = yield* Effect.withClock(client(wire.url), clock)
    yield* until(() => node.saw("LinkFailed").length > 0)
    wire.target = relay.port
    slept = 60_000
    yield* until(() => node.saw("LinkUp").length > 0)
    expect(node.saw("LinkFailed")).toHaveLength(1)
  })
)
