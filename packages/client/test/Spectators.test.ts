import { MemoryDatabase } from "@floodmesh/core/testing"
import { Effect, Redacted } from "effect"
import { expect, it } from "vitest"
import { generateSecret } from "../dist/node/index.js"
import { bytes, enter, eventually, startRelay, withLogins } from "./Rooms.js"

const run = Effect.runPromise
const as = (user: string, more = {}) => ({ login: JSON.stringify({ user, ...more }) })
const watching = (user: string, more = {}) => ({ ...as(user, { spectate: true, ...more }), spectator: true })

const twoRelays = async (options = {}) => {
  const token = Redacted.make("token")
  const a = await startRelay({ token, ...options })
  return [a, await startRelay({ token, peers: [a.relay.url], ...options })]
}

it.each([
  ["public", {}],
  ["private", { secret: generateSecret() }]
])("in a %s room a spectator hears and sees the members, who see only the count", async (_, options) => {
  const [a, b] = await twoRelays()
  const singer = enter(a.url, { ...options, state: "singing" })
  const fans = [a, b].map(({ url }) => enter(url, { ...options, spectator: true }))
  await Promise.all([singer, ...fans].map(({ ready }) => ready))
  await singer.publish("la")
  await eventually(() => {
    expect(fans.map((fan) => [fan.heard, fan.states()])).toEqual(fans.map(() => [["la"], ["singing"]]))
    expect([singer, ...fans].map(({ spectators }) => spectators.get())).toEqual([2, 2, 2])
  })
  expect(singer.states()).toEqual(["singing"])
  await singer.close()
  await eventually(() => expect(fans.map((fan) => fan.states())).toEqual([[], []]))
  expect([...singer.drops(), ...fans.flatMap((fan) => fan.drops())]).toEqual([])
})

it("a spectator cannot publish, send or have a state", async () => {
  const { url } = await startRelay()
  const [member, fan] = [enter(url), enter(url, { spectator: true })]
  await Promise.all([member.ready, fan.ready])
  for (const call of [fan.publish("boo"), fan.send(member.id, "psst"), fan.setState({ name: "Fan" })]) {
    await expect(call).rejects.toMatchObject({ code: "Forbidden", message: expect.stringContaining("spectator") })
  }
  expect(() => enter(url, { spectator: true, state: {} })).toThrow("state must be left out")
})

it("after a cut a spectator gets what it missed, and the roster as it now is", async () => {
  const { url, line, relay } = await startRelay(withLogins)
  const way = await line()
  const [early, fan] = [enter(url, { ...as("ada"), state: "early" }), enter(`${way.url}/lobby`, watching("fan"))]
  await eventually(() => expect(fan.states()).toEqual(["early"]))
  way.target = undefined
  way.cut()
  await early.publish("missed")
  await early.close()
  await enter(url, { ...as("bob"), state: "late" }).ready
  way.target = relay.port
  await eventually(() => expect([fan.heard, fan.online.get().map(({ user }) => user)]).toEqual([["missed"], ["bob"]]))
})

it("a spectator on two relays that are not joined carries nothing between them", async () => {
  const [a, b] = [await startRelay(), await startRelay()]
  const [left, right, fan] = [enter(a.url), enter(b.url), enter([a.url, b.url], { spectator: true })]
  await eventually(() => expect(fan.online.get()).toHaveLength(2))
  await Promise.all([left.publish("left"), right.publish("right")])
  await eventually(() => expect(fan.heard).toHaveLength(2))
  await fan.close()
  await Promise.all([left.flush(), right.flush()])
  expect([left.heard, right.heard, left.online.get().length]).toEqual([["left"], ["right"], 1])
})

it("with logins a spectator needs spectate, and uses journals by its rights", async () => {
  const { url } = await startRelay({ ...withLogins, database: Effect.runSync(MemoryDatabase.make) })
  await expect(enter(url, { ...as("spy"), spectator: true }).ready).rejects.toThrow("it needs spectate: true")
  const fan = enter(url, watching("fan", { publish: ["questions"] }))
  expect(await fan.journal("questions").append("Why?")).toMatchObject({ user: "fan", mine: true })
  await expect(fan.journal("answers").append("Because.")).rejects.toMatchObject({ code: "Forbidden" })
})

it("the operator lists, writes to and kicks a user's members and spectators on every relay", async () => {
  const [a, b] = await twoRelays(withLogins)
  const tabs = [
    enter(a.url, as("ada")),
    enter(b.url, as("ada")),
    enter(a.url, watching("ada")),
    enter(b.url, watching("ada"))
  ]
  const others = [enter(b.url, as("bob")), enter(b.url, watching("fan"))]
  await Promise.all([...tabs, ...others].map(({ ready }) => ready))
  const listed = async () =>
    (await run(a.relay.peers("lobby"))).map(({ user, spectator }) => `${user}${spectator ? "*" : ""}`).sort()
  await eventually(async () => expect(await listed()).toEqual(["ada", "ada", "ada*", "ada*", "bob", "fan*"]))
  const marks = []
  for (const tab of tabs) tab.onDirect(({ server }) => marks.push(server))
  expect(await run(a.relay.sendToUser("lobby", "ada", bytes("for you")))).toEqual({ peers: 4 })
  await eventually(() =>
    expect([tabs.map(({ direct }) => direct), marks]).toEqual([tabs.map(() => ["for you"]), tabs.map(() => true)])
  )
  expect(await run(a.relay.sendToUser("lobby", "nobody", bytes("x")))).toEqual({ peers: 0 })
  await run(a.relay.kick("lobby", "ada"))
  await eventually(() =>
    expect(tabs.map(({ status }) => status.get().reason)).toEqual(tabs.map(() => expect.stringContaining("kicked")))
  )
  await eventually(async () => expect(await listed()).toEqual(["bob", "fan*"]))
  await expect(enter(a.url, watching("ada")).ready).rejects.toThrow("kicked")
  expect(others.flatMap((other) => [...other.direct, ...other.drops()])).toEqual([])
})

it("sendToUser needs logins and a public room", async () => {
  const [open, guarded] = [await startRelay(), await startRelay(withLogins)]
  await expect(run(open.relay.sendToUser("lobby", "ada", bytes("x")))).rejects.toThrow("knows no users")
  await expect(run(guarded.relay.sendToUser("lobby", "", bytes("x")))).rejects.toThrow("user must be")
})
