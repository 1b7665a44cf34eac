import * as Net from "node:net"
import { Broadcast } from "@floodmesh/core"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Fiber, Layer, Redacted } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import { guard } from "../../transport-ws/test/Guard.js"
import { connect, generateSecret, LoginRefused } from "../dist/node/index.js"
import { enter, eventually, scoped, startRelay, text, withLogins } from "./Rooms.js"

const names = (count: number) => Array.from({ length: count }, (_, i) => `room-${i}`)
const states = (rooms) => [...new Set(rooms.map((room) => room.status.get().state))]
const allOnline = (rooms) => eventually(() => expect(states(rooms)).toEqual(["online"]))

/** A relay, and a connection to it over a line that counts its dials. */
const start = async (ofRelay = {}, ofClient = {}) => {
  const { relay, line } = await startRelay(ofRelay)
  const way = await line()
  const connection = connect(way.url, ofClient)
  onTestFinished(connection.close)
  return { relay, way, connection, other: (room, options?) => enter(`${relay.url}/${room}`, options) }
}

const hearing = (room) => {
  const heard = []
  room.onMessage(({ data }) => heard.push(text(data)))
  return heard
}

it("100 rooms have one socket and one login, and after a cut all resume with one dial and lose nothing", async () => {
  const login = vi.fn(async () => '{"user":"ada"}')
  const { relay, way, connection } = await start(withLogins, { login })
  const rooms = names(100).map((name) => connection.join(name))
  const heard = rooms.map(hearing)
  await Promise.all(rooms.map(({ ready }) => ready))
  expect([way.dials, login.mock.calls]).toEqual([1, [[]]])
  way.cut()
  for (const name of names(100)) await Effect.runPromise(relay.publish(name, new TextEncoder().encode(name)))
  await eventually(() => expect(heard).toEqual(names(100).map((name) => [name])))
  expect([way.dials, login.mock.calls.length]).toEqual([2, 2])
})

it("a room that is refused or kicked leaves the others alone", async () => {
  const authorize = ({ room }) => room !== "closed" && { user: "ada" }
  const { relay, way, connection } = await start({ authorize }, { login: () => "ada" })
  const [closed, rowdy, calm] = ["closed", "rowdy", "calm"].map((name) => connection.join(name))
  const seen = []
  await calm.ready
  calm.status.subscribe(({ state }) => seen.push(state))
  await expect(closed.ready).rejects.toThrow("the login was refused")
  await rowdy.ready
  await Effect.runPromise(relay.kick("rowdy", "ada"))
  await eventually(() =>
    expect(rowdy.status.get()).toEqual({ state: "failed", reason: expect.stringContaining("kicked") })
  )
  await calm.publish("still here")
  await calm.flush()
  expect([seen, way.dials]).toEqual([["online"], 1])
})

it("a room that has kicked its user is joined again with a new login, while another stays open", async () => {
  let logins = 0
  const { relay, connection } = await start({ authorize: () => ({ user: "ada" }) }, { login: () => `ada-${++logins}` })
  const [rowdy, calm] = ["rowdy", "calm"].map((name) => connection.join(name))
  await Promise.all([rowdy.ready, calm.ready])
  await Effect.runPromise(relay.kick("rowdy", "ada"))
  await eventually(() => expect(rowdy.status.get().state).toBe("failed"))
  await connection.join("third").ready
  expect(logins).toBe(1)
  await rowdy.close()
  await connection.join("rowdy").ready
  expect([logins, calm.status.get().state]).toEqual([2, "online"])
})

it("rooms of every kind come and go on a live connection", async () => {
  const { way, connection, other } = await start({ database: Effect.runSync(MemoryDatabase.make) })
  const secret = generateSecret()
  const friend = other("den", { secret })
  const first = connection.join("den", { secret, state: { name: "Ada" } })
  await first.publish(new Uint8Array(2 ** 20).fill(65))
  await first.journal("chat").append("hello")
  await eventually(() => expect(friend.states()).toEqual([undefined, { name: "Ada" }]))
  await first.close()
  await eventually(() => expect(friend.online.get()).toHaveLength(1))
  const stage = connection.join("den", { secret, spectator: true })
  const chat = stage.journal("chat")
  await eventually(() => expect(chat.entries.get().map(({ data }) => data)).toEqual(["hello"]))
  expect(way.dials).toBe(1)
  await connection.close()
  expect(stage.status.get().state).toBe("closed")
  await eventually(() => expect(way.open()).toBe(0))
  expect(() => connection.join("late")).toThrow(expect.objectContaining({ code: "NodeStopped" }))
})

it("a room past maxRoomsPerConnection fails with that reason, and fits once another has left", async () => {
  const { connection } = await start({ maxRoomsPerConnection: 2 })
  const [a, b] = [connection.join("a"), connection.join("b")]
  await Promise.all([a.ready, b.ready])
  await expect(connection.join("c").ready).rejects.toThrow("maxRoomsPerConnection (2)")
  // It need not be awaited, as React cannot.
  void a.close()
  await connection.join("c").ready
})

it("with a relay that shares no socket, each room has its own, and the login is still fetched once", async () => {
  const login = vi.fn(() => '{"user":"ada"}')
  const { way, connection } = await start({ ...withLogins, maxRoomsPerConnection: 1 }, { login })
  await allOnline(names(5).map((name) => connection.join(name)))
  await eventually(() => expect([way.open(), login.mock.calls.length]).toEqual([5, 1]))
})

it("while the relay is down, 50 rooms say why and dial as one", async () => {
  const { relay, way, connection } = await start()
  way.target = undefined
  const rooms = names(50).map((name) => connection.join(name))
  await eventually(() => expect([states(rooms), way.turnedAway >= 3]).toEqual([["offline"], true]))
  way.target = relay.port
  await allOnline(rooms)
  expect([way.turnedAway < 8, way.dials]).toEqual([true, 1])
})

/** A connection through a proxy that answers each path with the status that `statusOf` gives, if it gives one. */
const startGuarded = async (statusOf: (path: string) => number | undefined) => {
  const { relay } = await startRelay()
  const proxy = await scoped(guard(relay.port, statusOf))
  const connection = connect(proxy.url)
  onTestFinished(connection.close)
  return { proxy, connection }
}

it.each([400, 403, 404])(
  "if a proxy answers only the shared path with %i, each room gets its own socket and is never offline",
  async (status) => {
    const { connection } = await startGuarded((path) => (path === "/~rooms" ? status : undefined))
    const [rooms, seen] = [names(3).map((name) => connection.join(name)), []]
    for (const room of rooms) room.status.subscribe(({ state }) => seen.push(state))
    await allOnline(rooms)
    expect(seen).not.toContain("offline")
  }
)

it("if a proxy refuses the shared path and one room's, that room says why and the others get in", async () => {
  const { connection } = await startGuarded((path) => ({ "/~rooms": 404, "/room-0": 403 })[path])
  const [closed, ...rooms] = names(3).map((name) => connection.join(name))
  await allOnline(rooms)
  await eventually(() =>
    expect(closed.status.get()).toEqual({ state: "offline", reason: expect.stringContaining("403") })
  )
})

it.each([403, 502, 503])(
  "while a proxy answers every path with %i, 20 rooms say so and dial as one, and afterwards they share a socket",
  async (status) => {
    let isRefusing = true
    const { proxy, connection } = await startGuarded(() => (isRefusing ? status : undefined))
    const rooms = names(20).map((name) => connection.join(name))
    const refused = { state: "offline", reason: expect.stringContaining(`${status} (`) }
    await eventually(() => expect(rooms.map((room) => room.status.get())).toEqual(rooms.map(() => refused)))
    await eventually(() => expect(proxy.paths.length).toBeGreaterThanOrEqual(2))
    isRefusing = false
    await allOnline(rooms)
    expect(proxy.paths.length).toBeLessThan(rooms.length)
    if (status !== 403) expect(new Set(proxy.paths)).toEqual(new Set(["/~rooms"]))
  }
)

it("a connection whose URL names a room is told to leave the room out", async () => {
  const connection = connect((await startRelay()).url)
  onTestFinished(connection.close)
  const room = connection.join("a")
  await eventually(() => expect(room.status.get().reason).toMatch(/404 .*connect takes the relay's path with no room/))
})

it("idle rooms send nothing of their own, and both ends notice a socket that has gone silent", async () => {
  const { relay, way, connection } = await start({ linkTimeout: 1500 }, {})
  const rooms = names(30).map((name) => connection.join(name))
  await Promise.all(rooms.map(({ ready }) => ready))
  const [before, seen] = [way.replied(), []]
  rooms[0].status.subscribe(({ reason }) => seen.push(reason))
  await new Promise((resolve) => setTimeout(resolve, 2000))
  expect([way.replied() - before < 30 * 20, seen]).toEqual([true, [undefined]])
  way.target = undefined
  way.blackHole()
  await eventually(() => expect(seen[1]).toContain("silent for 1500 ms"))
  await eventually(async () => expect(await Effect.runPromise(relay.peers("room-0"))).toEqual([]))
})

it("a login that is about to expire is renewed once for all rooms", async () => {
  const login = vi.fn(() => JSON.stringify({ user: "ada", expiresAt: Date.now() + 3000 }))
  const { way, connection } = await start(withLogins, { login })
  const rooms = names(20).map((name) => connection.join(name))
  await allOnline(rooms)
  const began = Date.now()
  await eventually(() => expect(login.mock.calls.length).toBe(3))
  expect([Date.now() - began > 1200, states(rooms), way.dials]).toEqual([true, ["online"], 1])
})

it("a room that an old login does not list is tried with a new one", async () => {
  const allowed = ["first"]
  const authorize = ({ login, room }) => login.split(" ").includes(room) && { user: "ada" }
  const { connection } = await start({ authorize }, { login: () => allowed.join(" ") })
  await connection.join("first").ready
  allowed.push("second")
  const now = Date.now
  const later = vi.spyOn(Date, "now").mockImplementation(() => now() + 11_000)
  onTestFinished(() => later.mockRestore())
  const [second, seen] = [connection.join("second"), []]
  second.status.subscribe(({ state }) => seen.push(state))
  await second.ready
  expect(seen).not.toContain("failed")
  await expect(connection.join("third").ready).rejects.toThrow("the login was refused")
})

const byList = { authorize: ({ login, room }) => login.split(" ").includes(room) && { user: "ada" } }

it("a room that was granted a moment ago gets a new login, and rooms that are refused together share one", async () => {
  const allowed = ["first", "listed"]
  const login = vi.fn(() => allowed.join(" "))
  const { connection } = await start(byList, { login })
  await connection.join("first").ready
  await connection.join("listed").ready
  expect(login).toHaveBeenCalledTimes(1)
  allowed.push("second")
  await connection.join("second").ready
  expect(login).toHaveBeenCalledTimes(2)
  const refused = names(20).map((name) => connection.join(name))
  await eventually(() => expect(states(refused)).toEqual(["failed"]))
  expect(login).toHaveBeenCalledTimes(3)
})

it("a room that refuses a login which was fetched for it fails without another call", async () => {
  const login = vi.fn(() => "other")
  const { connection } = await start(byList, { login })
  await expect(connection.join("closed").ready).rejects.toThrow("the login was refused")
  expect(login).toHaveBeenCalledTimes(1)
})

it("with two relays, a room that was granted a moment ago gets a link to each", async () => {
  const token = Redacted.make("token")
  const a = await startRelay({ ...byList, token })
  const b = await startRelay({ ...byList, token, peers: [a.relay.url] })
  const allowed = ["first"]
  const connection = connect([a.relay.url, b.relay.url], { login: () => allowed.join(" ") })
  onTestFinished(connection.close)
  for (const name of ["first", "second"]) {
    allowed.push(name)
    const room = connection.join(name)
    await eventually(() => expect(room.links.get()).toHaveLength(2))
  }
})

it.each([
  ["threw LoginRefused", () => Promise.reject(new LoginRefused("Signed out."))],
  ["gave null", () => null]
])("a room that is joined after the login function %s asks it again", async (_, signedOut) => {
  const login = vi.fn(() => "ada").mockImplementationOnce(signedOut)
  const { connection } = await start({ authorize: ({ login }) => ({ user: login ?? "guest" }) }, { login })
  await connection.join("before").ready.catch(() => {})
  const after = connection.join("after")
  await after.ready
  expect(after.online.get()[0].user).toBe("ada")
})

it("once every room has been left, the next gets the login of whoever is signed in by then", async () => {
  let user = "ada"
  const { connection } = await start(withLogins, { login: () => JSON.stringify({ user }) })
  const first = connection.join("inbox")
  await first.ready
  await first.close()
  user = "bob"
  const second = connection.join("inbox")
  await second.ready
  expect(second.online.get()[0].user).toBe("bob")
})

it("with two relays the login is still fetched once", async () => {
  const token = Redacted.make("token")
  const a = await startRelay({ ...withLogins, token })
  const b = await startRelay({ ...withLogins, token, peers: [a.relay.url] })
  const login = vi.fn(() => '{"user":"ada"}')
  const connection = connect([a.relay.url, b.relay.url], { login })
  onTestFinished(connection.close)
  for (const name of names(5)) {
    const room = connection.join(name)
    await eventually(() => expect(room.links.get()).toHaveLength(2))
  }
  expect(login).toHaveBeenCalledTimes(1)
})

it("a login that outlasts the handshake is fetched once for all rooms, which say what they wait for", async () => {
  let answer: (login: string) => void
  const login = vi.fn(
    () =>
      new Promise((resolve) => {
        answer = resolve
      })
  )
  const { way, connection } = await start(withLogins, { login })
  const rooms = names(3).map((name) => connection.join(name))
  const waiting = new Set()
  for (const room of rooms) {
    room.status.subscribe(({ reason }) => reason?.includes("waiting for the app's login function") && waiting.add(room))
  }
  await eventually(() => expect(login).toHaveBeenCalled())
  // The cut stands for the relay, which closes a socket on which no room has got in within 10 s.
  way.cut()
  await eventually(() => expect(waiting.size).toBeGreaterThan(0))
  answer('{"user":"ada"}')
  await allOnline(rooms)
  expect(login).toHaveBeenCalledTimes(1)
})

it("a login that hangs is interrupted once no room waits for it", async () => {
  const { way } = await start(withLogins)
  const seen = []
  const login = Effect.onInterrupt(
    Effect.suspend(() => seen.push("asked") && Effect.never),
    () => Effect.sync(() => seen.push("interrupted"))
  )
  const layer = Layer.provide(Broadcast.layer({ room: "a" }), WebSocketTransport.connect({ urls: [way.url], login }))
  const fiber = Effect.runFork(Layer.launch(layer))
  await eventually(() => expect(seen).toEqual(["asked"]))
  await Effect.runPromise(Fiber.interrupt(fiber))
  await eventually(() => expect(seen).toEqual(["asked", "interrupted"]))
})

it("a room that the socket's old cookie does not open is tried with the present one, and the others stay", async () => {
  // The headers of each socket stand for the cookie that the browser had when it dialled.
  const cookies = new WeakMap()
  let cookie = "guest"
  const authorize = ({ room, headers }) => {
    if (!cookies.has(headers)) cookies.set(headers, cookie)
    return (room === "lobby" || room === cookies.get(headers)) && { user: cookies.get(headers) }
  }
  const { connection } = await start({ authorize })
  const [lobby, seen] = [connection.join("lobby"), []]
  await lobby.ready
  lobby.status.subscribe(({ state }) => seen.push(state))
  cookie = "ada"
  await connection.join("ada").ready
  await expect(connection.join("bob").ready).rejects.toThrow("needs a login")
  expect(seen).toEqual(["online"])
})

it("a relay that drains sends the whole socket elsewhere", async () => {
  const { relay, way, connection } = await start()
  const next = await startRelay()
  const rooms = names(10).map((name) => connection.join(name))
  await allOnline(rooms)
  way.target = next.relay.port
  await Effect.runPromise(relay.drain)
  await eventually(async () => expect(await Effect.runPromise(next.relay.rooms)).toHaveLength(10))
  await allOnline(rooms)
})

it("Effect programs share a socket through one layer, however often it is built", async () => {
  const { way } = await start(withLogins)
  let fetched = 0
  const login = Effect.sync(() => JSON.stringify({ user: `ada${++fetched}` }))
  const transport = WebSocketTransport.connect({ urls: [way.url], login })
  for (const room of names(3)) {
    const context = await scoped(Layer.build(Layer.provide(Broadcast.layer({ room }), transport)))
    const message = await Effect.runPromise(
      Effect.provide(
        Effect.flatMap(Broadcast, (it) => it.publish(new Uint8Array())),
        context
      )
    )
    expect(message.user).toBe("ada1")
  }
  expect(way.dials).toBe(1)
})

it.each([
  ["a frame that is too short", [1]],
  ["a notice that is no JSON", [0, 0, 0, 0, 123]],
  ["a channel with no number", [0, 0, 0, 0, ...Buffer.from('{"open":"x","room":"a"}')]],
  ["a room with no name", [0, 0, 0, 0, ...Buffer.from('{"open":1}')]]
])("%s closes that socket, and the relay serves on", async (_, frame) => {
  const { relay, connection } = await start()
  const socket = Net.connect(relay.port, "127.0.0.1").on("error", () => {})
  onTestFinished(() => void socket.destroy())
  const headers = "Upgrade: websocket\r\nConnection: upgrade\r\nSec-WebSocket-Version: 13"
  socket.write(`GET /~rooms HTTP/1.1\r\nHost: a\r\n${headers}\r\nSec-WebSocket-Key: ${"A".repeat(22)}==\r\n\r\n`)
  socket.write(Buffer.from([0x82, 0x80 + frame.length, 0, 0, 0, 0, ...frame]))
  let answer = Buffer.alloc(0)
  socket.on("data", (data) => {
    answer = Buffer.concat([answer, data])
  })
  await eventually(() => expect(answer.includes(Buffer.from([0x88, 2, 0x0f, 0xa0]))).toBe(true))
  await connection.join("a").ready
})

it("sockets that have no room are bounded by maxLinks, and the oldest goes first", async () => {
  const { way, connection } = await start({ maxLinks: 2 })
  const busy = connection.join("busy")
  await busy.ready
  for (let i = 0; i < 4; i++) {
    const other = connect(way.url)
    onTestFinished(other.close)
    const room = other.join("brief")
    await room.ready
    await room.close()
  }
  await eventually(() => expect(way.open()).toBe(3))
  expect(busy.status.get().state).toBe("online")
})

it("bad arguments are refused with the code InvalidOption", async () => {
  const invalid = expect.objectContaining({ code: "InvalidOption" })
  expect(() => connect([])).toThrow(invalid)
  expect(() => connect("ws://127.0.0.1:1", { secret: "s" })).toThrow(invalid)
  expect(() => connect("ws://127.0.0.1:1", { login: 1 })).toThrow(invalid)
  const connection = connect("http://127.0.0.1:1")
  onTestFinished(connection.close)
  expect(() => connection.join()).toThrow(invalid)
  await expect(connection.join("a").ready).rejects.toEqual(invalid)
})
