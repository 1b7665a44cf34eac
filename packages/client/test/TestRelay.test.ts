// @vitest-environment happy-dom
import { describe, expect, it, onTestFinished, vi } from "vitest"
import * as forPages from "../dist/browser-testing/testing.js"
import * as forNode from "../dist/node-testing/testing.js"

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 })
const text = (data) => new TextDecoder().decode(data)
const authorize = ({ login }) => (login ? { user: login } : false)
const shown = (journal) => journal.entries.get().map(({ data, state }) => `${data} ${state}`)

describe.each([
  ["Node", forNode],
  ["pages", forPages]
])("the test relay that is bundled for %s", (_, { testRelay }) => {
  const start = (options?) => {
    const relay = testRelay(options)
    onTestFinished(relay.close)
    return relay
  }

  it("has logins, presence, validators and the operator's calls", async () => {
    const relay = start({ authorize, validate: { chat: ({ data }) => text(data) !== "spam" } })
    const ada = relay.join("the lobby", { login: "ada", state: 1 })
    const bob = relay.join("wss://example.org/mesh/the%20lobby?a=b/c", { login: "bob" })
    const heard = []
    bob.onMessage(({ data, user }) => heard.push(`${user ?? "server"}: ${text(data)}`))
    bob.onDirect(({ data }) => heard.push(text(data)))
    await expect(relay.join("the lobby").ready).rejects.toMatchObject({ code: "NodeStopped" })
    await eventually(() => expect(bob.online.get().map(({ user }) => user)).toEqual(["bob", "ada"]))
    for (const line of ["spam", "hello"]) await ada.publish(line, { topic: "chat" })
    await relay.publish("the lobby", "news")
    expect(await relay.sendToUser("the lobby", "bob", "psst")).toEqual({ peers: 1 })
    await eventually(() => expect(heard.toSorted()).toEqual(["ada: hello", "psst", "server: news"]))
    expect(await relay.peers("the lobby")).toHaveLength(2)
    expect(await relay.kick("the lobby", "bob")).toBe(1)
    await eventually(() => expect(bob.status.get().state).toBe("failed"))
  })

  it("leaves a kicked member alone in its room, with no spectators and no links", async () => {
    const relay = start({ authorize: ({ login }) => ({ user: login, spectate: true }) })
    const [ada] = ["ada", "bob"].map((login) => relay.join("lobby", { login }))
    relay.join("lobby", { login: "eve", spectator: true })
    const seen = () => [ada.online.get().map(({ user }) => user), ada.spectators.get(), ada.links.get().length]
    await eventually(() => expect(seen()).toEqual([["ada", "bob"], 1, 1]))
    await relay.kick("lobby", "ada")
    await eventually(() => expect([ada.status.get().state, ...seen()]).toEqual(["failed", ["ada"], 0, 0]))
    await ada.close()
    expect(ada.online.get()).toEqual([])
  })

  it("keeps entries pending while it is offline, and lets the backend read and change them", async () => {
    const changes = []
    const relay = start({ authorize, onChanges: (more) => void changes.push(...more) })
    relay.setOnline(false)
    const room = relay.join("lobby", { login: "ada" })
    const chat = room.journal("chat")
    const appended = chat.append("mine")
    const { id } = await relay.appendEntry("lobby", "chat", JSON.stringify("news"))
    await eventually(() => expect([room.status.get().state, shown(chat)]).toEqual(["offline", ["mine pending"]]))
    relay.setOnline(true)
    await appended
    await eventually(() => expect(shown(chat)).toEqual(["news stored", "mine stored"]))
    await eventually(() => expect(changes.map(({ entry }) => text(entry.data))).toEqual(['"news"', '"mine"']))
    await relay.removeEntry("lobby", "chat", id)
    expect(await relay.removeUserEntries("ada")).toEqual({ removed: 1 })
    expect((await relay.listEntries("lobby", "chat")).entries.map(({ state }) => state)).toEqual(["removed", "removed"])
    await relay.eraseRoom("lobby")
    await eventually(() => expect(shown(chat)).toEqual([]))
    await expect(relay.removeEntry("lobby", "chat", id)).rejects.toMatchObject({ code: "NotFound" })
  })

  it("asks for one login for a connection's rooms, and for one more after an outage", async () => {
    const [relay, login] = [start({ authorize }), vi.fn(() => "ada")]
    const connection = relay.connect({ login })
    const rooms = ["a", "b", "c"].map((name) => connection.join(name))
    const areAll = (state) =>
      eventually(() => expect(rooms.map((it) => it.status.get().state)).toEqual(Array(3).fill(state)))
    await areAll("online")
    expect(login).toHaveBeenCalledTimes(1)
    relay.setOnline(false)
    await areAll("offline")
    relay.setOnline(true)
    await areAll("online")
    expect(login).toHaveBeenCalledTimes(2)
    await relay.close()
    await areAll("closed")
    expect(() => connection.join("d")).toThrow(/closed/)
    await expect(relay.peers("a")).rejects.toMatchObject({ code: "NodeStopped" })
  })

  it("asks a connection's login again once all its rooms have closed, since the user may be another", async () => {
    const login = vi.fn(() => "bob").mockReturnValueOnce("ada")
    const connection = start({ authorize }).connect({ login })
    const first = connection.join("a")
    expect(await first.journal("chat").append("hi")).toMatchObject({ user: "ada" })
    await first.close()
    expect(await connection.join("b").journal("chat").append("hi")).toMatchObject({ user: "bob" })
  })

  it("asks a connection's login again for the next room, if it gave none", async () => {
    const login = vi.fn(() => "ada").mockReturnValueOnce(undefined)
    const connection = start({ authorize }).connect({ login })
    await expect(connection.join("a").ready).rejects.toThrow(/needs a login/)
    await connection.join("b").ready
    expect(login).toHaveBeenCalledTimes(2)
  })

  it("tries a connection's new room with one new login before it fails", async () => {
    const allowed = ["a"]
    const login = vi.fn(() => allowed.join(" "))
    const relay = start({ authorize: ({ login, room }) => login.split(" ").includes(room) && { user: "ada" } })
    const connection = relay.connect({ login })
    await connection.join("a").ready
    allowed.push("b")
    expect(await connection.join("b").journal("chat").append("hi")).toMatchObject({ user: "ada" })
    expect(login).toHaveBeenCalledTimes(2)
    await expect(connection.join("c").ready).rejects.toThrow("the login was refused")
    expect(login).toHaveBeenCalledTimes(3)
  })

  it("does not speak of a schema that the app has not given, or of a scope", async () => {
    const room = start().join("lobby")
    const chat = room.journal("chat")
    await expect(chat.append(undefined)).rejects.toThrow("The entry is not valid JSON: its type is undefined")
    await expect(chat.append(1n)).rejects.toThrow(/^The entry is not valid JSON: .*BigInt/)
    await expect(room.topic("t").publish(() => {})).rejects.toThrow("is not valid JSON: its type is function")
    await expect(room.setState({ big: 1n })).rejects.toThrow("The state is not valid JSON")
    await eventually(() => expect(chat.status.get().state).toBe("current"))
    await room.close()
    await eventually(() => expect(chat.status.get().reason).toBe("The room has been closed."))
  })

  it("fails its calls with the reason if an option is unusable", async () => {
    await expect(start({ authorize: 1 }).peers("a")).rejects.toMatchObject({ code: "InvalidOption" })
  })
})

it("works under fake timers that advance, and a peer that is cut off leaves the roster in fake time", async () => {
  vi.useFakeTimers({ shouldAdvanceTime: true })
  onTestFinished(() => void vi.useRealTimers())
  const relay = forNode.testRelay()
  const [ada] = [relay.join("lobby"), relay.join("lobby")]
  await eventually(() => expect(ada.online.get()).toHaveLength(2))
  relay.setOnline(false)
  await vi.advanceTimersByTimeAsync(60_000)
  expect(ada.online.get()).toHaveLength(1)
  relay.setOnline(true)
  await eventually(() => expect(ada.online.get()).toHaveLength(2))
  await relay.close()
})
