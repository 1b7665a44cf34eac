/** Members that have direct links beside their relay's fare no worse for them. */
import { describe, expect, it } from "vitest"
import { delays, field, from, kbit, worst } from "../Field.js"

const MINUTE = 60_000
const SLOW = { delay: 75, rate: kbit(256) }
const SIZE = 200_000

/** Four fast members and a phone, each linked to all the others and to the relay. */
const room = async () => {
  const f = await field()
  const R = await f.relay("R")
  const fast = []
  for (const name of "abcd") {
    fast.push(await f.member(name))
    for (const other of "Rabcd".slice(0, fast.length)) await f.link([name, other], { delay: other === "R" ? 20 : 15 })
  }
  const phone = await f.member("p")
  for (const other of "Rabcd") await f.link(["p", other], SLOW)
  await f.time.run(3000)
  return { ...f, R, fast, phone }
}

const indexes = (messages) => messages.map(({ index }) => index)
const upTo = (count) => [...Array(count).keys()]

// After some chat the trees have formed, and the relay only announces what a direct link brings.
describe.each([0, 5])("after %i lines of chat, a phone with five links", (lines) => {
  it.each([
    ["sent", "one large message", [SIZE], 1.3],
    ["received", "one large message", [SIZE], 1.3],
    ["sent", "a run of middling ones", Array(20).fill(SIZE / 20), 2],
    ["received", "a run of middling ones", Array(20).fill(SIZE / 20), 2]
  ])("has %s %s less than twice", async (way, _, sizes, most) => {
    const { phone, fast, repeat, time } = await room()
    const [author, ...readers] = way === "sent" ? [phone, ...fast] : [...fast, phone]
    const before = phone.traffic[way]
    await repeat(lines, 500, () => author.say())
    await repeat(sizes.length, 100, (i) => author.say(sizes[i]))
    await repeat(20, 500, () => author.say())
    await time.run(10_000)
    for (const { ordered } of readers) expect(indexes(ordered)).toEqual(upTo(lines + sizes.length + 20))
    expect((phone.traffic[way] - before) / SIZE).toBeLessThan(most)
  })
})

describe("a large message that is on its way to the relay", () => {
  it("is not confirmed by a direct link that was not sent it", async () => {
    const { phone, fast, time } = await room()
    await phone.say(SIZE)
    await phone.say()
    await phone.tell(fast[0])
    const left = phone.run(phone.node.flush).then(phone.stop)
    await time.run(20_000)
    await left
    expect([fast.map(({ ordered }) => indexes(ordered)), fast[0].directs.length]).toEqual([Array(4).fill([0, 1]), 1])
  })

  it.each(["stops", "goes silent"])("takes the direct links if the relay %s", async (fault) => {
    const { phone, fast, time, R, act, network } = await room()
    await phone.say(SIZE)
    await phone.say()
    const left = phone.run(phone.node.flush).then(phone.stop)
    await time.run(2000)
    await Promise.all([fault === "stops" ? R.stop() : act(network.silence("p", "R")), time.run(40_000)])
    await left
    expect(fast.map(({ ordered }) => indexes(ordered))).toEqual(Array(4).fill([0, 1]))
  })

  it("goes at once to a neighbour that has no relay", async () => {
    const { phone, member, link, time } = await room()
    const near = await member("n")
    await link("np", { delay: 25 })
    await time.run(3000)
    await Promise.all([phone.say(SIZE), time.run(1000)])
    expect(near.messages).toHaveLength(1)
  })

  it("holds up no flush of a direct message, however many more follow", async () => {
    const { fast, time, repeat } = await room()
    const [a, b] = fast
    const waits = []
    await repeat(40, 250, (i) => {
      a.say(20_000)
      if (i === 4) a.tell(b).then(() => a.run(a.node.flush).then(() => waits.push(time.now - b.directs[0].at)))
    })
    expect(worst(waits)).toBeLessThan(500)
  })
})

describe("where the relay is the worse way", () => {
  /** a and b have a fast link of their own with this delay. */
  const pair = async (delay, ofA, ofB, relayOptions = {}) => {
    const f = await field()
    await f.relay("R", relayOptions)
    const [a, b] = [await f.member("a"), await f.member("b")]
    await f.link("aR", { delay: 20, ...ofA })
    await f.link("bR", { delay: 20, ...ofB })
    await f.link("ab", { delay })
    await f.time.run(3000)
    return { ...f, a, b }
  }

  it("members on one network do not wait for their slow lines", async () => {
    const { a, b, time } = await pair(2, SLOW, SLOW)
    await Promise.all([a.say(SIZE), time.run(200)])
    expect(b.messages).toHaveLength(1)
  })

  it("a stream that the relay refuses is withdrawn on the direct link too, and its author is told", async () => {
    const { a, b, time, repeat } = await pair(25, {}, {}, { maxMessageBytes: 2 ** 14 })
    await repeat(20, 1000, (i) => a.say(i % 2 ? 100 : 100_000))
    await time.run(20_000)
    expect([indexes(b.ordered), b.eventsOf("Gap")]).toEqual([upTo(20).filter((i) => i % 2), []])
    expect(a.eventsOf("Dropped").map(({ cause }) => cause)).toEqual(Array(10).fill("too-large"))
    expect(worst(delays(b.ordered))).toBeLessThan(1000)
  })

  it("a steady stream arrives whole though the relay is too slow for it", async () => {
    const { a, b, time, repeat } = await pair(25, {}, SLOW)
    await repeat(180, 1000, () => a.say(100_000))
    await time.run(20_000)
    expect([indexes(b.ordered), b.eventsOf("Gap")]).toEqual([upTo(180), []])
    expect(worst(delays(b.ordered))).toBeLessThan(20_000)
  })

  it("chat does not wait for a relay's link that is silent", async () => {
    const { a, b, act, network, repeat } = await pair(25)
    await act(network.silence("a", "R"))
    await repeat(500, 20, () => a.say(200))
    expect(worst(delays(b.ordered))).toBeLessThan(100)
  })
})

it.each([
  ["a relay that they dialled last", ["aR", "bR"]],
  ["two relays", ["aR", "bS", "RS"]]
])("a direct message goes through %s, and not through a phone", async (_, links) => {
  const { member, relay, link, time } = await field()
  for (const name of "RS") await relay(name)
  const [a, b] = [await member("a"), await member("b"), await member("p")]
  for (const pair of ["pa", "pb"]) await link(pair, SLOW)
  await time.run(1000)
  for (const pair of links) await link(pair, { delay: 10 })
  await time.run(2000)
  await Promise.all([a.tell(b, SIZE), time.run(20_000)])
  expect(worst(delays(from(b.directs, a)))).toBeLessThan(1000)
})

it("two members that keep only their own link for longer than the room remembers are told", async () => {
  const { member, relay, link, cut, time } = await field()
  await relay("R")
  const pair = [await member("a"), await member("b")]
  for (const edge of ["aR", "bR", "ab"]) await link(edge)
  for (const minutes of [5, 71]) {
    await time.run(1000)
    expect(pair.flatMap(({ eventsOf }) => eventsOf("Absent"))).toEqual([])
    for (const edge of ["aR", "bR"]) await cut(edge)
    await time.run(minutes * MINUTE)
    for (const edge of ["aR", "bR"]) await link(edge)
  }
  await time.run(1000)
  expect(pair.map(({ eventsOf }) => eventsOf("Absent").map(({ millis }) => Math.round(millis / MINUTE)))).toEqual([
    [71],
    [71]
  ])
})

it.each([
  ["once, after a long time with no link", 80, 0],
  ["when it first reaches the relay, long after it met another member", 0, 80]
])("a member is told %s", async (_, before, between) => {
  const { member, relay, link, time } = await field()
  await relay("R")
  const [a] = [await member("a"), await member("b")]
  await time.run(before * MINUTE)
  await link("ab")
  await time.run(between * MINUTE + 1000)
  await link("aR")
  await time.run(1000)
  expect(a.eventsOf("Absent")).toHaveLength(1)
})
