import { Registry } from "@effect-atom/atom"
import { Effect, Layer, Logger, Redacted } from "effect"
import { describe, expect, it, onTestFinished, vi } from "vitest"
import { layerAtom, usersAtom } from "../../src/atoms/index.js"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { Broadcast, generateSecret, Relay, Transport } from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"
import { bytes } from "../Mesh.js"
import { authorize, guarded, usersOn } from "./Logins.js"

const HOUR = 3_600_000
const ends = (member) => [...member.eventsOf("LinkDown"), ...member.eventsOf("LinkFailed")]

describe("users", () => {
  it("peers, messages and direct messages carry what the relay vouched for", async () => {
    const { time, relay, user } = await guarded()
    await relay("r")
    const [a, b] = [await user("a", "r", { info: { name: "Ada" } }), await user("b", "r")]
    const people = await b.presence()
    await time.run(1000)
    expect((await a.say()).user).toBe("a")
    await a.tell(b)
    await time.run(1000)
    expect(await people.online()).toMatchObject([{ user: "b" }, { user: "a", info: { name: "Ada" } }])
    expect([b.messages, b.ordered, b.directs]).toMatchObject(Array(3).fill([{ user: "a", server: undefined }]))
  })

  it("history keeps its author after they have left and their login has run out, also on a shared identity", async () => {
    const { time, relay, user } = await guarded()
    await relay("r")
    const identity = generateSecret()
    for (const name of ["a", "b"]) {
      const member = await user(name, "r", { life: 2000 }, { identity })
      await time.run(500)
      await member.say()
      await time.run(5000)
      await member.stop()
    }
    await time.run(30_000)
    const late = await user("c", "r", {}, { history: 120_000 })
    await time.run(1000)
    expect(late.ordered.map(({ user }) => user).sort()).toEqual(["a", "b"])
  })

  it("usersAtom lists a user with two tabs once", async () => {
    const program = Effect.gen(function* () {
      const network = yield* MemoryNetwork.make()
      const relay = yield* Relay.make({ authorize: ({ login }) => ({ user: login, info: login.length }) })
      const attach = (link) => Effect.runSync(relay.attach("default", link))
      yield* Effect.provide(
        Effect.flatMap(Transport, ({ open }) => open({ room: "default", attach })),
        network.transport("r")
      )
      const tabs = ["ada", "ada", "bo"].map((login, i) => {
        const registry = Registry.make()
        onTestFinished(() => registry.dispose())
        registry.set(layerAtom, Layer.provide(Broadcast.layer({ login }), network.transport(`${i}`)))
        registry.mount(usersAtom)
        return registry
      })
      for (const name of "012") yield* network.connect(name, "r")
      const users = () => tabs[2].get(usersAtom).map(({ user, info, peers }) => [user, info, peers.length])
      yield* Effect.promise(() =>
        vi.waitUntil(
          () =>
            users()
              .flatMap((user) => user[2])
              .join() === "1,2",
          10_000
        )
      )
      expect(users()).toEqual([
        ["bo", 2, 1],
        ["ada", 3, 2]
      ])
    })
    await Effect.runPromise(Effect.scoped(program))
  })
})

describe("a login's life", () => {
  it.each([0, 5 * HOUR, -5 * HOUR])(
    "a member whose date is off by %i renews on the open link, and misses nothing",
    async (off) => {
      const { time, relay, user, link, repeat } = await guarded()
      await relay("r")
      const [a, b] = [await user("a", "r", { life: 2000 }), await user("b", "r", { life: 2000 })]
      b.shiftDate(off)
      await link("br", { delay: 100 })
      await link("ab")
      const people = await b.presence()
      await time.run(2000)
      await repeat(100, 300, () => a.say())
      await time.run(1000)
      expect([b.ordered.length, ends(a), ends(b)]).toEqual([100, [], []])
      expect(people.news.filter(({ _tag }) => _tag === "Left")).toEqual([])
    }
  )

  it("one that cannot renew is off the rosters and its direct links at expiry, and returns with its outbox", async () => {
    const { time, relay, user, login, link } = await guarded()
    await relay("r")
    let isDown = false
    const fresh = login("a", { life: 4000 })
    const a = await user("a", "r", {}, { login: () => (isDown ? "{}".repeat(2) : fresh()) })
    const b = await user("b", "r")
    await link("ab")
    const people = await b.presence()
    await time.run(1000)
    isDown = true
    await time.run(2900)
    expect(await usersOn(people)).toEqual(["a", "b"])
    await time.run(200)
    expect([await usersOn(people), await a.run(a.node.peers)]).toEqual([["b"], []])
    await a.say()
    await time.run(20_000)
    expect(b.messages).toEqual([])
    isDown = false
    await time.run(2000)
    expect([await usersOn(people), b.ordered.length]).toEqual([["a", "b"], 1])
  })

  it("access without an end lasts for days on one login, and the grants of visitors are forgotten", async () => {
    const { time, relay, user, cut } = await guarded()
    const quiet = { linkTimeout: "30 minutes" }
    await relay("r", quiet)
    const asked = vi.fn(() => '{"user":"a"}')
    const a = await user("a", "r", {}, { ...quiet, login: asked })
    for (let hour = 0; hour < 4; hour++) {
      const visitor = await user(`v${hour}`, "r", { life: HOUR })
      await visitor.say()
      await time.run(1000)
      await Promise.all([visitor.stop(), cut([`v${hour}`, "r"])])
      await time.run(HOUR + 300_000)
    }
    expect([asked.mock.calls.length, ends(a), a.messages.length]).toEqual([1, [], 4])
    expect([...a.node[NodeKey].grants.all()]).toHaveLength(2)
  })

  it.each([
    ["no login", undefined, "needs a login", true],
    ["an oversized login", "x".repeat(16_385), "over 16384 bytes", true],
    ["oversized info", JSON.stringify({ info: "x".repeat(2048) }), "info must take at most", true],
    ["an expired login that is a fixed text", '{"expiresAt":1}', "has expired", true],
    ["an expired login from a function", () => '{"expiresAt":1}', "has expired", false],
    ["a login that authorize fails on", "{", "authorize failed", false],
    ["a login that cannot be fetched", Effect.fail("offline"), "login failed", false]
  ])("%s is refused with the reason", async (_, login, reason, permanent) => {
    const { time, relay, user } = await guarded()
    await relay("r")
    const a = await user("a", "r", {}, { login })
    await time.run(2000)
    expect(ends(a)[0]).toMatchObject({ reason: expect.stringContaining(reason), permanent })
    expect([ends(a).length > 1, a.eventsOf("LinkUp")]).toEqual([!permanent, []])
  })

  it("a login of the largest size gets in, and an error that quotes one is logged without it", async () => {
    const lines = []
    const logger = Logger.replace(
      Logger.defaultLogger,
      Logger.map(Logger.logfmtLogger, (line) => lines.push(line))
    )
    const login = "s".repeat(16_384)
    const program = Effect.gen(function* () {
      let calls = 0
      const network = yield* MemoryNetwork.make()
      const relay = yield* Relay.make({
        authorize: (it) => (calls++ > 0 ? {} : Promise.reject(new Error(`bad: ${it.login}`)))
      })
      const runtime = yield* Effect.runtime()
      const attach = (link) => Effect.runSync(Effect.provide(relay.attach("default", link), runtime))
      yield* Effect.provide(
        Effect.flatMap(Transport, ({ open }) => open({ room: "default", attach })),
        network.transport("r")
      )
      const node = yield* Effect.provide(
        Broadcast.make({ login: Effect.succeed(Redacted.make(login)) }),
        network.transport("a")
      )
      yield* network.connect("a", "r")
      yield* node.awaitPeers(1)
    })
    await Effect.runPromise(Effect.provide(Effect.scoped(program), logger))
    expect(lines).toEqual([expect.stringContaining("bad: <redacted>")])
  })

  it("a login goes to no peer, nor to a relay that asks for none or has another key", async () => {
    const { time, relay, user, member, link } = await guarded()
    const asked = vi.fn(authorize)
    await relay("r")
    await relay("other", { token: generateSecret(), authorize: asked })
    await relay("open", { authorize: undefined })
    const a = await user("a", "r")
    const stranger = await member("s")
    await time.run(500)
    for (const to of ["other", "open", "s"]) await link(["a", to])
    await a.say()
    await time.run(10_000)
    expect([asked.mock.calls, stranger.messages, a.eventsOf("LinkUp").length]).toEqual([[], [], 1])
  })
})

describe("rights", () => {
  it("in a private room, a forbidden topic stays out of history when its author becomes a reader", async () => {
    const { time, relay, user, login, link } = await guarded()
    const secret = generateSecret()
    let publish = ["chat"]
    const a = await user("a", "", {}, { secret, login: () => login("a", { life: 2000, publish })() })
    await relay("r", {}, a.node[NodeKey].links.room)
    const b = await user("b", "r", {}, { secret })
    await time.run(100)
    await b.say()
    await link("ar")
    await time.run(500)
    a.node[NodeKey].publisher.host.grant = () => undefined
    await a.say(0, { topic: "admin" })
    publish = false
    await time.run(3000)
    const late = await user("c", "r", {}, { secret, history: 60_000 })
    await time.run(1000)
    expect([b.messages, late.messages.map(({ user }) => user)]).toEqual([[], ["b"]])
  })

  it("a member that wakes with no relay in reach takes nothing from a peer whose login ran out meanwhile", async () => {
    const { time, relay, user, cut, link } = await guarded()
    await relay("r")
    const [a, b] = [await user("a", "r"), await user("b", "r")]
    await time.run(1000)
    for (const pair of ["ar", "br"]) await cut(pair)
    for (const member of [a, b]) member.suspend()
    await time.run(2 * HOUR)
    for (const member of [a, b]) member.wake()
    await time.run(2000)
    await link("ab")
    await a.say()
    await time.run(5000)
    expect([b.messages, ends(b).at(-1).reason]).toEqual([[], expect.stringContaining("vouched")])
  })

  it("a node cannot change its user", async () => {
    const { time, relay, user, login } = await guarded()
    await relay("r")
    const a = await user("a", "r", {}, { login: () => login(time.now < 500 ? "a" : "b", { life: 2000 })() })
    await time.run(3000)
    expect(ends(a)).toMatchObject([{ reason: expect.stringContaining("another user"), permanent: true }])
  })

  it("publish without the right fails at the caller, even before the node is in", async () => {
    const { time, relay, user } = await guarded()
    await relay("r")
    const [reader, writer] = [await user("a", "r", { publish: false }), await user("b", "r", { publish: ["chat"] })]
    const attempt = (member, topic) => member.run(Effect.either(member.node.publish(bytes("x"), { topic })))
    const outcomes = Promise.all([attempt(reader), attempt(writer), attempt(writer, "news"), attempt(writer, "chat")])
    await time.run(1000)
    expect((await outcomes).map(({ left }) => left?._tag)).toEqual(["Forbidden", "Forbidden", "Forbidden", undefined])
    await reader.tell(writer)
    await time.run(1000)
    expect([reader.messages.length, writer.directs.length]).toEqual([1, 1])
  })

  it("flush covers a publish that was not awaited, and that waits to learn its rights", async () => {
    const { time, relay, user, link } = await guarded()
    await relay("r")
    const [a, b] = [await user("a", ""), await user("b", "r")]
    await link("ar", { delay: 200 })
    a.say()
    const left = a.run(a.node.flush).then(a.stop)
    await time.run(5000)
    await left
    expect(b.messages).toHaveLength(1)
  })

  it("what a writer said stays in history when it becomes a reader", async () => {
    const { time, relay, user, login } = await guarded()
    await relay("r")
    let publish = true
    const a = await user("a", "r", {}, { login: () => login("a", { life: 2000, publish })() })
    await time.run(500)
    await a.say()
    publish = false
    await time.run(3000)
    await expect(a.say()).rejects.toThrow("may not publish")
    const late = await user("b", "r", {}, { history: 60_000 })
    await time.run(1000)
    expect(late.ordered).toMatchObject([{ user: "a" }])
  })

  it("a relay's validate refuses a message, tells its publisher, and holds up no later one", async () => {
    const { time, relay, user } = await guarded()
    await relay("r", { validate: { chat: ({ data, user }) => user === "a" && data.length < 50 } })
    const [a, b] = [await user("a", "r"), await user("b", "r")]
    await time.run(500)
    for (const size of [10, 100, 10]) await Promise.all([a.say(size, { topic: "chat" }), time.run(100)])
    await time.run(3000)
    expect([b.ordered.map(({ index }) => index), b.eventsOf("Gap").length]).toEqual([[0, 2], 0])
    expect(a.eventsOf("Dropped")).toMatchObject([{ reason: "refused" }])
  })

  it("a message whose author's access ended while the relay was down is a Gap, and not a silent loss", async () => {
    const { time, relay, user, cut, link } = await guarded()
    const r = await relay("r")
    const [a, , c] = [await user("a", "r", { life: 2000 }), await user("b", "r"), await user("c", "r")]
    await time.run(500)
    await cut("cr")
    await a.say()
    await time.run(100)
    await Promise.all([a.stop(), r.stop(), time.run(5000)])
    await relay("r")
    await link("cr")
    // Until `retention` is over the author could still log in again, and the message would then arrive.
    await time.run(100_000)
    expect(c.eventsOf("Gap")).toEqual([])
    await time.run(20_000)
    expect([c.messages, c.eventsOf("Gap")]).toMatchObject([[], [{ origin: a.id, first: 0, last: 0 }]])
  })
})

describe("the operator", () => {
  it.each([authorize, undefined])(
    "a message from any relay is marked as the server's, with login or without",
    async (authorize) => {
      const { time, relay, user, link } = await guarded()
      const [r] = [await relay("r", { authorize }), await relay("s", { authorize })]
      await link("rs")
      const [a, b] = [await user("a", "r"), await user("b", "s")]
      await time.run(1000)
      await r.run(r.relay.publish("default", bytes("hi"), { topic: "news" }))
      await a.say()
      await time.run(1000)
      expect(b.messages).toMatchObject([{ topic: "news", server: true }, { server: undefined }])
      expect((await r.run(r.relay.peers("default"))).map(({ id }) => id).sort()).toEqual([a.id, b.id].sort())
      await expect(r.run(r.relay.publish(`~${"0".repeat(64)}`, bytes("hi")))).rejects.toThrow("private")
    }
  )

  it("a kick ends every tab, on direct links too, and refuses the used logins but not a new one", async () => {
    const { time, relay, user, login, link } = await guarded()
    const [r, s] = [await relay("r"), await relay("s")]
    s.shiftDate(5000)
    await link("rs")
    const used = [login("a")(), login("a")()]
    const tabs = [await user("a1", "r", {}, { login: used[0] }), await user("a2", "s", {}, { login: used[1] })]
    const b = await user("b", "s")
    await link(["a1", "b"])
    const people = await b.presence()
    await time.run(1000)
    expect(await usersOn(people)).toEqual(["a", "a", "b"])
    await r.run(r.relay.kick("default", "a"))
    await time.run(100)
    for (const tab of tabs) await tab.say()
    const again = [await user("a3", "s", {}, { login: used[0] }), await user("a4", "r", {}, { login: used[1] })]
    await time.run(1000)
    expect([await usersOn(people), b.messages]).toEqual([["b"], []])
    for (const tab of [...tabs, ...again]) {
      expect(ends(tab)).toContainEqual(
        expect.objectContaining({ reason: expect.stringContaining("kicked"), permanent: true })
      )
    }
    await user("a", "r")
    await time.run(1000)
    expect(await usersOn(people)).toEqual(["a", "b"])
  })
})
