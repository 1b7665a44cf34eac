/** Sleep, changed dates and long outages, with real nodes. R and S are relays. */
import { Effect, Stream } from "effect"
import { expect, it } from "vitest"
import { delays, from, worst } from "../Field.js"
import { HOUR, indexes, MINUTE, QUIET, room, upTo } from "./Pair.js"

it("a node that sleeps 90 s gets all that a peer, silent until then, sent meanwhile", async () => {
  const r = await room()
  await r.time.run(27_000)
  await r.sleep(r.b, "b", () => r.repeat(18, 5000, () => r.a.say()))
  await r.time.run(5000)
  expect([indexes(r.b.ordered), r.b.eventsOf("Gap")]).toEqual([upTo(18), []])
})

it.each(["a", "b"])("what %s holds while it sleeps 2 hours reaches nobody again", async (name) => {
  const r = await room(QUIET)
  const c = await r.member("c", QUIET)
  await r.link("cR")
  await r.repeat(10, 500, () => r.a.say())
  let newcomer = c
  await r.sleep(r[name], name, async () => {
    await r.time.run(2 * HOUR)
    newcomer = await r.member("n", QUIET)
    await Promise.all([r.link("nR"), r.time.run(MINUTE)])
  })
  await r.time.run(5 * MINUTE)
  expect([r.b, c, newcomer].map(({ messages }) => indexes(messages))).toEqual([upTo(10), upTo(10), []])
  expect([r.b, c, newcomer].flatMap((member) => member.eventsOf("Gap"))).toEqual([])
})

it("a node that wakes finds out within a second or so that its link is dead", async () => {
  const { b, silence, time } = await room()
  b.suspend()
  await Promise.all([silence("bR"), time.run(MINUTE)])
  b.wake()
  await b.say()
  expect(await time.until(() => b.eventsOf("LinkDown").length > 0)).toBeLessThan(1300)
})

it.each(["a", "b", "R"].flatMap((name) => [3, -3].map((hours) => [name, hours])))(
  "setting the date of %s by %i hours loses and repeats nothing, and cuts no link",
  async (name, hours) => {
    const r = await room()
    const { a, b, time } = r
    await Promise.all([a.say(), a.tell(b), time.run(1000)])
    await Promise.all([r.cut("bR"), a.say(), time.run(1000)])
    r[name].shiftDate(hours * HOUR)
    await time.run(5000)
    await Promise.all([a.say(), a.tell(b), r.link("bR"), time.run(10_000)])
    await Promise.all([r.cut("bR"), r.link("bR"), time.run(3 * MINUTE)])
    expect([b.messages.length, indexes(b.ordered), indexes(b.directs)]).toEqual([3, upTo(3), upTo(2)])
    expect([b.eventsOf("Gap"), a.eventsOf("LinkDown"), a.eventsOf("Undelivered")]).toEqual([[], [], []])
  }
)

it.each([3 * MINUTE, 3 * HOUR])(
  "a message sent into a dead link is delivered after an outage of %i ms",
  async (outage) => {
    const { a, b, member, link, cut, silence, heal, time } = await room(QUIET)
    const c = await member("c", QUIET)
    await Promise.all([a.say(), time.run(1000)])
    await Promise.all([silence("aR"), a.say()])
    let flushed = false
    a.run(Effect.map(a.node.flush, () => (flushed = true)))
    await time.run(outage)
    expect(flushed).toBe(false)
    await Promise.all([cut("bR"), heal(), time.run(MINUTE)])
    // Its retention starts when the relay has it, so those who come back a little later get it too.
    await Promise.all([link("bR"), link("cR"), time.run(5000)])
    expect([flushed, indexes(b.messages), indexes(c.ordered), b.eventsOf("Gap")]).toEqual([true, [0, 1], [1], []])
  }
)

it("a message whose confirmation was lost is not repeated after an outage of hours", async () => {
  const { a, b, silence, heal, time } = await room(QUIET)
  await Promise.all([a.say(), time.run(15)])
  await Promise.all([silence("aR"), time.run(3 * HOUR)])
  await Promise.all([heal(), a.say(), time.run(5000)])
  expect([indexes(b.messages), indexes(b.ordered), b.eventsOf("Gap")]).toEqual([[0, 1], [0, 1], []])
})

it("with no confirmation, publish waits once the unconfirmed messages and the outbox are full", async () => {
  const { a, b, silence, heal, link, time } = await room()
  let published = 0
  for (let i = 0; i < 30; i++) a.say(500_000).then(() => published++)
  // Each new link takes a little more before it dies too.
  for (let i = 0; i < 10; i++) {
    await Promise.all([silence("aR"), time.run(10_000)])
    await Promise.all([link("aR"), heal(), time.until(() => a.eventsOf("LinkUp").length > i + 1)])
  }
  expect(published).toBeLessThanOrEqual(18)
  await time.run(10_000)
  expect(indexes(b.ordered)).toEqual(upTo(30))
})

it("a neighbour that does not take a message says so with its confirmation", async () => {
  const { member, link, time } = await room()
  const c = await member("c", { sign: false })
  await Promise.all([link("cR"), c.say(), time.run(1000)])
  expect(c.eventsOf("Dropped")).toMatchObject([
    { reason: "refused", detail: expect.stringContaining("acceptUnsigned") }
  ])
})

it.each(["aR", "bR"])("direct messages sent while %s is dead for 10 s arrive once and in order", async (pair) => {
  const { a, b, silence, heal, repeat, time } = await room()
  await Promise.all([a.tell(b), time.run(100)])
  await silence(pair)
  await repeat(10, 1000, () => a.tell(b))
  await Promise.all([heal(), time.run(300)])
  await Promise.all([a.tell(b), time.run(3 * MINUTE)])
  expect([indexes(b.directs), a.eventsOf("Undelivered")]).toEqual([upTo(12), []])
  expect(worst(delays(b.directs))).toBeLessThan(11_000)
})

it("direct messages of the largest size outlive a relay's restart", async () => {
  const { a, b, R, relay, cut, link, time } = await room()
  await Promise.all([cut("bR"), a.tell(b, 2 ** 20), a.tell(b, 2 ** 20), time.run(2000)])
  await R.stop()
  await Promise.all([relay("R"), link("bR"), time.run(20_000)])
  expect(b.directs.map(({ index, data, topic }) => [index, data.length, topic])).toEqual([
    [0, 2 ** 20, undefined],
    [1, 2 ** 20, undefined]
  ])
})

it("a large direct message on a slow link is not sent twice", async () => {
  const { a, b, time } = await room({}, { rate: 32_000 })
  await Promise.all([a.tell(b, 500_000), time.run(MINUTE)])
  expect([b.directs.length, a.traffic.sent < 600_000]).toEqual([1, true])
})

it("direct messages that outlast retention are named to the sender, and later ones do not wait for them", async () => {
  const { a, b, cut, link, time } = await room()
  await cut("bR")
  const lost = [await a.tell(b), await a.tell(b)]
  await time.run(2 * MINUTE + 100)
  expect(a.eventsOf("Undelivered")).toMatchObject([{ peer: b.id, ids: lost.map(({ id }) => id) }])
  await Promise.all([link("bR"), time.run(1000)])
  await Promise.all([a.tell(b), time.run(500)])
  expect(indexes(b.directs)).toEqual([2])
})

it("a sender that closes names the direct messages that were not confirmed", async () => {
  const { a, b, cut, time } = await room()
  await Promise.all([a.tell(b), time.run(1000)])
  const events = Effect.runPromise(Stream.runCollect(a.node.events))
  await cut("bR")
  const { id } = await a.tell(b)
  await a.stop()
  expect([...(await events)].filter(({ _tag }) => _tag === "Undelivered")).toMatchObject([{ ids: [id] }])
})

it.each(["cut", "silent"])(
  "transient messages published while the link is %s for 10 s come fresh or not at all",
  async (how) => {
    const { a, b, cut, link, silence, heal, repeat, time } = await room()
    await (how === "cut" ? cut : silence)("aR")
    await repeat(200, 50, () => a.say(0, { transient: true }))
    await Promise.all([link("aR"), heal(), time.run(1000)])
    expect(worst(delays(b.messages))).toBeLessThan(2500)
    const counted = a.eventsOf("Dropped").reduce((sum, { detail }) => sum + Number.parseInt(detail, 10), 0)
    // What went into a silent link was never known to be lost.
    if (how === "cut") expect(counted + b.messages.length).toBe(200)
  }
)

it("transient messages stay fresh on a link that is too slow for them all", async () => {
  const { a, b, repeat, ...f } = await room()
  await f.act(f.network.connect("b", "R", { rate: 32_000 }))
  await repeat(200, 50, () => a.say(5000, { transient: true }))
  expect(from(b.messages, a).length).toBeGreaterThan(40)
  expect(worst(delays(b.messages))).toBeLessThan(3000)
})

it.each([300, 600])(
  "a link with a round trip of %i ms that is redialled at once causes no flicker",
  async (roundTrip) => {
    const { a, b, cut, link, time } = await room({}, { delay: roundTrip / 2 })
    const watchers = [await a.presence(), await b.presence()]
    await time.run(5000)
    // TCP, TLS and the upgrade come before the first frame.
    await Promise.all([cut("bR"), time.run(250 + 3 * roundTrip)])
    await Promise.all([link("bR"), time.run(20_000)])
    expect(watchers.map(({ news }) => news.filter(({ _tag }) => /Joined|Left/.test(_tag)).length)).toEqual([2, 2])
  }
)
