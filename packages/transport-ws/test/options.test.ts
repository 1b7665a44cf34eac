import { expect, it } from "@effect/vitest"
import { Broadcast } from "@floodmesh/core"
import { Context, Effect, Layer } from "effect"
import { WebSocketTransport } from "../src/index.js"
import { WebSocketRelay, WebSocketServer } from "../src/server/index.js"
import { linked, logLines, nodeOn, server, until, websiteOf } from "./Nodes.js"

const dialer = (options: unknown) => Layer.build(WebSocketTransport.layer(options as never))
const relay = (options: object) => WebSocketRelay.make({ port: 0, ...options })
const onWebsite = (options: object) =>
  Effect.flatMap(websiteOf(), (server) => WebSocketRelay.make({ server, ...options }))

it.scopedLive.each([
  ["Did you mean urls?", dialer({ url: "ws://127.0.0.1/lobby" })],
  ["dials nobody", dialer({})],
  ["write %23", dialer({ urls: ["ws://127.0.0.1/#lobby"] })],
  ["Did you mean origins?", server({ origin: [] } as never)],
  ["matches no page", relay({ origins: ["https://*.example"] })],
  ["matches no page", relay({ origins: ["https://app.example:443"] })],
  ["port is ignored when server is given", onWebsite({ port: 8080 })],
  ["host is ignored when server is given", onWebsite({ host: "127.0.0.1" })]
] as const)("an option with no effect gets one warning (%#)", ([warning, make]) =>
  Effect.gen(function* () {
    const lines = yield* logLines
    yield* make
    expect(lines).toEqual([expect.stringContaining(warning)])
  })
)

it.scopedLive("options that are all in use get no warning", () =>
  Effect.gen(function* () {
    const lines = yield* logLines
    const where = { host: "127.0.0.1", path: "/mesh", origins: ["https://app.example"] }
    yield* relay({ ...where, metricsPort: 0, peers: [], maxRooms: 1 })
    yield* onWebsite({ ...where, metricsPort: 0, upstream: { open: () => Effect.void } })
    yield* server({ ...where, urls: [], legacyUrls: [], legacyPath: "/legacy" })
    expect(lines).toEqual([])
  })
)

it.scopedLive.each([
  ["urls", dialer("ws://127.0.0.1/lobby")],
  ["peers", relay({ peers: "ws://127.0.0.1" })],
  ["upstream", relay({ upstream: Effect.void })],
  ["metricsPort", relay({ metricsPort: -1 })],
  ["metricsPort", relay({ port: 4711, metricsPort: 4711 })]
] as const)("a value that cannot be meant fails with the option's name (%#)", ([option, make]) =>
  Effect.gen(function* () {
    expect(yield* Effect.flip(make)).toMatchObject({ _tag: "InvalidOption", option })
  })
)

it.scopedLive("dialling layers in one program give a node per room, and the same layer twice gives one", () =>
  Effect.gen(function* () {
    const hub = yield* relay({})
    const nodeIn = (room: string) =>
      Layer.provide(Broadcast.layer(), WebSocketTransport.layer({ urls: [`${hub.url}/${room}`] }))
    const [memo, scope] = [yield* Layer.makeMemoMap, yield* Effect.scope]
    const lobby = nodeIn("lobby")
    const [first, other, again] = yield* Effect.forEach([lobby, nodeIn("attic"), lobby], (layer) =>
      Effect.map(Layer.buildWithMemoMap(layer, memo, scope), Context.get(Broadcast))
    )
    expect(again.id).toBe(first.id)
    const [inLobby, inAttic] = [yield* linked(`${hub.url}/lobby`), yield* linked(`${hub.url}/attic`)]
    yield* first.publish(Buffer.from("lobby"))
    yield* other.publish(Buffer.from("attic"))
    yield* until(() => inLobby.heard.length > 0 && inAttic.heard.length > 0)
    expect([inLobby.heard, inAttic.heard]).toEqual([["lobby"], ["attic"]])
  })
)

it.scopedLive("two listening layers on one server and path each get their own room's callers", () =>
  Effect.gen(function* () {
    const http = yield* websiteOf()
    const listening = (room: string) => server({ server: http }, { room })
    const hubs = { lobby: yield* listening("lobby"), attic: yield* listening("attic") }
    for (const [room, hub] of Object.entries(hubs)) {
      expect((yield* linked(`${hub.url}/${room}`)).saw("LinkUp")).toMatchObject([{ peer: hub.id }])
    }
  })
)

it.scopedLive("one listening layer serves nodes in two rooms, and warns of a second node in one room", () =>
  Effect.gen(function* () {
    const lines = yield* logLines
    const context = yield* Layer.build(WebSocketServer.layer({ port: 0 }))
    for (const room of ["lobby", "attic"]) {
      const { id } = yield* nodeOn(context, { room })
      const caller = yield* linked(`${Context.get(context, WebSocketServer).url}/${room}`)
      expect(caller.saw("LinkUp")).toMatchObject([{ peer: id }])
    }
    yield* nodeOn(context, { room: "lobby" })
    expect(lines).toEqual([expect.stringContaining("callers reach only the first")])
  })
)
