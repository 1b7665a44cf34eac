import { once } from "node:events"
import * as Net from "node:net"
import { expect, it } from "@effect/vitest"
import { type Link, Transport } from "@floodmesh/core"
import { Clock, Duration, Effect, Random } from "effect"
import { WebSocketTransport } from "../src/index.js"
import { WebSocketRelay } from "../src/server/index.js"
import { bareSocket, client, closable, linked, server, until } from "./Nodes.js"
import { proxy } from "./Proxy.js"

it.scopedLive("a peer that stops reading is cut off, and the others lose nothing", () =>
  Effect.gen(function* () {
    const patient = { linkTimeout: "1 hour" } as const
    const hub = yield* server({}, { ...patient, stallTimeout: "5 seconds" })
    const wire = yield* proxy(hub.port)
    const stalled = yield* linked(wire.url, patient)
    const [writer, reader] = [yield* linked(hub.url), yield* linked(hub.url)]
    yield* hub.awaitPeers(3)
    wire.pause()
    const lines = Array.from({ length: 64 }, (_, i) => `${i}`)
    for (const line of lines) yield* writer.say(line.padEnd(65_536))
    yield* until(() => reader.heard.length >= lines.length && hub.saw("LinkDown").length > 0)
    expect(reader.heard).toEqual(lines)
    expect(hub.saw("LinkDown")).toMatchObject([{ peer: stalled.id, reason: "the link took no data for 5000 ms" }])
  })
)

it.scopedLive("a legacy peer that stops reading is cut off, with only a part of the traffic queued for it", () =>
  Effect.gen(function* () {
    const hub = yield* server({ legacyPath: "/legacy" }, { stallTimeout: 300 })
    const socket = yield* bareSocket(`${hub.url}/legacy`)
    let frames = 0
    socket.on("message", () => frames++).pause()
    yield* hub.awaitPeers(1)
    yield* Effect.forkScoped(Effect.repeatN(hub.publish(new Uint8Array(2 ** 20)), 39))
    yield* until(() => hub.saw("LinkDown").length > 0)
    expect(hub.saw("LinkDown")[0]?.reason).toContain("took no data")
    socket.resume()
    yield* until(() => socket.readyState === socket.CLOSED)
    expect(frames).toBeLessThan(20)
  })
)

it.scopedLive("both ends notice a link whose traffic is discarded, and the dialler redials", () =>
  Effect.gen(function* () {
    const hub = yield* server({}, { linkTimeout: 600 })
    const wire = yield* proxy(hub.port)
    const node = yield* linked(wire.url, { linkTimeout: 600 })
    yield* hub.awaitPeers(1)
    wire.blackHole()
    yield* until(() => [hub, node].every((end) => end.saw("LinkDown").length > 0 && end.saw("LinkUp").length > 1))
    for (const end of [hub, node]) expect(end.saw("LinkDown")[0]?.reason).toBe("the link was silent for 600 ms")
    yield* node.say("back")
    yield* until(() => hub.heard.includes("back"))
  })
)

it.scopedLive("a peer that only receives, under steady traffic, never times out", () =>
  Effect.gen(function* () {
    const hub = yield* server({}, { linkTimeout: 300 })
    const node = yield* linked(hub.url, { linkTimeout: 300 })
    yield* Effect.forkScoped(Effect.forever(Effect.delay(hub.say("tick"), 25)))
    yield* until(() => node.heard.length >= 100)
    expect([...hub.saw("LinkDown"), ...node.saw("LinkDown")]).toEqual([])
  })
)

it.scopedLive("clients find a restarted relay, and what was published meanwhile arrives", () =>
  Effect.gen(function* () {
    const [relay, stop] = yield* closable(WebSocketRelay.make({ port: 0 }))
    const [wireA, wireB] = [yield* proxy(relay.port), yield* proxy(relay.port)]
    const [a, b] = [yield* linked(wireA.url), yield* linked(wireB.url)]
    wireA.target = wireB.target = undefined
    yield* stop
    yield* until(() => a.saw("LinkFailed").length > 0)
    yield* a.say("meanwhile")
    const next = yield* WebSocketRelay.make({ port: 0 })
    wireB.target = next.port
    yield* until(() => b.saw("LinkUp").at(-1)?.peer === next.id)
    wireA.target = next.port
    expect(a.saw("LinkDown")).toMatchObject([{ peer: relay.id }])
    yield* a.say("after")
    yield* until(() => b.heard.includes("after"))
    expect(b.heard).toEqual(["meanwhile", "after"])
  })
)

it.scopedLive("200 clients that lose their relay spread out their retries, at the longest delay too", () =>
  Effect.gen(function* () {
    const ceilings = [250, 500, 1000, 2000, 4000, 5000, 5000]
    const [relay, stop] = yield* closable(WebSocketRelay.make({ port: 0 }))
    const wire = yield* proxy(relay.port)
    const transport = yield* Effect.provide(Transport, WebSocketTransport.layer({ urls: [wire.url] }))
    const clients = Array.from({ length: 200 }, (): Array<number> => [])
    const greeted = new Set<Link>()
    const ignore = () => {}
    const attach = (link: Link) => ({
      frame: () => void greeted.add(link),
      closed: link.close,
      malformed: ignore,
      drained: ignore
    })
    for (const [seed, delays] of clients.entries()) {
      // Notes each pause between dials instead of waiting it out. The longer sleep is a socket's time to open.
      const sleep = (duration: Duration.Duration) => {
        const millis = Duration.toMillis(duration)
        return millis < 10_000 && delays.push(millis) < ceilings.length ? Effect.void : Effect.never
      }
      yield* transport
        .open({ room: "lobby", maxFrameBytes: 4096, attach, dialFailed: ignore })
        .pipe(Effect.withClock(Object.assign(Clock.make(), { sleep })), Effect.withRandom(Random.make(seed)))
    }
    yield* until(() => greeted.size === clients.length)
    wire.target = undefined
    yield* stop
    yield* until(() => clients.every((delays) => delays.length === ceilings.length))
    for (const [attempt, ceiling] of ceilings.entries()) {
      const tenths = clients.map((delays) => Math.floor((10 * Number(delays[attempt])) / ceiling))
      expect(new Set(tenths)).toEqual(new Set([2, 3, 4, 5, 6, 7, 8, 9]))
    }
  })
)

it.scoped("a server with silent and half-open clients closes with the clock stopped, and frees its port", () =>
  Effect.gen(function* () {
    const [hub, stop] = yield* closable(server())
    const wire = yield* proxy(hub.port)
    yield* linked(wire.url)
    wire.pause()
    // Waiting for each of these in turn would outlast the test's timeout.
    for (let i = 0; i < 130; i++) (yield* bareSocket(hub.url)).pause()
    for (const request of ["", "GET / HTTP/1.1\r\nHost:"]) {
      const socket = Net.connect({ port: hub.port, host: "127.0.0.1", allowHalfOpen: true }).on("error", () => {})
      yield* Effect.addFinalizer(() => Effect.sync(() => socket.destroy()))
      yield* Effect.promise(() => once(socket, "connect"))
      socket.write(request)
    }
    yield* stop
    expect((yield* server({ port: hub.port })).port).toBe(hub.port)
  })
)

it.scopedLive("a caller that never starts the handshake is closed at the deadline", () =>
  Effect.gen(function* () {
    const hub = yield* server({}, { handshakeTimeout: 200 })
    const socket = yield* bareSocket(hub.url)
    yield* until(() => socket.readyState === socket.CLOSED && hub.saw("LinkFailed").length > 0)
    expect(hub.saw("LinkFailed")).toMatchObject([{ reason: "the handshake took longer than 200 ms" }])
  })
)

it.scopedLive("two nodes that dial each other are one peer to each other and hear each message once", () =>
  Effect.gen(function* () {
    const toB = yield* proxy()
    const a = yield* server({ urls: [toB.url] })
    const b = yield* server({ urls: [a.url] })
    toB.target = b.port
    yield* until(() => [a, b].every((node) => node.saw("LinkUp").length === 2))
    expect([yield* a.peers, yield* b.peers]).toEqual([[b.id], [a.id]])
    for (const node of [a, b]) yield* Effect.zipRight(node.say("both"), node.flush)
    toB.target = undefined
    toB.cut()
    yield* until(() => [a, b].every((node) => node.saw("LinkDown").length === 1))
    for (const node of [a, b]) yield* node.say("one")
    yield* until(() => [a, b].every((node) => node.heard.includes("one")))
    for (const node of [a, b]) expect(node.heard).toEqual(["both", "one"])
  })
)

it.scopedLive("a node that dials itself gives that URL up, and still serves others", () =>
  Effect.gen(function* () {
    const wire = yield* proxy()
    const hub = yield* server({ urls: [wire.url] })
    wire.target = hub.port
    const refusal = () => hub.saw("LinkFailed").find(({ address, permanent }) => permanent && address.startsWith("ws:"))
    yield* until(refusal)
    expect(refusal()?.reason).toContain("dialled itself")
    const node = yield* client(hub.url)
    yield* hub.awaitPeers(1)
    expect(hub.saw("LinkUp")).toMatchObject([{ peer: node.id }])
  })
)
