import { expect, it } from "@effect/vitest"
import { Deferred, Effect, Exit, Fiber, Stream, Supervisor, TestClock } from "effect"
import { bytes, mesh, record, settle, type TestNode } from "../Mesh.js"

/** Publishes in the background, and counts the calls that have returned. */
const flood = (node: TestNode, count: number, size: number) =>
  Effect.gen(function* () {
    const progress = { published: 0 }
    const one = Effect.map(node.publish(new Uint8Array(size)), () => progress.published++)
    yield* Effect.forkScoped(Effect.repeatN(one, count - 1))
    yield* settle
    return progress
  })

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i)

it.scoped("with no link, publish waits once the outbox is full, and a link then takes all in order", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("a b", { maxOutboxBytes: 10_000 })
    const progress = yield* flood(nodes.a, 50, 1000)
    yield* TestClock.adjust(60_000)
    expect(progress.published).toBe(10)
    yield* network.connect("a", "b")
    yield* settle
    expect(nodes.b.received.map((message) => message.index)).toEqual(upTo(50))
  })
)

it.scoped("empty messages fill the outbox too", () =>
  Effect.gen(function* () {
    const { nodes } = yield* mesh("a", { maxOutboxBytes: 640 })
    expect((yield* flood(nodes.a, 1000, 0)).published).toBe(10)
  })
)

it.scoped("a publish that is interrupted while it waits is not sent", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("a b", { maxOutboxBytes: 1 })
    yield* nodes.a.publish(bytes("first"))
    const waiting = yield* Effect.fork(nodes.a.publish(bytes("withdrawn")))
    yield* Effect.fork(nodes.a.publish(bytes("last")))
    yield* settle
    yield* Fiber.interrupt(waiting)
    yield* network.connect("a", "b")
    yield* settle
    expect(nodes.b.texts()).toEqual(["first", "last"])
  })
)

it.scoped("publish slows while a link is full, and nothing is lost", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("ab", { maxOutboxBytes: 2 ** 17, encrypt: false })
    yield* network.connect("a", "b", { delay: 100 })
    const progress = yield* flood(nodes.a, 100, 2 ** 16)
    expect(progress.published).toBeGreaterThan(16)
    expect(progress.published).toBeLessThan(40)
    yield* TestClock.adjust(2000)
    expect(nodes.b.received.map((message) => message.index)).toEqual(upTo(100))
  })
)

it.scoped("flush waits until a neighbour has the messages", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("a b")
    yield* nodes.a.publish(bytes("hi"))
    const flush = yield* Effect.fork(nodes.a.flush)
    yield* TestClock.adjust(1000)
    expect(flush.unsafePoll()).toBeNull()
    yield* network.connect("a", "b")
    yield* settle
    expect([flush.unsafePoll(), nodes.b.texts()]).toEqual([Exit.void, ["hi"]])
  })
)

it.scoped("a stalled subscriber holds up nobody, and learns how much it missed", () =>
  Effect.gen(function* () {
    const { nodes } = yield* mesh("abc", { maxSubscriberBytes: 10_000 })
    const resume = yield* Deferred.make<void>()
    const missed: Array<number> = []
    const messages = yield* nodes.b.subscribe({ onMissed: (count) => Effect.sync(() => missed.push(count)) })
    const stalled = yield* record(Stream.tap(messages, () => Deferred.await(resume)))
    for (let i = 0; i < 30; i++) yield* flood(nodes.a, 1, 1000)
    expect([nodes.b.received.length, nodes.c.received.length, stalled.length]).toEqual([30, 30, 0])
    yield* Deferred.succeed(resume, undefined)
    yield* settle
    expect(stalled.map((message) => message.index)).toEqual([0, ...upTo(30).slice(23)])
    expect(missed).toEqual([22])
    expect(nodes.b.eventsOf("Lagged")).toEqual([{ _tag: "Lagged", missed: 22 }])
  })
)

it.scoped("a subscriber that throws harms no other, and no forwarding", () =>
  Effect.gen(function* () {
    const { nodes } = yield* mesh("abc")
    const failing = yield* Effect.fork(Stream.runForEach(yield* nodes.b.subscribe(), () => Effect.die("bug")))
    for (const text of ["one", "two"]) yield* Effect.zipRight(nodes.a.publish(bytes(text)), settle)
    expect(Exit.isFailure(yield* Fiber.await(failing))).toBe(true)
    for (const node of [nodes.b, nodes.c]) expect(node.texts()).toEqual(["one", "two"])
  })
)

it.scoped("a closing node fails the callers that wait, and ends its streams", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a", { maxOutboxBytes: 1 })).nodes
    yield* a.publish(bytes("fills the outbox"))
    const calls = [Effect.asVoid(a.publish(bytes("waits"))), a.flush, a.awaitPeers(1)]
    const waiting = yield* Effect.forkAll(calls.map(Effect.flip))
    const streams = [yield* a.subscribe(), a.events, a.peers.changes]
    const reading = yield* Effect.forkAll(streams.map(Stream.runDrain))
    yield* settle
    yield* a.stop
    const errors = [...(yield* Fiber.join(waiting)), yield* Effect.flip(a.publish(bytes("late")))]
    expect(errors.map((error) => error._tag)).toEqual(Array(4).fill("NodeStopped"))
    yield* Fiber.join(reading)
  })
)

it.effect("closing the scope leaves no fiber, even with frames and handshakes in flight", () =>
  Effect.gen(function* () {
    const supervisor = yield* Supervisor.track
    yield* Effect.gen(function* () {
      const { network, nodes } = yield* mesh("abca d")
      yield* network.connect("a", "b", { delay: 1000 })
      yield* network.connect("d", "a", { delay: 1000 })
      yield* nodes.a.publish(bytes("in flight"))
      yield* settle
      expect((yield* supervisor.value).length).toBeGreaterThan(4)
    }).pipe(Effect.scoped, Effect.supervised(supervisor))
    yield* settle
    expect((yield* supervisor.value).length).toBe(0)
  })
)

it.scoped("a node's own scope takes all its fibers with it", () =>
  Effect.gen(function* () {
    const { network, start } = yield* mesh("a")
    const supervisor = yield* Supervisor.track
    const b = yield* Effect.supervised(start("b"), supervisor)
    yield* network.connect("a", "b")
    yield* b.awaitPeers(1)
    expect((yield* supervisor.value).length).toBeGreaterThan(2)
    yield* b.stop
    yield* settle
    expect((yield* supervisor.value).length).toBe(0)
  })
)

it.scoped("a node that is interrupted still flushes what it has published", () =>
  Effect.gen(function* () {
    const { network, start, nodes } = yield* mesh("b")
    const program = Effect.flatMap(start("a", { closeTimeout: "1 minute" }), (a) => a.publish(bytes("last words")))
    const fiber = yield* Effect.fork(Effect.scoped(Effect.zipRight(program, Effect.never)))
    yield* settle
    yield* Fiber.interruptFork(fiber)
    yield* settle
    yield* network.connect("a", "b")
    yield* Fiber.await(fiber)
    yield* settle
    expect(nodes.b.texts()).toEqual(["last words"])
  })
)
