import * as Http from "node:http"
import { text } from "node:stream/consumers"
import { expect, it } from "@effect/vitest"
import { BroadcastLive, Journals, JournalsLive } from "@floodmesh/core"
import { DatabaseError } from "@floodmesh/core/database"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { Context, Effect, Layer, Redacted } from "effect"
import { WebSocketTransport } from "../src/index.js"
import { WebSocketRelay, type WebSocketRelayOptions } from "../src/server/index.js"
import { logLines } from "./Nodes.js"

/** A relay, and a caller that sends a path exactly as it is written. */
const start = (options: WebSocketRelayOptions = {}) =>
  Effect.gen(function* () {
    const database = yield* MemoryDatabase.make
    const relay = yield* WebSocketRelay.make({ port: 0, adminToken: Redacted.make("token"), database, ...options })
    const call = (line: string, body?: string | Uint8Array, more: Http.OutgoingHttpHeaders = {}) =>
      Effect.promise(async () => {
        const [method, path] = line.split(" ")
        const target = { host: "127.0.0.1", port: relay.port, method, path }
        const response = await new Promise<Http.IncomingMessage>((resolve, reject) =>
          Http.request({ ...target, headers: { authorization: "Bearer token", ...more } }, resolve)
            .on("error", reject)
            .end(body)
        )
        return { status: response.statusCode, headers: response.headers, json: JSON.parse(await text(response)) }
      })
    return { relay, call }
  })

const CHAT = "/api/rooms/a/journals/chat"
const time = expect.any(Number)

it.scopedLive("a body is stored as it is, whatever its content type, and is listed as in sub --json", () =>
  Effect.gen(function* () {
    const { call } = yield* start()
    const types = ["application/json", "application/x-www-form-urlencoded", "multipart/form-data", "text/plain"]
    for (const [i, type] of types.entries()) {
      const { json } = yield* call(`POST ${CHAT}`, "{ é+", { "content-type": type })
      expect(json).toEqual({ id: expect.any(String), position: i + 1, time })
    }
    yield* call(`POST ${CHAT}`, Uint8Array.of(0xff))
    yield* call(`POST ${CHAT}`, "")
    const payloads = [...types.map(() => ({ text: "{ é+" })), { base64: "/w==" }, { text: "" }]
    expect((yield* call(`GET ${CHAT}`)).json).toEqual({
      entries: payloads.map((it, i) => ({ id: expect.any(String), position: i + 1, time, state: "stored", ...it })),
      hasMore: false
    })
  })
)

it.scopedLive("a repeated Idempotency-Key stores nothing, and pages go both ways", () =>
  Effect.gen(function* () {
    const { call } = yield* start()
    for (const id of "1234512") {
      expect((yield* call(`POST ${CHAT}`, id, { "Idempotency-Key": id })).json).toEqual({ id, position: +id, time })
    }
    for (const [query, texts, hasMore] of [
      ["limit=2", "45", true],
      ["before=3", "12", false],
      ["after=0&limit=3", "123", true],
      ["after=1&before=4", "23", false],
      [`before=3&limit=${Number.MAX_SAFE_INTEGER}`, "12", false],
      [`after=${"9".repeat(30)}`, "", false]
    ]) {
      const { json } = yield* call(`GET ${CHAT}?${query}`)
      expect([json.entries.map(({ text }) => text).join(""), json.hasMore]).toEqual([texts, hasMore])
    }
    expect(yield* call(`POST ${CHAT}`, "", { "Idempotency-Key": "" })).toMatchObject({
      status: 400,
      json: { error: "idempotency-key must be 1 to 255 characters of printable ASCII." }
    })
    for (const key of [".", ".."]) {
      expect(yield* call(`POST ${CHAT}`, "", { "Idempotency-Key": key })).toMatchObject({
        status: 400,
        json: { error: 'idempotency-key must not be "." or "..".' }
      })
    }
    expect((yield* call(`POST ${CHAT}`, "", { "Idempotency-Key": "..." })).json.id).toBe("...")
  })
)

it.scopedLive("an entry, a user's entries and a whole room can be removed", () =>
  Effect.gen(function* () {
    const { relay, call } = yield* start({ authorize: () => ({ user: "é/1" }) })
    const transport = WebSocketTransport.layer({ urls: [`${relay.url}/a`] })
    const member = yield* Layer.build(JournalsLive.pipe(Layer.provide(BroadcastLive), Layer.provide(transport)))
    const chat = yield* Context.get(member, Journals).openBytes("chat")
    for (const id of ["x", "y"]) yield* chat.append(Buffer.from(id), { id })
    expect((yield* call(`POST ${CHAT}`, "", { "idempotency-key": "x" })).status).toBe(409)
    yield* call(`POST ${CHAT}`, "z")
    const listed = Effect.map(call(`GET ${CHAT}`), ({ json }) => json.entries.map((it) => it.text ?? it.state))

    expect((yield* call(`DELETE ${CHAT}/x`)).json).toEqual({ removed: "x" })
    expect(yield* listed).toEqual(["removed", "y", "z"])
    expect((yield* call("DELETE /api/users/%C3%A9%2F1/entries")).json).toEqual({ user: "é/1", removed: 1 })
    expect(yield* listed).toEqual(["removed", "removed", "z"])
    expect((yield* call("DELETE /api/rooms/a/journals")).json).toEqual({ erased: "a" })
    expect(yield* listed).toEqual([])
  })
)

it.scopedLive("every name reaches the relay as it was meant", () =>
  Effect.gen(function* () {
    const { relay, call } = yield* start({ authorize: () => ({}) })
    const plain = ["a;b=c", "a#b", "A", "a+b", ":user", "*", "...", "x".repeat(255), "messages", "__proto__"]
    const encoded = ["a/b", "%", "%2F", "%25", "a?b", "a b", "é🙂", "a\\b"]
    const names = [...plain.map((name) => [name, name]), ...encoded.map((name) => [name, encodeURIComponent(name)])]
    for (const [name, spelt] of names) {
      expect((yield* call(`DELETE /api/rooms/${spelt}/users/${spelt}`)).json).toEqual({ kicked: name, links: 0 })
      expect(yield* relay.rooms).toContain(name)
      yield* call(`POST /api/rooms/${spelt}/journals/${spelt}`, "x")
      expect((yield* relay.listEntries(name, name)).entries).toHaveLength(1)
    }
    expect((yield* call("DELETE /api/rooms/a/users/..")).json.kicked).toBe("..")
  })
)

it.scopedLive.each<[string, number, string]>([
  [`POST /api/rooms/~${"a".repeat(64)}/journals/chat`, 400, "private room"],
  [`GET ${CHAT}?limit=-1`, 400, "limit must be a whole number."],
  [`GET ${CHAT}?after=`, 400, "after must be a whole number."],
  [`GET ${CHAT}?limit=0`, 400, "limit must be"],
  [`GET ${CHAT}?cursor=1`, 400, "The only parameters are after, before, limit."],
  [`DELETE ${CHAT}/nonesuch`, 404, "entry"],
  [`DELETE ${CHAT}`, 405, "Use POST or GET."],
  // None of these slips may erase the room.
  ["DELETE /api/rooms/a/journals?journal=chat", 400, "takes no parameters"],
  ["DELETE /api/rooms/a/journals/", 404, "no such route"],
  ["DELETE /api/rooms/a/journals//", 404, "no such route"],
  ["DELETE /api/rooms/a/journals;chat", 404, "no such route"],
  ["GET /api/rooms/a/PEERS", 404, "no such route"],
  ["GET /api/users/a/entries", 405, "Use DELETE."],
  ["POST /api/rooms/a/users/b/messages?topic=a", 400, "takes no parameters"]
])("%s gets %i and the reason", ([line, status, reason]) =>
  Effect.gen(function* () {
    const { call } = yield* start()
    const answer = yield* call(line)
    expect([answer.status, answer.json]).toEqual([status, { error: expect.stringContaining(reason) }])
  })
)

it.scopedLive("a body over maxEntryBytes, a missing database and an outage each have their status", () =>
  Effect.gen(function* () {
    const lines = yield* logLines
    const small = yield* start({ maxEntryBytes: 3 })
    expect((yield* small.call(`POST ${CHAT}`, "123")).status).toBe(200)
    expect(yield* small.call(`POST ${CHAT}`, "1234")).toMatchObject({
      status: 413,
      json: { error: "The body is over maxEntryBytes, which is 3." }
    })
    expect(yield* (yield* start({ database: undefined })).call(`GET ${CHAT}`)).toMatchObject({
      status: 400,
      json: { error: expect.stringContaining("--database") }
    })
    const database = { ...(yield* MemoryDatabase.make), page: () => new DatabaseError({ message: "down" }) }
    expect((yield* (yield* start({ database })).call(`GET ${CHAT}`)).status).toBe(503)
    expect(lines.join()).toContain("down")
  })
)
