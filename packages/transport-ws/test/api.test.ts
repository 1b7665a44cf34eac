import * as Http from "node:http"
import * as Net from "node:net"
import { expect, it } from "@effect/vitest"
import { Broadcast, Direct, DirectLive } from "@floodmesh/core"
import { Context, Effect, Layer, Redacted, Stream } from "effect"
import { WebSocketTransport } from "../src/index.js"
import { Guesses } from "../src/server/Guesses.js"
import { WebSocketRelay } from "../src/server/index.js"
import { linked, until } from "./Nodes.js"

const adminToken = Redacted.make("admin-token")

const call = (port: number, line: string, body?: string, authorization = "Bearer admin-token", from = "") =>
  Effect.promise(async () => {
    const [method, path] = line.split(" ")
    const headers = { authorization, "x-forwarded-for": from }
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body, headers })
    return { status: response.status, headers: Object.fromEntries(response.headers), json: await response.json() }
  })

/** Sends the head of a POST to the room `a`, and leaves the body to the test. */
const post = (port: number, field: string) =>
  Effect.gen(function* () {
    const socket = yield* Effect.acquireRelease(
      Effect.sync(() => Net.connect(port, "127.0.0.1")),
      (socket) => Effect.sync(() => socket.destroy())
    )
    const chunks: Array<Buffer> = []
    socket.on("data", (chunk) => chunks.push(chunk))
    socket.write(
      `POST /api/rooms/a/messages HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer admin-token\r\n${field}\r\n\r\n`
    )
    const statuses = () => chunks.join("").match(/(?<=HTTP\/1.1 )\d+/g) ?? []
    return {
      socket,
      statuses: (count: number) =>
        Effect.map(
          until(() => statuses().length >= count),
          statuses
        )
    }
  })

it.scopedLive.each(["", "/mesh"])("the routes at '%s' list, publish and kick by percent-encoded names", (base) =>
  Effect.gen(function* () {
    const authorize = () => ({ user: "é/1", info: { a: 1 } })
    const { port, url } = yield* WebSocketRelay.make({ port: 0, path: "/mesh/", adminToken, authorize })
    const member = yield* linked(`${url}/a%2Fb`)
    const room = `${base}/api/rooms/a%2Fb`
    expect((yield* call(port, `GET ${room}/peers`)).json).toEqual([{ id: member.id, user: "é/1", info: { a: 1 } }])
    expect(yield* call(port, `POST ${room}/messages`, "hi")).toMatchObject({
      status: 200,
      json: { id: expect.any(String) }
    })
    yield* until(() => member.heard.includes("hi"))
    expect(yield* call(port, `DELETE ${room}/users/%C3%A9%2F1`)).toMatchObject({ status: 200, json: { kicked: "é/1" } })
    yield* until(() => member.saw("LinkDown").length > 0)
  })
)

it.scopedLive("a message to a user reaches each of their tabs", () =>
  Effect.gen(function* () {
    const { port, url } = yield* WebSocketRelay.make({
      port: 0,
      adminToken,
      authorize: ({ login }) => ({ user: login })
    })
    const inboxes = yield* Effect.forEach(["ada", "ada"], (login) =>
      DirectLive.pipe(
        Layer.provideMerge(Broadcast.layer({ login, closeTimeout: 0 })),
        Layer.provide(WebSocketTransport.layer({ urls: [`${url}/a`] })),
        Layer.build,
        Effect.tap((tab) => Context.get(tab, Broadcast).awaitPeers(1)),
        Effect.flatMap((tab) => Context.get(tab, Direct).subscribe())
      )
    )
    yield* Effect.repeat(call(port, "GET /api/rooms/a/peers"), { until: ({ json }) => json.length === 2 })
    expect((yield* call(port, "POST /api/rooms/a/users/bob/messages", "no")).json).toEqual({ peers: 0 })
    expect((yield* call(port, "POST /api/rooms/a/users/ada/messages", "hi")).json).toEqual({ peers: 2 })
    for (const inbox of inboxes) {
      const { data, server } = yield* Effect.flatten(Stream.runHead(inbox))
      expect([Buffer.from(data).toString(), server]).toEqual(["hi", true])
    }
  })
)

it.scopedLive("a wrong token gets 401 and has no effect, and a relay with none has no routes", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0, adminToken })
    const plain = yield* WebSocketRelay.make({ port: 0 })
    for (const line of ["POST /api/rooms/a/messages", "GET /api/rooms/a/peers", "DELETE /api/rooms/a/users/b"]) {
      for (const authorization of ["", "Bearer", "Bearer admin-toke", "Bearer admin-token2", "Basic admin-token"]) {
        expect(yield* call(relay.port, line, undefined, authorization)).toMatchObject({
          status: 401,
          headers: { "www-authenticate": expect.stringMatching(/^Bearer/) }
        })
      }
      expect((yield* call(plain.port, line)).status).toBe(404)
    }
    expect([yield* relay.rooms, yield* plain.rooms]).toEqual([[], []])
  })
)

it.scopedLive(
  "after 10 wrong tokens an address must wait, and the right token gets the same answer as a wrong one",
  () =>
    Effect.gen(function* () {
      const { port } = yield* WebSocketRelay.make({ port: 0, adminToken, trustProxy: 1 })
      const ask = (from: string, token: string) => call(port, "GET /api/rooms/a/peers", undefined, token, from)
      for (let i = 1; i <= 10; i++) {
        // Neither a success nor a request with no token changes the count.
        expect((yield* ask("2001:db8::1", "Bearer admin-token")).status).toBe(200)
        expect((yield* ask("2001:db8::1", "")).status).toBe(401)
        expect((yield* ask(`2001:db8::${i}`, "Bearer wrong")).status).toBe(401)
      }
      for (const token of ["Bearer wrong", "Bearer admin-token"]) {
        expect(yield* ask("2001:db8::1", token)).toMatchObject({
          status: 429,
          headers: { "retry-after": expect.stringMatching(/^([1-5]?\d|60)$/) },
          json: { error: expect.stringMatching(/^This address has sent too many wrong tokens; try again in \d+ s\.$/) }
        })
      }
      expect((yield* ask("192.0.2.1", "Bearer admin-token")).status).toBe(200)
    })
)

it("the wait ends a minute after the first wrong token, and only so many addresses are remembered", () => {
  const guesses = new Guesses()
  for (const start of [0, 60_000]) {
    for (let i = 0; i < 10; i++) guesses.wrong("a", start + i)
    expect([guesses.waitOf("a", start + 59_000), guesses.waitOf("a", start + 60_000)]).toEqual([1000, 0])
  }
  for (let i = 1; i < 10_000; i++) guesses.wrong(`${i}`, 61_000)
  expect(guesses.waitOf("a", 61_000)).toBe(59_000)
  guesses.wrong("one more", 61_000)
  expect(guesses.waitOf("a", 61_000)).toBe(0)
})

it.scopedLive.each<[string, number, string]>([
  [`POST /api/rooms/~${"a".repeat(64)}/messages`, 400, "private room"],
  ["POST /api/rooms/a/messages?topic=", 400, "topic"],
  ["POST /api/rooms/a/messages?topc=news", 400, "topic"],
  ["POST /api/rooms/a/messages?topic=checked", 422, "validator"],
  ["GET /api/rooms/%ff/peers", 400, "percent-encoded"],
  ["GET /api/rooms//peers", 400, "room must be"],
  ["DELETE /api/rooms/a/users/b", 400, "asks for no login"],
  ["GET /api/rooms/a/messages", 405, "POST"],
  ["DELETE /api/rooms/a/users/b/c", 404, "no such route"]
])("%s gets %i and the reason", ([line, status, reason]) =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0, adminToken, validate: { checked: () => false } })
    expect(yield* call(port, line)).toMatchObject({ status, json: { error: expect.stringContaining(reason) } })
  })
)

it.scopedLive("a body over maxMessageBytes gets 413 before it has all been sent", () =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0, adminToken, maxMessageBytes: 1000 })
    for (const fields of ["Content-Length: 1001", "Content-Length: 1001\r\nExpect: 100-continue"]) {
      expect(yield* (yield* post(port, fields)).statuses(1)).toEqual(["413"])
    }
    const streaming = yield* post(port, "Transfer-Encoding: chunked")
    streaming.socket.write(`3e8\r\n${"x".repeat(1000)}\r\n1\r\nx\r\n`)
    expect(yield* streaming.statuses(1)).toEqual(["413"])

    const fitting = yield* post(port, "Content-Length: 1000\r\nExpect: 100-continue")
    yield* fitting.statuses(1)
    fitting.socket.write("x".repeat(1000))
    expect(yield* fitting.statuses(2)).toEqual(["100", "200"])
  })
)

it.scopedLive("by default 1 MiB fits, and a caller that sends far more still reads its 413", () =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0, adminToken })
    for (const [size, status] of [
      [2 ** 20, 200],
      [2 ** 20 + 1, 413],
      [2 ** 24, 413]
    ]) {
      expect((yield* call(port, "POST /api/rooms/a/messages", "x".repeat(size))).status).toBe(status)
    }
  })
)

it.scopedLive("a body that is cut short is not published", () =>
  Effect.gen(function* () {
    const { port, url } = yield* WebSocketRelay.make({ port: 0, adminToken })
    const member = yield* linked(`${url}/a`)
    const { socket } = yield* post(port, "Content-Length: 10")
    socket.end("half")
    yield* until(() => socket.closed)
    yield* call(port, "POST /api/rooms/a/messages", "whole")
    yield* until(() => member.heard.length > 0)
    expect(member.heard).toEqual(["whole"])
  })
)

it.scopedLive("an adminToken that cannot work is refused", () =>
  Effect.gen(function* () {
    const tokens = ["plain" as never, ...["", "a\r", "undefined"].map((text) => Redacted.make(text))]
    const cases = [
      ...tokens.map((adminToken) => ({ port: 0, adminToken })),
      { server: Http.createServer(), adminToken }
    ]
    for (const options of cases) {
      expect(yield* Effect.flip(WebSocketRelay.make(options))).toMatchObject({ option: "adminToken" })
    }
  })
)
