import { Broadcast, Topic } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Layer, Schema, Stream } from "effect"
import * as v from "valibot"
import { describe, expect, it, onTestFinished, vi } from "vitest"
import { z } from "zod"
import { generateSecret, join } from "../dist/node/index.js"
import { enter, eventually, scoped, startRelay, text, withLogins } from "./Rooms.js"

const silenced = () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  return () => log.mock.calls.join("\n")
}

describe("a room", () => {
  it("carries messages, direct messages and presence, and a closed member is gone", async () => {
    const { url } = await startRelay()
    const ada = enter(url, { state: { name: "Ada" } })
    await ada.ready
    const bob = enter(new URL(url), { state: { name: "Bob" } })
    const chat = []
    const stop = bob.onMessage(({ origin, data }) => chat.push([origin, text(data)]), "chat")
    await bob.ready
    expect(bob.states()).toEqual([{ name: "Bob" }, { name: "Ada" }])
    expect(bob.status.get()).toEqual({ state: "online", reason: undefined })
    expect(bob.links.get()).toEqual([{ peer: expect.any(String), address: url, direct: false }])

    await Promise.all([ada.publish("one", { topic: "chat" }), ada.publish("two"), ada.send(bob.id, "psst")])
    await eventually(() =>
      expect([ada.heard, bob.heard, bob.direct]).toEqual([["one", "two"], ["one", "two"], ["psst"]])
    )
    stop()
    await Promise.all([ada.publish("three", { topic: "chat" }), ada.setState({ x: 1 })])
    expect(ada.states()[0]).toEqual({ name: "Ada", x: 1 })
    await eventually(() => expect([bob.heard.length, bob.states()[1]]).toEqual([3, { name: "Ada", x: 1 }]))
    expect([chat, ada.direct]).toEqual([[[ada.id, "one"]], []])

    await ada.close()
    expect([ada.status.get().state, ada.online.get(), ada.links.get()]).toEqual(["closed", [], []])
    await eventually(() => expect(bob.states()).toEqual([{ name: "Bob" }]))
    await expect(ada.publish("late")).rejects.toMatchObject({ code: "NodeStopped", reason: "closed" })
  })

  it("flushes a message that was not awaited, and still waits for the login's rights", async () => {
    const { url } = await startRelay(withLogins)
    const ada = enter(url, { login: JSON.stringify({ user: "ada" }) })
    const order = []
    await Promise.all([
      ada.publish("hi").then(() => order.push("published")),
      ada.flush().then(() => order.push("flushed"))
    ])
    expect(order).toEqual(["published", "flushed"])
  })

  it("tells of a direct message that it gives up as it closes", async () => {
    const { url } = await startRelay()
    const [ada, bob] = [enter(url), enter(url)]
    await Promise.all([ada.ready, bob.ready])
    await bob.close()
    const events = []
    ada.onEvent((event) => events.push(event))
    const { id } = await ada.send(bob.id, "too late")
    await ada.close()
    expect(events).toContainEqual({ _tag: "Undelivered", peer: bob.id, ids: [id] })
  })

  it("sends what was published before close, even if nothing was awaited and the secret is still being stretched", async () => {
    const { url } = await startRelay()
    const bob = enter(url, { secret: "typed by hand" })
    await bob.ready
    const ada = join(url, { secret: "typed by hand", closeTimeout: 20_000 })
    void ada.publish("bye")
    await ada.close()
    await eventually(() => expect(bob.heard).toEqual(["bye"]))
  })

  it("sends before it closes what waits for its login, or for room in the outbox", async () => {
    const { url } = await startRelay(withLogins)
    const [ada, bob] = ["ada", "bob"].map((user) =>
      enter(url, { login: JSON.stringify({ user }), closeTimeout: 20_000, history: 60_000 })
    )
    const calls = [...Array.from({ length: 100 }, () => ada.publish(new Uint8Array(100_000))), ada.flush()]
    await Promise.all([
      ada.close(),
      expect(ada.publish("late")).rejects.toMatchObject({ code: "NodeStopped" }),
      ...calls
    ])
    await eventually(() => expect(bob.heard).toHaveLength(100))
  })

  it("closes in time though a validator never answers and no relay does, and says what is unsent", async () => {
    const logged = silenced()
    const room = enter("ws://127.0.0.1:1/lobby", { closeTimeout: 50 })
    await room.publish("unsent")
    void room.topic("t", { "~standard": { validate: () => new Promise(() => {}) } }).publish(1)
    await room.close()
    expect(logged()).toContain("Closing with 1 messages that no neighbour confirmed")
  })

  it("works where a page has replaced Promise", async () => {
    vi.stubGlobal("Promise", class extends Promise<unknown> {})
    onTestFinished(() => void vi.unstubAllGlobals())
    const ada = enter((await startRelay()).url, { secret: "typed by hand" })
    await ada.ready
    const validate = async () => ({ issues: [{ message: "no" }] })
    await expect(ada.topic("t", { "~standard": { validate } }).publish(1)).rejects.toMatchObject({
      code: "InvalidMessage"
    })
  })

  it("that is closed at once rejects ready, and nothing else", async () => {
    const room = join("ws://127.0.0.1:1/lobby", { state: { name: "Ada" } })
    await Promise.all([room.close(), room.close()])
    await expect(room.ready).rejects.toMatchObject({ code: "NodeStopped" })
  })

  it("keeps its history for the first listeners, however late they come", async () => {
    const { url } = await startRelay()
    const ada = enter(url)
    await Promise.all([ada.publish("early", { topic: "a" }), ada.publish("earlier", { topic: "b" }), ada.flush()])
    const bob = join(url, { history: 60_000 })
    onTestFinished(bob.close)
    await bob.ready
    const arrived = new Promise(bob.onDirect)
    await ada.send(bob.id, "after the history")
    await arrived
    const heard = []
    for (const topic of ["a", "b"]) bob.onMessage(({ data }) => heard.push(text(data)), topic)
    await eventually(() => expect(heard).toEqual(["early", "earlier"]))
  })

  it("loses nothing across a cut, and says that it was offline", async () => {
    const { url, line } = await startRelay()
    const way = await line()
    const [ada, bob] = [enter(`${way.url}/lobby`), enter(url)]
    const states = []
    ada.status.subscribe(({ state }) => state === states.at(-1) || states.push(state))
    await Promise.all([ada.ready, bob.ready])
    way.cut()
    await Promise.all([ada.publish("up"), bob.publish("down")])
    await eventually(() =>
      expect([ada.heard, bob.heard]).toEqual([
        ["up", "down"],
        ["down", "up"]
      ])
    )
    expect(states).toEqual(["connecting", "online", "offline", "online"])
  })

  it("is private with a secret, and keeps its id with an identity", async () => {
    const { url } = await startRelay()
    const [secret, identity] = [generateSecret(), generateSecret()]
    const [ada, bob, eve] = [enter(url, { secret, identity }), enter(url, { secret }), enter(url)]
    await Promise.all([ada.ready, bob.ready, eve.ready])
    await Promise.all([ada.publish("hush"), ada.close()])
    const again = enter(url, { secret, identity })
    await again.ready
    expect(again.id).toBe(ada.id)
    await eventually(() => expect(bob.heard).toEqual(["hush"]))
    expect([eve.heard, eve.online.get().length]).toEqual([[], 1])
  })

  it("logs in, shows users, and fails with a code where it may not", async () => {
    const { url } = await startRelay(withLogins)
    const ada = enter(url, { login: async () => JSON.stringify({ user: "ada", info: { admin: true } }) })
    const reader = enter(url, { login: JSON.stringify({ user: "bob", publish: false }) })
    await expect(reader.publish("no")).rejects.toMatchObject({ code: "Forbidden" })
    await eventually(() => expect(reader.online.get()[1]).toMatchObject({ user: "ada", info: { admin: true } }))
    const heard = new Promise((resolve) => reader.onMessage(resolve))
    await ada.publish("yes")
    expect(await heard).toMatchObject({ user: "ada" })

    const guest = enter(url)
    await expect(guest.ready).rejects.toMatchObject({ code: "NodeStopped", reason: "refused" })
    await eventually(() => expect(guest.status.get().state).toBe("failed"))
  })

  it("has stores that need no `this`, call at once, and keep their value until it changes", async () => {
    const { url } = await startRelay()
    const { online, ready, setState } = enter(url)
    const { get, subscribe } = online
    const lists = []
    const stop = subscribe((peers) => lists.push(peers))
    expect(lists).toEqual([[]])
    await ready
    expect(get()).toBe(lists.at(-1))
    stop()
    await setState({ x: 1 })
    expect([get()[0].state, lists.at(-1)[0].state]).toEqual([{ x: 1 }, undefined])
  })

  it("outlives a listener that throws", async () => {
    const logged = silenced()
    const ada = enter((await startRelay()).url)
    ada.onMessage(() => {
      throw new Error("a listener's own fault")
    })
    await Promise.all([ada.publish("one"), ada.publish("two")])
    await eventually(() => expect(ada.heard).toEqual(["one", "two"]))
    expect(logged()).toContain("a listener's own fault")
  })
})

describe("errors are plain, with a code", () => {
  const url = "ws://127.0.0.1:1/lobby"

  it.each([
    [[], {}],
    [url, null],
    [url, { secret: "" }],
    [url, { identity: 7 }],
    [url, { stateSchema: {} }],
    [url, { login: 123 }],
    [url, { trustRelay: "false" }],
    [url, { closeTimeout: -1 }],
    [url, { transports: [{}] }]
  ])("join(%j, %j) throws", (...[where, options]) =>
    expect(() => join(where, options)).toThrow(expect.objectContaining({ code: "InvalidOption" }))
  )

  it.each([
    ["http://127.0.0.1:1/lobby", {}],
    [undefined, {}],
    [url, { history: -1 }],
    [url, { identity: "mine" }]
  ])("join(%j, %j) fails, and is logged", async (where, options) => {
    const logged = silenced()
    const room = enter(where, { ...options, state: {} })
    const error = await room.ready.catch((error) => error)
    expect([Object.getPrototypeOf(error), error.code]).toEqual([Error.prototype, "InvalidOption"])
    expect(room.status.get()).toEqual({ state: "failed", reason: error.message })
    expect(logged()).toContain("The room was not joined")
  })

  it("a call that cannot be meant rejects, and the room lives on", async () => {
    const room = enter(url, { closeTimeout: 0 })
    const calls = [
      room.publish("text", "topic"),
      room.publish({}),
      room.publish(new Uint8Array(2 ** 21)),
      room.send("nobody", "hi"),
      room.send("02".padEnd(64, "0"), "no point of the curve"),
      room.setState({ big: "x".repeat(20_000) }),
      room.setState({ count: 1n }),
      room.topic("t").publish(undefined)
    ]
    const codes = await Promise.all(calls.map((call) => call.catch(({ code }) => code)))
    expect(codes.join()).toBe(
      "InvalidOption,InvalidOption,LimitExceeded,InvalidOption,InvalidOption,LimitExceeded,InvalidMessage,InvalidMessage"
    )
    const port = room.port("notes")
    for (const call of [
      () => room.topic(),
      () => room.onMessage("chat", () => {}),
      () => room.onMessage(() => {}, { topic: "chat" }),
      () => port.setFact("text")
    ]) {
      expect(call).toThrow(expect.objectContaining({ code: "InvalidOption" }))
    }
    await expect(port.publish("text")).rejects.toMatchObject({ code: "InvalidOption" })
    await Promise.all([room.setState({ small: true }), room.publish("fine", null)])
    expect(room.states()).toEqual([{ small: true }])
  })
})

/** Answers later for smaller numbers, so that answers come in the wrong order. */
const slow = z.object({ n: z.number() }).refine(({ n }) => new Promise((done) => setTimeout(done, 40 - 10 * n, true)))

describe.each([
  ["Zod", z.object({ n: z.number() })],
  ["Valibot", v.object({ n: v.number() })],
  ["an asynchronous validator", slow]
])("with %s", (_, schema) => {
  it("a topic's values are checked both ways, and keep their order", async () => {
    const { url } = await startRelay()
    const [ada, bob] = [enter(url), enter(url)]
    const values = []
    bob.topic("score", schema).onMessage(({ data }) => values.push(data))
    await Promise.all([ada.ready, bob.ready])
    const score = ada.topic("score", schema)
    await expect(score.publish({ n: "1" })).rejects.toMatchObject({
      code: "InvalidMessage",
      message: expect.stringContaining("n: ")
    })
    await Promise.all(["{", '{"n":null}'].map((raw) => ada.publish(raw, { topic: "score" })))
    for (const n of [1, 2, 3]) void score.publish({ n })
    void ada.publish('{"n":4}', { topic: "score" })
    await ada.close()
    await eventually(() => expect([values, bob.drops().length]).toEqual([[{ n: 1 }, { n: 2 }, { n: 3 }, { n: 4 }], 2]))
  })

  it("a state that does not fit is refused here, and left out there", async () => {
    const { url } = await startRelay()
    const ada = enter(url, { state: { n: 1 }, stateSchema: schema })
    const eve = enter(url, { state: { n: "one" } })
    await Promise.all([
      expect(ada.setState({ n: null })).rejects.toMatchObject({ code: "InvalidMessage" }),
      ada.setState({})
    ])
    await eventually(() => expect([ada.states(), ada.drops().length]).toEqual([[{ n: 1 }, undefined], 1]))
    await eve.setState({ n: 2 })
    await eventually(() => expect(ada.states()).toEqual([{ n: 1 }, { n: 2 }]))
  })
})

it("a typed topic is the same on the wire as an Effect program's", async () => {
  const { url } = await startRelay()
  const Score = Topic.make("score", Schema.Struct({ n: Schema.Number }))
  const node = await scoped(Layer.build(Layer.provide(Broadcast.layer(), WebSocketTransport.layer({ urls: [url] }))))
  const scores = await scoped(Effect.provide(Score.subscribe(), node))
  await scoped(
    Effect.provide(
      Effect.flatMap(Broadcast, ({ awaitPeers }) => awaitPeers(1)),
      node
    )
  )
  const ada = enter(url)
  await ada.ready
  const heard = new Promise(ada.topic("score").onMessage)
  await scoped(Effect.provide(Score.publish({ n: 1 }), node))
  expect((await heard).data).toEqual({ n: 1 })
  await ada.topic("score").publish({ n: 2 })
  expect((await scoped(Effect.flatten(Stream.runHead(scores)))).data).toEqual({ n: 2 })
})
