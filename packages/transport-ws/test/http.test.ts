import * as Net from "node:net"
import { text } from "node:stream/consumers"
import { expect, it } from "@effect/vitest"
import { generateSecret } from "@floodmesh/core"
import { Effect } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { client, linked, logLines, until, websiteOf } from "./Nodes.js"

const H2C = ["Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk"]

/** Sends one request as written, and gives all that comes back until the connection closes or is upgraded. */
const ask = (port: number, target: string, fields = ["Connection: close"], body = "") =>
  Effect.promise(async () => {
    const socket = Net.connect(port, "127.0.0.1")
    socket.write([`${target} HTTP/1.1`, "Host: relay", ...fields, "", body].join("\r\n"))
    let answer = ""
    for await (const chunk of socket) {
      answer += chunk
      if (answer.startsWith("HTTP/1.1 101")) break
    }
    return answer
  })

it.scopedLive("a relay's port answers methods and targets as HTTP asks", () =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0, path: "/mesh" })
    const ok = /^HTTP\/1.1 200 .*\r\n\r\nok\n$/s
    expect(yield* ask(port, "GET /healthz", H2C)).toMatch(ok)
    expect(yield* ask(port, "GET http://relay/healthz?probe=1")).toMatch(ok)
    expect(yield* ask(port, "OPTIONS /healthz")).toMatch(ok)
    expect(yield* ask(port, "HEAD /healthz")).toMatch(/^HTTP\/1.1 200 .*content-length: 3\r\n.*\r\n\r\n$/s)
    expect(yield* ask(port, "DELETE /metrics")).toMatch(/^HTTP\/1.1 405 .*allow: GET, HEAD/s)
    expect(yield* ask(port, "GET /mesh/lobby", H2C)).toMatch(/^HTTP\/1.1 426 .*upgrade: websocket/s)
    const key = `Sec-WebSocket-Key: ${Buffer.alloc(16).toString("base64")}`
    const fields = ["Connection: keep-alive, UPGRADE", "Upgrade: WebSocket", "Sec-WebSocket-Version: 13", key]
    expect(yield* ask(port, "GET http://relay/mesh/lobby", fields)).toMatch(/^HTTP\/1.1 101 /)
    expect(yield* ask(port, "POST /mesh/lobby", fields)).toMatch(/^HTTP\/1.1 405 /)
  })
)

it.scopedLive("a shared server's own routes get a request that offers h2c, with its body", () =>
  Effect.gen(function* () {
    const server = yield* websiteOf(async (request, response) => response.end(`${request.url} ${await text(request)}`))
    const { port } = yield* WebSocketRelay.make({ server, path: "/mesh" })
    const long = "x".repeat(300_000)
    for (const path of ["/api/notes?a=1", "/mesh/lobby"]) {
      const sized = yield* ask(port, `POST ${path}`, [...H2C, `Content-Length: ${long.length}`], long)
      expect(sized.endsWith(`\r\n\r\n${path} ${long}`)).toBe(true)
    }
    const chunked = yield* ask(port, "PUT /a", [...H2C, "Transfer-Encoding: chunked"], "2\r\nhi\r\n0\r\n\r\n")
    expect(chunked).toMatch(/^HTTP\/1.1 200 .*\/a hi$/s)
  })
)

it.scopedLive("metricsPort serves /metrics apart from the clients, also beside a shared server", () =>
  Effect.gen(function* () {
    const own = yield* WebSocketRelay.make({ port: 0, metricsPort: 0 })
    expect(yield* ask(own.port, "GET /metrics")).toMatch(/^HTTP\/1.1 426 /)
    expect(yield* ask(own.port, "GET /healthz")).toMatch(/^HTTP\/1.1 200 /)
    for (const { metricsUrl } of [own, yield* WebSocketRelay.make({ server: yield* websiteOf(), metricsPort: 0 })]) {
      const port = Number(/^http:\/\/127.0.0.1:(\d+)\/metrics$/.exec(metricsUrl ?? "")?.[1])
      expect(yield* ask(port, "GET /metrics")).toContain("floodmesh_rooms")
      expect(yield* ask(port, "GET /lobby")).toMatch(/^HTTP\/1.1 404 /)
    }
  })
)

/** A server that answers every dial with this status until a relay shares it. */
const refusing = (status: number) =>
  Effect.gen(function* () {
    const location = "https://elsewhere.example/in?key=hunter2"
    const server = yield* websiteOf((_, response) => response.writeHead(status, { location }).end())
    return { server, url: `ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}` }
  })

it.scopedLive.each([
  [301, "redirects to https://elsewhere.example/in, "],
  [200, "passes the Upgrade header on"],
  [401, "credentials"],
  [403, "does not let this caller in"],
  [404, "no relay is at that path"],
  [429, "rate"],
  [502, "down"],
  [503, "down"]
] as const)("a dial that is answered with %j is explained, logged once, and tried until it works", ([status, cause]) =>
  Effect.gen(function* () {
    const lines = yield* logLines
    const { server, url } = yield* refusing(status)
    const node = yield* client(url)
    yield* until(() => node.saw("LinkFailed").length > 1)
    yield* WebSocketRelay.make({ server })
    yield* node.awaitPeers(1)
    expect(node.saw("LinkFailed")[0]).toMatchObject({
      permanent: false,
      reason: expect.stringContaining(`${status} (`)
    })
    expect(lines).toEqual([expect.stringContaining(cause)])
  })
)

it.scopedLive("a relay logs a peer's refusal once, and counts every try", () =>
  Effect.gen(function* () {
    const lines = yield* logLines
    const { server, url } = yield* refusing(502)
    const token = generateSecret()
    const relay = yield* WebSocketRelay.make({ port: 0, peers: [url], token })
    yield* linked(relay.url)
    yield* until(
      () => Number(/^floodmesh_peer_dial_failures_total (\d+)/m.exec(Effect.runSync(relay.metrics))?.[1]) > 5
    )
    yield* WebSocketRelay.make({ server, token })
    yield* until(() => lines.some((line) => line.includes("LinkUp")))
    expect(lines.filter((line) => line.includes("level=WARN"))).toEqual([expect.stringContaining("502 (")])
  })
)

it.scopedLive("a query is no part of a room's name, unless the name is in the room option or is encoded", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0 })
    yield* linked(`${relay.url}/`, { room: "faq?a" })
    yield* linked(`${relay.url}/${encodeURIComponent("faq?b")}`)
    yield* linked(`${relay.url}/faq?c`)
    expect([...(yield* relay.rooms)].sort()).toEqual(["faq", "faq?a", "faq?b"])
  })
)
