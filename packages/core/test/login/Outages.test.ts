/** Logins through sleep, failed dials and restarts. */
import { expect, it } from "vitest"
import { guarded, usersOn } from "./Logins.js"

it("a member that wakes and redials its relay, while a dead direct link is still open, counts its sleep once", async () => {
  const { relay, user, link, cut, act, network, time } = await guarded()
  await relay("R")
  await user("a", "R")
  const sleeper = await user("w", "R")
  const people = await sleeper.presence()
  await time.run(1000)
  await link("wa")
  await time.run(1000)
  sleeper.suspend()
  for (const other of "aR") await act(network.silence("w", other))
  await time.run(300_000)
  sleeper.wake()
  await cut("wR")
  await time.run(200)
  await link("wR")
  await time.run(5000)
  expect(await usersOn(people)).toEqual(["a", "w"])
})

it("a member is not told that it was refused, for a kicked user's message that it offered to a new relay", async () => {
  const { relay, user, link, cut, time } = await guarded()
  const first = await relay("R")
  const [a, b] = [await user("a", "R"), await user("b", "R")]
  await time.run(1000)
  await b.say()
  await time.run(1000)
  await first.run(first.relay.kick("default", "b"))
  await time.run(1000)
  await cut("aR")
  await first.stop()
  await relay("S")
  await link("aS")
  await time.run(2000)
  await a.say()
  await time.run(2000)
  expect([a.eventsOf("LinkUp").length, a.eventsOf("Dropped")]).toEqual([2, []])
})

it("a message whose author is back with a new login after a minute arrives, and is no Gap", async () => {
  const { time, relay, user, cut, link } = await guarded()
  const first = await relay("r")
  const [a, , c] = [await user("a", "r", { life: 2000 }), await user("b", "r"), await user("c", "r")]
  await time.run(500)
  await cut("cr")
  await a.say()
  await time.run(100)
  await Promise.all([cut("ar"), first.stop(), time.run(5000)])
  await relay("r")
  await link("cr")
  await time.run(60_000)
  await link("ar")
  await time.run(180_000)
  expect([c.ordered.map(({ user }) => user), c.eventsOf("Gap")]).toEqual([["a"], []])
})

it("a message that was published before the first link, without the right, is reported to its author", async () => {
  const { relay, user, link, time } = await guarded()
  await relay("R")
  const reader = await user("a", "", { publish: ["chat"] })
  await time.run(15_000)
  for (const topic of ["chat", "admin"]) await reader.say(0, { topic })
  await link("aR")
  await time.run(2000)
  expect(reader.eventsOf("Dropped").filter(({ reason }) => reason === "forbidden")).toHaveLength(1)
})

it.each(["RS", "SR"])("a relay that asks for no login is no way into the rooms of one that does (%s)", async (pair) => {
  const { relay, user, member, link, time } = await guarded()
  await relay("R")
  await relay("S", { authorize: undefined })
  await link(pair)
  const [writer, stranger] = [await user("a", "R"), await member("x")]
  await link("xS")
  await time.run(2000)
  await writer.say()
  await time.run(2000)
  expect([stranger.eventsOf("LinkUp").length, stranger.messages]).toEqual([1, []])
})
