/** Direct messages, presence and channels beside slow links. */
import { Effect, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { delays, field, kbit, worst } from "../Field.js"

const MINUTE = 60_000

/** The relay R, and a member of it for each name. */
const room = async (names) => {
  const it = await field()
  await it.relay("R")
  const members = []
  for (const name of names) {
    members.push(await it.member(name))
    await it.link([name, "R"], { delay: 10 })
  }
  await it.time.run(2000)
  return { ...it, members }
}

const many = (count) => Array.from({ length: count }, (_, i) => `m${i}`)

describe("direct messages", () => {
  it.each(["slow", "dead"])(
    "flush waits for one that took a %s link, though the relay answers at once",
    async (how) => {
      const { members, time, link, act, network } = await room("ab")
      const [a, b] = members
      await link("ab", { rate: kbit(1000) })
      await time.run(2000)
      if (how === "dead") await act(network.silence("a", "b"))
      await a.tell(b, 500_000)
      let isFlushed = false
      a.run(a.node.flush).then(() => {
        isFlushed = true
      })
      await time.until(() => isFlushed, 15_000)
      await a.stop()
      await time.run(MINUTE)
      expect(b.directs).toHaveLength(1)
    }
  )

  it("one that was lost is sent again while its sender's outbox stays full", async () => {
    const { members, time, link, cut } = await room("ab")
    const [a, b] = members
    await link("aR", { rate: kbit(1000) })
    await a.run(Effect.forkScoped(Effect.forever(a.node.publish(new Uint8Array(60_000)))))
    await time.run(5000)
    await cut("bR")
    await a.tell(b)
    await time.run(5000)
    await link("bR")
    await time.until(() => b.directs.length === 1, MINUTE)
    expect(a.eventsOf("Undelivered")).toEqual([])
  })

  it("a backlog for a slow neighbour holds up no broadcast to a fast one", async () => {
    const { member, link, time, repeat } = await field()
    const [a, b, c] = [await member("a"), await member("b"), await member("c")]
    await link("ba", { delay: 10 })
    await link("ca", { rate: kbit(256) })
    await time.run(2000)
    for (let i = 0; i < 6; i++) a.tell(c, 500_000)
    await repeat(600, 100, () => a.say(20_000))
    await time.until(() => b.messages.length === 600)
    expect(worst(delays(b.messages))).toBeLessThan(100)
  })
})

it("a roster that takes 40 s to fetch again comes back whole", async () => {
  const { members, member, time, link, cut } = await room(many(40))
  const others = await Promise.all(members.map((one) => one.presence()))
  const watcher = await member("w")
  const slow = { rate: kbit(128), delay: 20 }
  await link("wR", slow)
  const people = await watcher.presence()
  await time.run(MINUTE)
  await cut("wR")
  for (const { move } of others) await move(15_000)
  await time.run(5000)
  await link("wR", slow)
  await time.run(2 * MINUTE)
  expect(await people.online()).toHaveLength(41)
})

it.each([
  { peers: 1, files: 12, size: 600_000, rate: 1000 },
  { peers: 1, files: 20, size: 150_000, rate: 256 },
  { peers: 20, files: 20, size: 100_000, rate: 256 }
])("$files files from $peers peers, who close once they have written, arrive at $rate kbit/s", async (how) => {
  const { members, time, link, repeat } = await room(["b", ...many(how.peers)])
  const [b, ...peers] = members
  await link("bR", { delay: 20, rate: kbit(how.rate) })
  const serve = ({ accept }) => Effect.scoped(Effect.flatMap(accept, ({ write }) => write(new Uint8Array(how.size))))
  for (const peer of peers) {
    const requests = await peer.run((await peer.channels()).listen("file"))
    await peer.run(Effect.forkScoped(Stream.runForEach(requests, (request) => Effect.forkScoped(serve(request)))))
  }
  const channels = await b.channels()
  await time.run(5000)
  const results = []
  await repeat(how.files, 500, (i) =>
    channels
      .open(peers[i % how.peers].id, "file")
      .pipe(
        Effect.flatMap(({ read }) => Stream.runFold(read, 0, (sum, { length }) => sum + length)),
        Effect.scoped,
        Effect.merge,
        b.run
      )
      .then((result) => results.push(result))
  )
  await time.until(() => results.length === how.files)
  expect(results).toEqual(Array(how.files).fill(how.size))
})
