/** What peered relays promise, relays on a bus promise too. Each scenario runs on both. */
import { describe, expect, it } from "vitest"
import { generateSecret, relayRoomName } from "../../src/index.js"
import { bytes } from "../Mesh.js"
import { authorize, type Medium, relays } from "./Relays.js"

const FIVE = ["1", "2", "3", "4", "5"]
const MINUTE = 60_000

const two = async (medium: Medium, options = {}) => {
  const world = await relays(medium)
  const [a, b] = [await world.relay(options), await world.relay(options)]
  await world.time.run(500)
  return { ...world, a, b }
}

describe.each<Medium>(["peered", "bus", "bus with no token"])("%s", (medium) => {
  /** A reader is cut off, and a writer on `a` then says five things and leaves. */
  const missed = async ({ isDown = false } = {}) => {
    const world = await two(medium)
    const reader = await world.client(world.a)
    reader.on = undefined
    await world.time.run(500)
    world.between.isDown = isDown
    const writer = await world.client(world.a)
    await writer.say(...FIVE)
    await writer.stop()
    return { ...world, reader }
  }

  it.each([9000, 100_000])("a member who is back after %i ms, on another relay, gets what it missed", async (away) => {
    const { time, reader, b } = await missed()
    await time.run(away)
    reader.on = b
    await time.run(1000)
    expect([reader.heard, reader.saw("Gap")]).toEqual([FIVE, []])
  })

  it("a member who is back after retention, on another relay, is told of its loss", async () => {
    const { time, reader, a, b } = await missed()
    await time.run(5 * MINUTE)
    expect(a.held()).toEqual([])
    reader.on = b
    await time.run(4000)
    expect(reader.saw("Gap")).toMatchObject([{ first: 0, last: 4 }])
  })

  it.each([
    [3000, FIVE, 0],
    [MINUTE, FIVE, 0],
    [10 * MINUTE, [], 1]
  ])(
    "a member who is back during an outage of %i ms between the relays catches up after it",
    async (outage, heard, gaps) => {
      const { time, reader, b, between } = await missed({ isDown: true })
      await time.run(9000)
      reader.on = b
      await time.run(outage)
      between.isDown = false
      await time.run(10_000)
      expect([reader.heard, reader.saw("Gap").length]).toEqual([heard, gaps])
    }
  )

  it("the operator's message reaches a member who comes back on another relay", async () => {
    const { time, client, a, b } = await two(medium)
    const reader = await client(b)
    reader.on = undefined
    await time.run(10_000)
    await a.post("room", "news")
    await time.run(10_000)
    reader.on = b
    await time.run(1000)
    expect(reader.heard).toEqual(["news"])
  })

  it("the operator's message from during an outage arrives after it", async () => {
    const { time, client, a, b, between } = await two(medium)
    const reader = await client(b)
    between.isDown = true
    await time.run(20_000)
    await a.post("room", "news")
    await time.run(MINUTE)
    between.isDown = false
    await time.run(5000)
    expect(reader.heard).toEqual(["news"])
  })

  it("peers lists no relay, from the first call on, and every member", async () => {
    const { time, finish, client, a, b } = await two(medium)
    expect(await finish(b.peers("empty"))).toEqual([])
    const { node } = await client(a)
    await time.run(500)
    expect(await finish(b.peers("room"))).toMatchObject([{ id: node.id }])
  })

  it("a relay that drains moves its clients a few at a time, and passes on what it holds", async () => {
    const { time, run, finish, reader, client, a, b, logs } = await missed()
    const crowd = []
    for (let i = 0; i < 6; i++) crowd.push(await client(a, { room: "crowd" }))
    await time.run(10_000)
    const start = time.now
    void run(a.drain)
    await time.run(1000)
    expect([await run(a.isDraining), crowd.flatMap((it) => it.saw("LinkDown"))]).toEqual([true, []])
    await finish(a.drain)
    expect(time.now - start).toBeLessThan(8000)
    const cuts = crowd.flatMap((it) => it.saw("LinkDown"))
    expect(cuts.map(({ reason }) => reason)).toEqual(Array(6).fill(expect.stringContaining("stopping")))
    expect(new Set(cuts.map(({ at }) => at)).size).toBe(6)
    await expect(a.post("room", "late")).rejects.toThrow("stopping")
    await a.stop()
    await time.run(20_000)
    reader.on = b
    await time.run(1000)
    expect([reader.heard, logs.filter((line) => line.includes("drainTimeout"))]).toEqual([FIVE, []])
  })

  it("a relay that cannot pass its messages on stops in time, and says so", async () => {
    const { time, finish, a, between, logs } = await missed()
    between.isDown = true
    await time.run(20_000)
    const start = time.now
    await finish(a.drain)
    expect(time.now - start).toBeLessThanOrEqual(8100)
    expect(logs.at(-1)).toContain("messages in 1 room ")
  })

  it("a lone idle relay has nothing to drain", async () => {
    const { time, finish, relay } = await relays(medium)
    const lone = await relay()
    await lone.post("room", "news")
    const start = time.now
    await finish(lone.drain)
    expect(time.now).toBe(start)
  })
})

describe.each<Medium>(["peered", "bus"])("%s, with logins", (medium) => {
  const isOut = (client) => client.events.some(({ reason }) => reason?.includes("kicked"))

  it("a kick counts the user's links on all relays, and a private room needs its derived name", async () => {
    const { time, finish, relay, client, a, b } = await two(medium, { authorize })
    const third = await relay({ authorize })
    const secret = generateSecret()
    const tabs = [await client(a, { secret, login: "eve:1" }), await client(b, { secret, login: "eve:2" })]
    const ada = await client(b, { secret, login: "ada" })
    await time.run(1000)
    const name = await finish(relayRoomName("room", secret))
    expect(await finish(third.kick("room", "eve"))).toBe(0)
    expect([await finish(third.kick(name, "eve")), await finish(third.kick(name, "eve"))]).toEqual([2, 0])
    await time.run(1000)
    expect([...tabs, ada].map(isOut)).toEqual([true, true, false])
  })

  it.each([false, true])("a kick reaches a relay whose date is ahead (spectator: %s)", async (spectator) => {
    const { time, finish, relay, client } = await relays(medium)
    const options = { authorize: ({ login }) => ({ user: login, spectate: true }) }
    const ahead = time.machine()
    ahead.shiftDate(20_000)
    const [a, b] = [await relay(options), await relay(options, ahead)]
    await client(a, { login: "ada" })
    const eve = await client(b, { login: "eve", spectator })
    await time.run(1000)
    expect(await finish(a.kick("room", "eve"))).toBe(1)
    await time.run(1000)
    expect(isOut(eve)).toBe(true)
  })

  it.each([MINUTE, 10 * MINUTE])("a kick from during an outage of %i ms takes effect after it", async (outage) => {
    const { time, finish, client, a, b, between } = await two(medium, { authorize })
    const eve = await client(b, { login: "eve" })
    between.isDown = true
    await time.run(20_000)
    await finish(a.kick("room", "eve"))
    await time.run(outage)
    between.isDown = false
    await time.run(5000)
    expect(isOut(eve)).toBe(true)
  })

  it("a kicked login is thrown out of a relay that started over an hour later", async () => {
    const { time, finish, relay, client } = await relays(medium)
    const a = await relay({ authorize })
    await (await client(a, { login: "eve" })).stop()
    await finish(a.kick("room", "eve"))
    await time.run(70 * MINUTE)
    const eve = await client(await relay({ authorize }), { login: "eve" }).catch(() => undefined)
    await time.run(3000)
    expect(eve === undefined || isOut(eve)).toBe(true)
  })

  it.each([
    [{}, "only one of the relays asks for logins"],
    [{ authorize, token: generateSecret() }, "do not have the same token"]
  ])("relays that disagree on logins refuse each other (%#)", async (options, reason) => {
    const { time, relay, client, logs } = await relays(medium)
    const [guarded, other] = [await relay({ authorize }), await relay(options)]
    const [ada, guest] = [await client(guarded, { login: "ada" }), await client(other, { login: "guest" })]
    await ada.say("secret")
    await time.run(MINUTE)
    expect(guest.heard).toEqual([])
    expect(logs.filter((line) => line.includes(reason))).toHaveLength(2)
  })
})

describe("on a bus", () => {
  it("an announcement is not repeated, and only a relay that holds the room answers, for a while", async () => {
    const { time, relay, client, a, b, seats, between } = await two("bus")
    const apart = await relay()
    await a.post("room", "news")
    await time.run(10_000)
    await client(b)
    expect([seats.get("room").size, apart.held()]).toEqual([2, []])
    await time.run(20_000)
    expect(seats.get("room").size).toBe(1)
    between.frames.length = 0
    await time.run(MINUTE)
    // Three relays' heartbeats.
    expect(between.frames.filter((room) => room === "~relays").length).toBeLessThanOrEqual(3 * 24)
  })

  it("a relay stays until it has handed over a backlog that takes many rounds", async () => {
    const { time, finish, client, a, b, between } = await two("bus")
    const reader = await client(b)
    reader.on = undefined
    await time.run(20_000)
    for (let i = 0; i < 24; i++) await finish(a.publish("room", bytes(`${i}`.padEnd(2 ** 20))))
    await time.run(20_000)
    between.delay = 1000
    reader.on = b
    await time.run(MINUTE)
    expect([reader.heard.length, reader.saw("Gap")]).toEqual([24, []])
  })

  it("a relay waits for the other while only the room's frames are lost", async () => {
    const { time, client, a, b, between } = await two("bus")
    const reader = await client(b)
    between.loses = (room) => room === "room"
    await a.post("room", "news")
    await time.run(MINUTE)
    between.loses = () => false
    await time.run(5000)
    expect(reader.heard).toEqual(["news"])
  })
})
