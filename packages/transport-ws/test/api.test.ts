import * as Http from "node:http"
import * as Net from "node:net"
import { expect, it } from "@effect/vitest"
import { Effect, Redacted } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { linked, until } from "./Nodes.js"

const adminToken = Redacted.make("admin-token")

const call = (port: number, line: string, body?: string, authorization = "Bearer admin-token") =>
  Effect.promise(async () => {
    const [method, path] = line.split(" ")
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body, headers: { authorization } })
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
