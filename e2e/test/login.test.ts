import { once } from "node:events"
import * as Net from "node:net"
import { generateSecret, type LoginRequest } from "@floodmesh/core"
import { Effect, Logger } from "effect"
import { expect, it } from "vitest"
import { applicant, authorize, eventually, loginOf, member, ROOM, relayWith, run, token } from "./Members.js"

/** The URL of a proxy that adds a cookie to each request, as a browser would. */
const withCookie = (port: number, cookie: () => string) =>
  Effect.gen(function* () {
    const server = Net.createServer((near) =>
      near.once("data", (request) => {
        const far = Net.connect(port, "127.0.0.1")
        far.write(String(request).replace("\r\n", `\r\nCookie: ${cookie()}\r\n`))
        near.on("error", () => far.destroy()).pipe(far)
        far.on("error", () => near.destroy()).pipe(near)
      })
    )
    yield* Effect.promise(() => once(server.listen(0, "127.0.0.1"), "listening"))
    yield* Effect.addFinalizer(() => Effect.sync(() => server.close()))
    return `ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}`
  })

/** Why a member with this login is stopped. */
const refusalOf = (url: string, login?: string) =>
  Effect.flatMap(applicant([url], { login }), (node) => Effect.flip(node.awaitPeers(2)))

const refused = (reason: string) => ({ reason: "refused", message: expect.stringContaining(reason) })

it("a cookie serves as a login, and one that is replaced is picked up by a new link", () =>
  Effect.gen(function* () {
    const sessions = new Map([
      ["session=a1", { user: "ada", lasts: 1500 }],
      ["session=b2", { user: "bob", lasts: 60_000 }]
    ])
    const relay = yield* relayWith({
      authorize: ({ headers }) => {
        const session = sessions.get(String(headers.cookie))
        return session !== undefined && { user: session.user, expiresAt: Date.now() + session.lasts }
      }
    })
    let cookie = "session=a1"
    const bob = yield* member([yield* withCookie(relay.port, () => "session=b2")], {})
    const ada = yield* member([yield* withCookie(relay.port, () => cookie)], {})
    yield* ada.say("first")
    yield* eventually(() => expect(bob.heard()).toEqual(["ada: first"]))

    sessions.set("session=a3", { user: "ada", lasts: 60_000 }).delete(cookie)
    cookie = "session=a3"
    yield* eventually(() => expect(ada.saw("LinkUp").length).toBeGreaterThan(1))
    yield* ada.say("second")
    yield* eventually(() => expect(bob.heard()).toEqual(["ada: first", "ada: second"]))

    const stale = yield* withCookie(relay.port, () => "session=a1")
    expect(yield* refusalOf(stale)).toMatchObject(refused("this room needs a login"))
  }).pipe(run))

it("a guest has the rights that authorize gives to no login, and no user", () =>
  Effect.gen(function* () {
    const relay = yield* relayWith({ authorize: (request) => authorize(request) || { publish: ["questions"] } })
    const ada = yield* member([relay.url], { login: loginOf({ user: "ada" }) })
    const guest = yield* member([relay.url], {})
    expect(yield* Effect.flip(guest.say("no", "answers"))).toMatchObject({ _tag: "Forbidden" })
    yield* guest.say("why?", "questions")
    yield* eventually(() => expect([ada.heard(), ada.users()]).toEqual([["a guest: why?"], ["a guest", "ada"]]))
  }).pipe(run))

it("a failing login, an expired one and a failing authorize are tried again, and the outbox is kept", () =>
  Effect.gen(function* () {
    const relay = yield* relayWith()
    const bob = yield* member([relay.url], { login: loginOf({ user: "bob" }) })
    const attempts = [Effect.fail("offline"), Effect.succeed(loginOf({ expiresAt: 0 })), Effect.succeed("not JSON")]
    const ada = yield* applicant([relay.url], { login: () => attempts.shift() ?? loginOf({ user: "ada" }) })
    yield* ada.say("queued")
    yield* eventually(() => expect(bob.heard()).toEqual(["ada: queued"]))
    expect(ada.saw("LinkFailed")).toMatchObject(
      ["login failed", "the login has expired", "authorize failed"].map((reason) => ({
        reason: expect.stringContaining(reason),
        permanent: false
      }))
    )
  }).pipe(run))

it("a login that fails several times in a row is logged once", () =>
  Effect.gen(function* () {
    const relay = yield* relayWith()
    const lines = []
    const logger = Logger.make(({ message }) => lines.push([message].flat()[0]))
    let calls = 0
    const login = () => (++calls <= 3 ? Effect.fail("offline") : loginOf({ user: "ada" }))
    yield* Effect.provide(member([relay.url], { login }), Logger.replace(Logger.defaultLogger, logger))
    expect([calls, lines]).toEqual([4, ["login failed"]])
  }).pipe(run))

it.each([
  ["one that authorize refuses", "false", "the login was refused"],
  ["one of over 16 KiB", "x".repeat(16_385), "the login is over 16384 bytes"],
  ["one with over 2 KiB of info", loginOf({ info: "x".repeat(2048) }), "info must take at most 2048 bytes"]
])("of logins, %s stops the node with the reason", (_, login, reason) =>
  Effect.gen(function* () {
    expect(yield* refusalOf((yield* relayWith()).url, login)).toMatchObject(refused(reason))
  }).pipe(run)
)

it("login, authorize and the operator know a private room by the same derived name", () =>
  Effect.gen(function* () {
    const requests: Array<LoginRequest> = []
    const relay = yield* relayWith({ authorize: (request) => requests.push(request) > 0 && { user: "ada" } })
    const ada = yield* member([relay.url], { secret: generateSecret(), login: ({ room }) => room })
    const [{ room, login }] = requests
    expect([room, login]).toEqual([expect.stringMatching(/^~/), room])
    expect(yield* relay.peers(room)).toMatchObject([{ id: ada.id, user: "ada" }])
    expect(yield* Effect.flip(relay.publish(room, Buffer.from("hello")))).toMatchObject({ _tag: "InvalidOption" })
    yield* relay.kick(room, "ada")
    expect(yield* Effect.flip(ada.awaitPeers(2))).toMatchObject(refused("kicked"))
  }).pipe(run))

it("a kick outlives a relay's restart only while a member stays in the room", () =>
  Effect.gen(function* () {
    const first = yield* relayWith({ token })
    const { url, port } = first
    const login = loginOf({ user: "bob" })
    const ada = yield* member([url], { login: loginOf({ user: "ada" }) })
    yield* member([url], { login })
    yield* first.kick(ROOM, "bob")
    expect(yield* refusalOf(url, login)).toMatchObject(refused("kicked"))
    yield* eventually(() => expect(ada.users()).toEqual(["ada"]))

    yield* first.close
    const second = yield* relayWith({ token, port })
    yield* eventually(() => expect(ada.saw("LinkUp")).toHaveLength(2))
    expect(yield* refusalOf(url, login)).toMatchObject(refused("kicked"))

    yield* ada.close
    yield* second.close
    yield* relayWith({ token, port })
    const bob = yield* member([url], { login })
    yield* eventually(() => expect(bob.users()).toEqual(["bob"]))
  }).pipe(run))
