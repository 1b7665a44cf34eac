/** The released routes of the HTTP API give the same bytes as they did, for good requests and for bad ones. */
import { connect } from "node:net"
import { text } from "node:stream/consumers"
import { describe, expect, it, vi } from "vitest"
import { current, extras } from "./Pairings.js"
import { during } from "./Versions.js"

const TOKEN = "Authorization: Bearer token"
const NAMES = ["a", "", "A", "a;b", "a#b", "a+b", "a%2Fb", "%25", "%252F", "%ff", "%", "%C3%A9", "..", "%00", "*"]
const LONG_NAMES = ["x".repeat(255), "x".repeat(256), `~${"a".repeat(64)}`]
const QUERIES = ["", "topic", "topic=", "topic=checked", "topic=a&topic=checked", "topic=checked&topic=a", "a=b", "&"]
const ODD_QUERIES = ["%74opic=checked", "topic=%ff", "topic=check%65d", "topic=checked#a", "__proto__=a", "?topic=a"]
const ROUTES = ["messages", "peers", "users/bob"]
const NEAR_ROUTES = ["", "messages/", "/peers", "Peers", "%70eers", "peers;a", "users", "users/", "users/a/b"]

const calls = (room: string, user: string, query = "") => [
  `POST /api/rooms/${room}/messages${query}`,
  `GET /api/rooms/${room}/peers${query}`,
  `DELETE /api/rooms/${room}/users/${user}${query}`
]

const LINES = [
  ...[...NAMES, ...LONG_NAMES].flatMap((name) => [...calls(name, "bob"), calls("a", name)[2]]),
  ...[...QUERIES, ...ODD_QUERIES].flatMap((query) => calls("a", "bob", `?${query}`)),
  ...["GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS", "TRACE"].flatMap((method) =>
    [...ROUTES, ...NEAR_ROUTES].flatMap((route) => ["a", "%ff"].map((room) => `${method} /api/rooms/${room}/${route}`))
  ),
  ...["/mesh", "/mesh/", "/other", "http://a", "/mesh/mesh"].map((base) => `GET ${base}/api/rooms/a/peers`),
  ...["/api", "/api/rooms", "/api/rooms/", "/api/rooms/a"].map((path) => `GET ${path}`)
]

const post = (fields: Array<string>, body: string, query = "") => [calls("a", "", query)[0], [TOKEN, ...fields], body]

const REQUESTS = [
  ...LINES.flatMap((line) => [TOKEN, "Accept: */*"].map((field) => [line, [field], ""])),
  ...["application/json", "multipart/form-data", "text/plain"].map((type) =>
    post([`Content-Type: ${type}`, "Content-Length: 1"], "{")
  ),
  ...[100, 101].flatMap((size) => [
    post([`Content-Length: ${size}`], "x".repeat(size)),
    post([`Content-Length: ${size}`, "Expect: 100-continue"], "x".repeat(size)),
    post([`Content-Length: ${size}`, "Expect: 100-continue"], "x".repeat(size), "?a=b"),
    post(["Transfer-Encoding: chunked"], `${size.toString(16)}\r\n${"x".repeat(size)}\r\n0\r\n\r\n`)
  ]),
  ["GET /api/rooms/full/peers", ["authorization: bearer   token"], ""],
  ["GET /api/rooms/a/peers", ["Authorization: Bearer wrong"], ""]
]

/** The whole answer, less what differs from one call to the next: times and ids. A kick's `links` is newer than the release. */
const answerOf = async (port: number, [line, fields, body]) => {
  const socket = connect(port, "127.0.0.1")
  socket.write([`${line} HTTP/1.1`, "Host: a", "Connection: close", ...fields, "", body].join("\r\n"))
  return (await text(socket))
    .replace(/^Date: .*/m, "Date")
    .replace(/(?<=content-length: )(\d+)(.*),"links":0/s, (_, length, rest) => length - ',"links":0'.length + rest)
    .replace(/"id":"[^"]*"/g, (id) => `id of ${id.length}`)
}

describe.each(extras)("compared with $name", ({ released }) => {
  it("the HTTP API answers each request with the same status, headers and body", async () => {
    const relays = await Promise.all([released, current].map((version) => during(version.apiRelay())))
    for (const { url } of relays) await during(current.join(`${url}/full`)).then((member) => member.ready)
    const ofFull = ["GET /api/rooms/full/peers", [TOKEN], ""]
    for (const { port } of relays) await expect.poll(() => answerOf(port, ofFull)).toContain('"user":"ada"')
    const statuses = new Set<string>()
    for (const request of REQUESTS) {
      // The release can list itself as a peer of a room that it has only just opened, so a request may be repeated.
      const compare = async () => {
        const [before, now] = await Promise.all(relays.map(({ port }) => answerOf(port, request)))
        expect(now, JSON.stringify(request)).toBe(before)
        return now
      }
      statuses.add((await vi.waitFor(compare, { timeout: 10_000 })).slice(9, 12))
    }
    expect([...statuses].sort().join(" ")).toBe("100 200 400 401 404 405 413 422 426")
  })
})
