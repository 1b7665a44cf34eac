/** What members on slow lines see. R and S are relays, and all options are the defaults unless a test names one. */
import { Effect, Stream } from "effect"
import { expect, it } from "vitest"
import { delays, field, from, kbit, MiB, stateDelays, worst } from "../Field.js"

const cuts = (...members) => members.flatMap((member) => member.eventsOf("LinkDown"))

/** a - R - b, where `rate` is that of b's link. */
const pair = async (rate) => {
  const f = await field()
  const [a, b] = [await f.member("a"), await f.member("b"), await f.relay("R")]
  await f.link("aR")
  await f.link("bR", { rate, delay: 20 })
  await f.time.run(2000)
  return { ...f, a, b }
}

it.each(["down", "up"])(
  "a message of 1 MiB crosses 1 Mbit/s %s in about 9 s, and the lines behind it follow",
  async (way) => {
    const { a, b, repeat } = await pair({ [way]: kbit(1000) })
    const [sender, receiver] = way === "down" ? [a, b] : [b, a]
    await sender.say(MiB)
    await repeat(15, 1000, () => sender.say())
    expect(receiver.ordered).toHaveLength(16)
    expect(worst(delays(receiver.ordered))).toBeLessThan(9500)
    expect(cuts(a, b)).toEqual([])
  }
)

it("a listening node's lines reach a healthy client at once, though a slow one falls behind a stream", async () => {
  const { member, link, repeat, time } = await field()
  const [hub, streamer, slow, healthy] = await Promise.all(["n", "a", "s", "h"].map((name) => member(name)))
  await Promise.all([link("an"), link("hn"), link("sn", { rate: { down: kbit(1000) } })])
  await time.run(1000)
  await repeat(600, 100, (i) => [streamer.say(20_000), i % 10 === 0 && hub.say()])
  expect([from(healthy.messages, hub).length, from(slow.messages, hub).length]).toEqual([60, 60])
  expect(worst(delays([...healthy.messages, ...from(slow.messages, hub)]))).toBeLessThan(1000)
  expect(cuts(hub)).toEqual([])
})

it("a publisher is not held to its slowest neighbour, which gets a Gap for what it misses", async () => {
  const { member, link, repeat, time } = await field()
  const options = { retention: 10_000 }
  const [hub, slow, healthy] = await Promise.all(["n", "s", "h"].map((name) => member(name, options)))
  await Promise.all([link("hn"), link("sn", { rate: { down: kbit(1000) } })])
  await time.run(1000)
  await repeat(300, 100, () => hub.say(50_000))
  await time.run(20_000)
  expect([healthy.messages.length, worst(delays(healthy.messages))]).toEqual([300, 0])
  const lost = slow
    .eventsOf("Gap")
    .flatMap(({ first, last }) => Array.from({ length: last - first + 1 }, (_, i) => first + i))
  expect(slow.ordered.length).toBeGreaterThan(80)
  expect([...slow.ordered.map(({ index }) => index), ...lost].sort((x, y) => x - y)).toEqual([...Array(300).keys()])
  expect(cuts(hub)).toEqual([])
})

it("a burst larger than the store waits for a neighbour that is only somewhat slower", async () => {
  const { member, link, time } = await field()
  const options = { maxStoreBytes: 4 * MiB }
  const [hub, slower] = await Promise.all(["n", "s", "h"].map((name) => member(name, options)))
  await Promise.all([link("hn"), link("sn", { rate: kbit(20_000) })])
  await time.run(1000)
  for (let i = 0; i < 200; i++) hub.say(60_000)
  await time.run(10_000)
  expect([slower.ordered.length, slower.eventsOf("Gap")]).toEqual([200, []])
})

it("a client of two linked relays does not carry the room between them, until they part", async () => {
  const { member, relay, link, cut, repeat, time } = await field()
  const [a, b, leaf] = [await member("a"), await member("b"), await member("l"), await relay("R"), await relay("S")]
  const [cursor, watcher] = [await a.presence(), await b.presence()]
  const slow = { rate: { up: kbit(500) }, delay: 20 }
  await Promise.all([link("aR"), link("bS"), link("RS", { delay: 50 }), link("lR", slow), link("lS", slow)])
  await time.run(2000)
  await repeat(300, 100, (i) => [a.say(10_000), a.say(50, { transient: true }), cursor.move(500), i % 10 || leaf.say()])
  expect(from(b.messages, leaf)).toHaveLength(30)
  expect(worst(delays(from(b.messages, leaf)))).toBeLessThan(1000)
  expect(leaf.traffic.sent).toBeLessThan(50_000)

  // The last message and the last move are on their way between the relays.
  await Promise.all([a.say(), cursor.move()])
  const moved = time.now
  await time.run(10)
  await cut("RS")
  await time.run(3000)
  expect(from(b.ordered, a).filter(({ at }) => at > moved + 50)).toHaveLength(1)
  expect(watcher.news.at(-1).peer.state.at).toBe(moved)
  b.messages.length = 0
  await repeat(10, 200, () => a.say(50, { transient: true }))
  expect(b.messages).toHaveLength(10)
  expect(watcher.news.filter(({ _tag }) => _tag === "Left")).toEqual([])
})

it("cursors skip to the latest and chat stays live, when presence changes faster than a link carries", async () => {
  const { a, b, member, link, repeat, time } = await pair({ down: kbit(1000) })
  const watcher = await b.presence()
  const movers = []
  for (const name of "cdefghijkl") movers.push(await (await member(name)).presence(), await link([name, "R"]))
  await time.run(1000)
  await repeat(200, 50, (i) => [movers.map((mover) => mover?.move(800)), i % 20 || a.say()])
  await time.run(1000)
  expect(stateDelays(watcher.news).length).toBeLessThan(1600)
  expect(b.messages).toHaveLength(10)
  expect(worst([...stateDelays(watcher.news), ...delays(b.messages)])).toBeLessThan(1000)
  expect(watcher.news.at(-1).peer.state.at).toBe(time.now - 1050)
})

it("5,000 short messages a second on two topics in turn are neither cut nor slowed", async () => {
  const { member, relay, link, repeat, time } = await field()
  // The signatures would take most of the test's time, and count for nothing against the limit.
  const options = { sign: false, acceptUnsigned: true }
  const [a, b] = [await member("a", options), await member("b", options), await relay("R", options)]
  await Promise.all([link("aR"), link("bR"), time.run(100)])
  const burst = Effect.forEach([...Array(500).keys()], (i) => a.node.publish(new Uint8Array(50), { topic: `${i % 2}` }))
  await repeat(160, 100, () => a.run(burst))
  expect([b.messages.length, cuts(a, b)]).toEqual([80_000, []])
})

it("a node's own backlog holds up none of its other kinds of traffic", async () => {
  const { a, b, repeat } = await pair({ up: kbit(1000) })
  const [watcher, cursor] = [await a.presence(), await b.presence()]
  for (let i = 0; i < 8; i++) b.say(MiB).catch(() => {})
  await repeat(10, 1000, () => [b.tell(a), b.say(0, { transient: true }), cursor.move()])
  const transient = a.messages.filter(({ data }) => data.length < 100)
  expect([a.directs.length, transient.length]).toEqual([10, 10])
  expect(worst([...delays([...a.directs, ...transient]), ...stateDelays(watcher.news)])).toBeLessThan(550)
})

it("catch-up takes turns with live messages, and a packet that takes minutes to fetch still arrives", async () => {
  const { a, b, member, link, cut, repeat, time } = await pair(kbit(100))
  const c = await member("c")
  await Promise.all([link("cR"), cut("bR"), a.say(MiB), time.run(100)])
  await link("bR", { rate: kbit(100) })
  await time.run(5000)
  await repeat(100, 1000, () => c.say())
  expect(worst(delays(from(b.messages, c)))).toBeLessThan(500)
  expect([from(b.ordered, a).length, b.eventsOf("Gap"), cuts(b).length]).toEqual([1, [], 1])
  expect(b.traffic.received).toBeLessThan(1.2 * MiB)
})

it("a bulk channel holds up neither another channel nor a direct message to the same peer", async () => {
  const { a, b, time } = await pair(kbit(256))
  const read = { bulk: 0, call: 0 }
  const serve = ({ name, accept }) =>
    Effect.flatMap(accept, (channel) =>
      Stream.runForEach(channel.read, ({ length }) => Effect.sync(() => (read[name] += length)))
    )
  const requests = await b.run((await b.channels()).listen())
  await b.run(Effect.forkScoped(Stream.runForEach(requests, (request) => Effect.forkScoped(serve(request)))))
  const channels = await a.channels()
  const write = (name, size) =>
    a.run(Effect.flatMap(channels.open(b.id, name), ({ write }) => write(new Uint8Array(size))))
  write("bulk", MiB)
  await time.run(5000)
  write("call", 100)
  a.tell(b)
  expect(await time.until(() => read.call === 100 && b.directs.length === 1)).toBeLessThan(1000)
  expect(await time.until(() => read.bulk === MiB)).toBeLessThan(32_000)
})

it("many large messages at once leave room for a small one that needs slices too", async () => {
  const { b, member, link, time } = await pair(kbit(2000))
  const senders = await Promise.all([..."cdefghi"].map((name) => link([name, "R"]).then(() => member(name))))
  await time.run(100)
  for (const sender of senders.slice(1)) sender.say(MiB)
  await time.run(1000)
  senders[0].say(30_000)
  expect(await time.until(() => b.messages.length === 1)).toBeLessThan(1000)
  await time.until(() => b.messages.length === 7, 30_000)
  expect(cuts(b)).toEqual([])
})

it("a slow link that dies in mid-transfer is noticed within linkTimeout", async () => {
  const { a, b, act, network, time } = await pair(kbit(256))
  await Promise.all([a.say(MiB), b.say(MiB), time.run(15_000)])
  expect(cuts(b)).toEqual([])
  await act(network.silence("b", "R"))
  expect(await time.until(() => cuts(b).length > 0)).toBeLessThanOrEqual(7600)
})
