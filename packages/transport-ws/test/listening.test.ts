import { once } from "node:events"
import { expect, it } from "@effect/vitest"
import { Effect, Layer } from "effect"
import { WebSocketServer as Upgrader } from "ws"
import { WebSocketTransport } from "../src/index.js"
import { WebSocketRelay } from "../src/server/index.js"
import { bareSocket, client, closable, linked, server, until, websiteOf } from "./Nodes.js"

const get = (port: number, path: string) =>
  Effect.promise(async () => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`)
    return [response.status, await response.text()]
  })

it.scopedLive("a relay listens on loopback and answers /healthz", () =>
  Effect.gen(function* () {
    const { url, port } = yield* WebSocketRelay.make({ port: 0 })
    expect(url).toBe(`ws://127.0.0.1:${port}`)
    expect(yield* get(port, "/healthz")).toEqual([200, "ok\n"])
    expect((yield* get(port, "/"))[0]).toBe(426)
    expect(yield* Effect.flip(bareSocket(`${url}/a/b`))).toContain("404")
  })
)

it.scopedLive("a shared server keeps its pages and its other upgrades, also after the relay has closed", () =>
  Effect.gen(function* () {
    const http = yield* websiteOf()
    const [relay, stop] = yield* closable(WebSocketRelay.make({ server: http, path: "/mesh" }))
    const upgrader = new Upgrader({ noServer: true })
    http.on("upgrade", (request, socket, head) => {
      if (request.url !== "/meshes") return
      upgrader.handleUpgrade(request, socket, head, (ws) => ws.on("message", (data) => ws.send(data)))
    })
    const echo = yield* bareSocket(`ws://127.0.0.1:${relay.port}/meshes`)
    const [a, b] = [yield* linked(`${relay.url}/lobby`), yield* linked(`${relay.url}/lobby?key=1`)]
    yield* a.say("hello")
    yield* until(() => b.heard.includes("hello"))
    expect(yield* relay.rooms).toEqual(["lobby"])
    yield* stop
    echo.send("echo")
    expect(String(yield* Effect.promise(() => once(echo, "message").then(([data]) => data)))).toBe("echo")
    expect(yield* get(relay.port, "/healthz")).toEqual([200, "page"])
    expect(http.listenerCount("upgrade")).toBe(1)
  })
)

it.scopedLive("a node and a relay share a server, and an upgrade that is for neither is answered", () =>
  Effect.gen(function* () {
    const http = yield* websiteOf()
    const hub = yield* server({ server: http, path: "/node/" })
    const relay = yield* WebSocketRelay.make({ server: http, path: "/relay" })
    expect((yield* linked(`${hub.url}/`)).saw("LinkUp")).toMatchObject([{ peer: hub.id }])
    expect((yield* linked(`${relay.url}/`)).saw("LinkUp")).toMatchObject([{ peer: relay.id }])
    const stray = yield* client(`ws://127.0.0.1:${relay.port}/elsewhere/lobby`)
    yield* until(() => stray.saw("LinkFailed").length > 0)
    expect(stray.saw("LinkFailed")[0]?.reason).toContain("404")
  })
)

it.scopedLive("of two listeners whose paths overlap, the first takes the link", () =>
  Effect.gen(function* () {
    const http = yield* websiteOf()
    const first = yield* WebSocketRelay.make({ server: http })
    yield* WebSocketRelay.make({ server: http, path: "/mesh" })
    expect((yield* linked(`${first.url}/mesh`)).saw("LinkUp")).toMatchObject([{ peer: first.id }])
  })
)

it.scopedLive("only pages of the listed origins get in, and callers that are no page", () =>
  Effect.gen(function* () {
    const { url } = yield* server({ origins: ["https://app.example"] })
    expect(yield* Effect.flip(bareSocket(url, "https://other.example"))).toContain("403")
    yield* bareSocket(url, "https://app.example")
    yield* linked(url)
  })
)

it.scopedLive("a listening node tells a caller for another room so", () =>
  Effect.gen(function* () {
    const hub = yield* server({}, { room: "lobby" })
    const node = yield* client(`${hub.url}/attic`)
    yield* until(() => node.saw("LinkFailed").length > 0)
    expect(node.saw("LinkFailed")[0]?.reason).toContain("no node here is in that room")
  })
)

it.scopedLive("a port in use fails with a sentence that names it", () =>
  Effect.gen(function* () {
    const { port } = yield* server()
    const message = `Cannot listen on 127.0.0.1:${port}: the port is in use; choose another, or 0 for any free one.`
    const error = { _tag: "ListenError", reason: "EADDRINUSE", message }
    expect(yield* Effect.flip(server({ port }))).toMatchObject(error)
    expect(yield* Effect.flip(WebSocketRelay.make({ port }))).toMatchObject(error)
  })
)

it.scopedLive.each([
  ["port", { port: 65_536 }],
  ["port", { port: 1.5 }],
  ["host", { host: "" }],
  ["path", { path: "mesh" }],
  ["path", { path: "/my mesh" }],
  ["path", { path: "/mesh?key=1" }],
  ["server", { server: (() => {}) as never }],
  ["origins", { origins: "https://app.example" as never }],
  ["legacyPath", { legacyPath: "legacy" }],
  ["origins", { origins: ["https://app.example/"] }]
] as const)("a bad %s fails with an error that names it", ([option, options]) =>
  Effect.gen(function* () {
    expect(yield* Effect.flip(server(options))).toMatchObject({ _tag: "InvalidOption", option })
  })
)

it.scopedLive.each([
  { urls: [""] },
  { urls: ["127.0.0.1:4700"] },
  { urls: ["ws://"] },
  { urls: ["http://me:hunter2@127.0.0.1"] },
  { urls: ["ws://127.0.0.1/a", "ws://127.0.0.1/b"] }
])("the URLs $urls fail before any dial, with no password in the message", (options) =>
  Effect.gen(function* () {
    const error = yield* Effect.flip(Layer.build(WebSocketTransport.layer(options)))
    expect(error).toMatchObject({ _tag: "InvalidOption", option: "urls" })
    expect(error.message).not.toContain("hunter2")
  })
)

it.scopedLive.each([
  { bun: "1.3.14", listens: false },
  { bun: "1.4.3", listens: false },
  { bun: "1.4.4", listens: true },
  { bun: "1.10.0", listens: true }
])("on Bun $bun a listener starts, or says at once that it needs Node", ({ bun, listens }) =>
  Effect.gen(function* () {
    process.versions.bun = bun
    yield* Effect.addFinalizer(() => Effect.sync(() => delete process.versions.bun))
    const refusal = { _tag: "ListenError", reason: "ENOTSUP", message: expect.stringContaining("use Node") }
    for (const start of [WebSocketRelay.make({ port: 0 }), server()]) {
      expect(yield* Effect.merge(start)).toMatchObject(listens ? { port: expect.any(Number) } : refusal)
    }
  })
)
