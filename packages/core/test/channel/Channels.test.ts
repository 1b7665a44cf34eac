import { expect, it } from "@effect/vitest"
import { Effect, Exit, Fiber, Scope, Stream, TestClock } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { Channels, ChannelsLive } from "../../src/index.js"
import { ChannelFrame } from "../../src/wire/ChannelFrame.js"
import { bytes, mesh, record, settle } from "../Mesh.js"
import { Random } from "../simulator/Random.js"

const channelsOf = (node) => node.provide(Effect.provide(Channels, ChannelsLive))
const readAll = (channel) => Effect.map(Stream.runCollect(channel.read), (pieces) => Buffer.concat([...pieces]))
const reasonOf = (effect) => Effect.map(Effect.flip(effect), ({ reason }) => reason)

/** The two ends of the line a - b - c. */
const ends = Effect.gen(function* () {
  const { network, nodes } = yield* mesh("abc")
  const [near, far] = yield* Effect.forEach([nodes.a, nodes.c], channelsOf)
  const requests = yield* record(yield* far.listen())
  const connect = (name = "test") =>
    Effect.gen(function* () {
      const opening = yield* Effect.fork(near.open(nodes.c.id, name))
      yield* settle
      const theirs = yield* requests.pop().accept
      return [yield* Fiber.join(opening), theirs]
    })
  return { network, ...nodes, near, far, requests, connect }
})

/** The next `count` direct packets that reach the node are lost there. */
const lose = (node, count) => {
  const { router } = node[NodeKey]
  const accept = router.accept.bind(router)
  let left = count
  router.accept = (from, arrival, ...rest) => (arrival.packet.to && left-- > 0) || accept(from, arrival, ...rest)
}

it.scoped("several channels carry bytes both ways at once, whole and in order, beside broadcasts", () =>
  Effect.gen(function* () {
    const { a, c, connect } = yield* ends
    const pairs = yield* Effect.forEach(["one", "two", "one"], connect)
    const sides = pairs.flat()
    const data = sides.map((_, i) =>
      Buffer.from(new Random(i + 1).bytes(1000))
        .toString("hex")
        .repeat(300)
    )
    const talk = (channel, i) =>
      Effect.zipRight(Effect.zipRight(channel.write(bytes(data[i])), channel.end), readAll(channel), {
        concurrent: true
      })
    yield* a.publish(bytes("hello"))
    const got = yield* Effect.forEach(sides, talk, { concurrency: "unbounded" })
    expect(got.map((read, i) => read.toString() === data[i ^ 1])).toEqual(sides.map(() => true))
    expect(pairs[1][1]).toMatchObject({ peer: a.id, name: "two" })
    expect(c.texts()).toEqual(["hello"])
  })
)

it.scoped(
  "a writer waits for a reader that does not read, for as long as it takes, and holds up no other channel",
  () =>
    Effect.gen(function* () {
      const { connect } = yield* ends
      const [[stuck, idle], [free, other]] = [yield* connect(), yield* connect()]
      const writing = yield* Effect.fork(Effect.zipRight(stuck.write(new Uint8Array(2 ** 20)), stuck.end))
      yield* TestClock.adjust("40 seconds")
      expect([writing.unsafePoll(), Buffer.concat(idle.unread).length]).toEqual([null, 300_000])
      yield* Effect.zipRight(free.write(bytes("x")), free.end)
      expect([(yield* readAll(other)).length, (yield* readAll(idle)).length]).toEqual([1, 2 ** 20])
    })
)

it.scoped(
  "a named listener gets its name, the other is told of the rest and may refuse, and with none it is refused",
  () =>
    Effect.gen(function* () {
      const { a, c, near, far, requests } = yield* ends
      const named = yield* record(yield* far.listen("known"))
      const opening = yield* Effect.forEach(["known", "odd"], (name) => Effect.fork(Effect.flip(near.open(c.id, name))))
      yield* settle
      expect([named, requests]).toMatchObject([[{ name: "known", peer: a.id }], [{ name: "odd" }]])
      yield* requests[0].refuse("not\u001b today")
      yield* TestClock.adjust("11 seconds")
      expect(yield* Fiber.joinAll(opening)).toMatchObject([
        { reason: "timeout" },
        { reason: "refused", message: expect.stringContaining("not\ufffd today") }
      ])
      expect(yield* Effect.flip(named[0].accept)).toMatchObject({ _tag: "ChannelError" })
      expect(yield* reasonOf(far.open(a.id, "any"))).toBe("refused")
      for (const bad of [far.listen("known"), far.listen(""), near.open(c.id, ""), near.open("bob", "x")]) {
        expect(yield* Effect.flip(bad)).toMatchObject({ _tag: "InvalidOption" })
      }
    })
)

it.scoped.each(["in the middle", "at the end"])("a hole %s resets the channel on both sides", (where) =>
  Effect.gen(function* () {
    const { b, connect } = yield* ends
    const [ours, theirs] = yield* connect()
    const pieces = []
    const reading = yield* Effect.fork(
      reasonOf(Stream.runForEach(theirs.read, (piece) => Effect.sync(() => pieces.push(...piece))))
    )
    yield* Effect.zipRight(ours.write(Uint8Array.of(1)), settle)
    lose(b, 1)
    yield* Effect.zipRight(ours.write(Uint8Array.of(2)), settle)
    if (where === "in the middle") yield* ours.write(Uint8Array.of(3))
    yield* TestClock.adjust("2 seconds")
    expect([yield* Fiber.join(reading), pieces, yield* reasonOf(ours.write(bytes("x")))]).toEqual([
      "reset",
      [1],
      "reset"
    ])
  })
)

it.scoped("a lost request, acceptance or credit only delays it", () =>
  Effect.gen(function* () {
    const { b, c, near, requests } = yield* ends
    lose(b, 1)
    const opening = yield* Effect.fork(near.open(c.id, "test"))
    yield* TestClock.adjust(1500)
    lose(b, 1)
    const theirs = yield* requests[0].accept
    yield* TestClock.adjust("2 seconds")
    const ours = yield* Fiber.join(opening)
    yield* Effect.fork(Effect.zipRight(ours.write(new Uint8Array(400_000)), ours.end))
    yield* settle
    lose(b, 1)
    const reading = yield* Effect.fork(readAll(theirs))
    yield* TestClock.adjust("2 seconds")
    expect(yield* Fiber.join(reading)).toHaveLength(400_000)
  })
)

it.scoped.each([
  [Exit.void, "ends"],
  [Exit.fail("no"), "fails"]
])("when a scope closes, the peer reads what was written and then its read ends or fails (%#)", ([exit, outcome]) =>
  Effect.gen(function* () {
    const { c, near, requests } = yield* ends
    const scope = yield* Scope.make()
    const opening = yield* Effect.fork(Scope.extend(near.open(c.id, "test"), scope))
    yield* settle
    const theirs = yield* requests[0].accept
    yield* (yield* Fiber.join(opening)).write(bytes("bye"))
    yield* Effect.zipRight(Scope.close(scope, exit), settle)
    const read = yield* Stream.runCollect(Stream.either(theirs.read))
    expect([...read].map(({ left, right }) => left?.reason ?? right.length)).toEqual(
      outcome === "ends" ? [3] : [3, "closed"]
    )
    expect(yield* reasonOf(theirs.write(bytes("x")))).toBe("closed")
  })
)

it.scoped("a peer that cannot be reached fails its channels within two seconds", () =>
  Effect.gen(function* () {
    const { network, c, near, connect } = yield* ends
    const [ours] = yield* connect()
    yield* network.disconnect("b", "c")
    const failures = yield* Effect.forkAll([reasonOf(readAll(ours)), reasonOf(near.open(c.id, "late"))])
    yield* TestClock.adjust("2 seconds")
    expect(yield* Fiber.join(failures)).toEqual(["peer-gone", "peer-gone"])
  })
)

it.scoped("a node can open a channel to itself", () =>
  Effect.gen(function* () {
    const { c, far, requests } = yield* ends
    const opening = yield* Effect.fork(far.open(c.id, "self"))
    yield* settle
    const theirs = yield* requests[0].accept
    const ours = yield* Fiber.join(opening)
    yield* Effect.zipRight(ours.write(bytes("me")), ours.end)
    expect(`${yield* readAll(theirs)}`).toBe("me")
  })
)

it.scoped("a peer that ignores credit is reset, one that opens too many is refused, and rubbish is reported", () =>
  Effect.gen(function* () {
    const { a, c, requests, connect } = yield* ends
    const post = (data) => a[NodeKey].post(data, { to: c.id, topic: "channel" })
    const [ours, theirs] = yield* connect()
    ours.outgoing.credit = 2 ** 30
    yield* Effect.zipRight(Effect.ignore(ours.write(new Uint8Array(2 ** 20))), settle)
    expect([Buffer.concat(theirs.unread).length, yield* reasonOf(readAll(theirs))]).toEqual([300_000, "reset"])
    const random = new Random(1)
    for (let i = 0; i < 300; i++) post(ChannelFrame.encode({ id: random.bytes(8), opener: true, name: "many" }))
    for (let i = 0; i < 50; i++) post(random.bytes(i))
    yield* settle
    expect([requests.length, c.eventsOf("Dropped").length]).toEqual([256, 50])
  })
)
