/** The transport against the DHT itself, and against callers that are not floodmesh nodes. */
import { once } from "node:events"
import { createRequire } from "node:module"
import { Broadcast, type BroadcastOptions, type Link, type LinkEnd, type LinkHost } from "@floodmesh/core"
import { Context, Effect, Layer, type Scope, Stream, TestClock, TestContext } from "effect"
import { describe, expect, it, vi } from "vitest"
import { newKeyPair, startDht } from "../src/Dht.js"
import { HyperswarmTransport } from "../src/index.js"
import { Listing } from "../src/Listing.js"
import { proofOf, topicOf } from "../src/RoomKeys.js"
import { silentPort, testnet } from "./Testnet.js"

const require = createRequire(import.meta.url)
const ROOM = "lobby"

const run = <E>(test: Effect.Effect<unknown, E, Scope.Scope>) => Effect.runPromise(Effect.scoped(test))
const eventually = <A>(check: () => A) => Effect.promise(() => vi.waitFor(check, { timeout: 40_000, interval: 10 }))

const nodeOn = (bootstrap: ReadonlyArray<string>, options: BroadcastOptions = {}) =>
  Broadcast.layer({ room: ROOM, ...options }).pipe(
    Layer.provide(HyperswarmTransport.layer({ bootstrap })),
    Layer.build,
    Effect.map(Context.get(Broadcast))
  )

/** Opens the transport for a host that only writes down what it is given. */
const hostOn = (bootstrap: ReadonlyArray<string>, more: Partial<LinkHost> = {}) =>
  Effect.gen(function* () {
    const seen = { links: [] as Array<Link>, frames: [] as Array<number>, ends: [] as Array<LinkEnd> }
    const transport = yield* HyperswarmTransport.make({ bootstrap })
    yield* transport.open({
      room: ROOM,
      inbox: "0".repeat(16),
      maxFrameBytes: 100_000,
      dialFailed: () => {},
      attach: (link) => {
        seen.links.push(link)
        return {
          frame: ({ length }) => seen.frames.push(length),
          closed: (end) => seen.ends.push(end),
          malformed: () => {},
          drained: () => {}
        }
      },
      ...more
    })
    return seen
  })

/** A bare DHT node, which can read the room's listing. */
const onlooker = (bootstrap: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const dht = yield* Effect.acquireRelease(
      Effect.sync(() => new (require("hyperdht"))({ bootstrap })),
      (dht) => Effect.promise(() => dht.destroy({ force: true }))
    )
    const listed = async () => {
      const keys = new Map<string, Buffer>()
      for await (const { peers } of dht.lookup(topicOf(ROOM))) {
        for (const { publicKey } of peers) keys.set(publicKey.toString("hex"), publicKey)
      }
      return [...keys.values()]
    }
    const call = Effect.gen(function* () {
      const key = yield* eventually(async () => (await listed())[0] ?? Promise.reject(new Error("nobody is listed")))
      const stream = dht.connect(key).on("error", () => {})
      const heard: Array<Buffer> = []
      stream.on("data", (message: Buffer) => heard.push(message))
      yield* Effect.promise(() => once(stream, "connect"))
      return { stream, heard }
    })
    return { dht, listed, call }
  })

/** Counts how often a DHT node is told of a listing under the room's topic. */
const countAnnouncements = (node) => {
  const counter = { count: 0 }
  const { onrequest } = node
  node.onrequest = (request) => {
    const { ANNOUNCE } = require("hyperdht/lib/constants.js").COMMANDS
    if (request.command === ANNOUNCE && topicOf(ROOM).equals(request.target)) counter.count++
    return onrequest.call(node, request)
  }
  return counter
}

describe.concurrent("the listing", () => {
  it("a DHT that is down at the start is reported, and nodes meet once it is up", () =>
    run(
      Effect.gen(function* () {
        const { port, bootstrap } = yield* Effect.scoped(silentPort())
        const nodes = [yield* nodeOn(bootstrap), yield* nodeOn(bootstrap)]
        for (const { events } of nodes) {
          expect(yield* Effect.flatten(Stream.runHead(events))).toEqual({
            _tag: "LinkFailed",
            address: bootstrap[0],
            reason: "no DHT node answers",
            permanent: false
          })
        }
        yield* testnet(port)
        for (const node of nodes) yield* Effect.timeout(node.awaitPeers(1), "30 seconds")
      })
    ))

  it("a DHT that is too small to link through is reported", () =>
    run(
      Effect.gen(function* () {
        const { events } = yield* nodeOn((yield* testnet(0, 3)).bootstrap)
        expect(yield* Effect.flatten(Stream.runHead(events))).toMatchObject({
          _tag: "LinkFailed",
          reason: "too few DHT nodes answer: 2, and most links need 3"
        })
      })
    ))

  it("is renewed before the DHT forgets it, hour after hour, and not much oftener", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap, nodes } = yield* testnet()
        const announced = countAnnouncements(nodes[2])
        const dht = yield* startDht(bootstrap)
        const listing = new Listing(dht, topicOf(ROOM), newKeyPair(), {
          createServer: () => dht.createServer({ firewall: () => true }, () => {}),
          isShort: () => false,
          found: () => {},
          unanswered: () => {},
          recovered: () => {}
        })
        yield* Effect.addFinalizer(() => listing.withdraw)
        yield* Effect.forkScoped(Effect.forever(listing.round))
        const minutes: Array<number> = []
        for (let minute = 0; minute < 60; minute += 0.5) {
          if (announced.count > minutes.length) minutes.push(minute)
          yield* TestClock.adjust("30 seconds")
          // A round trip to the DHT, in which the node's own queries get on too.
          yield* Effect.promise(() => nodes[1].lookup(topicOf("another")).finished())
        }
        const gaps = [...minutes, 60].map((minute, i) => minute - (minutes[i - 1] ?? 0))
        // The DHT drops a listing after 10 to 20 minutes.
        expect(Math.max(...gaps)).toBeLessThan(10)
        expect(minutes.length).toBeLessThan(15)
      }).pipe(Effect.scoped, Effect.provide(TestContext.TestContext))
    ))

  it("is renewed at once when the machine wakes", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap, nodes } = yield* testnet()
        const announced = countAnnouncements(nodes[2])
        const waking = Effect.unsafeMakeLatch()
        yield* hostOn(bootstrap, { resumed: Effect.zipRight(waking.await, waking.close) })
        yield* eventually(() => expect(announced.count).toBe(1))
        yield* waking.open
        yield* eventually(() => expect(announced.count).toBe(2))
      })
    ))

  it("is withdrawn when the node leaves", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const { listed } = yield* onlooker(bootstrap)
        const isListed = eventually(async () => expect(await listed()).toHaveLength(1))
        yield* Effect.scoped(Effect.zipRight(nodeOn(bootstrap), isListed))
        expect(yield* Effect.promise(listed)).toEqual([])
      })
    ))
})

describe.concurrent("a connection", () => {
  it("tells a caller who knows only the topic nothing, and gives it no link", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const { links } = yield* hostOn(bootstrap)
        const { stream, heard } = yield* (yield* onlooker(bootstrap)).call
        stream.write(proofOf("a wrong guess", stream, true))
        yield* eventually(() => expect(stream.destroyed).toBe(true))
        expect({ heard, links }).toEqual({ heard: [], links: [] })
      })
    ))

  it("gives no link to one who lists itself under the topic and echoes the proof", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const { dht } = yield* onlooker(bootstrap)
        let isOver = false
        const server = dht.createServer((stream) => {
          stream.on("error", () => (isOver = true)).on("data", (message: Buffer) => stream.write(message))
        })
        yield* Effect.promise(() => server.listen())
        yield* Effect.addFinalizer(() => Effect.promise(() => server.close()))
        yield* Effect.promise(() => dht.announce(topicOf(ROOM), dht.defaultKeyPair).finished())
        const { links } = yield* hostOn(bootstrap)
        yield* eventually(() => expect(isOver).toBe(true))
        expect(links).toEqual([])
      })
    ))

  it("is never dialed, and is cut before a frame over maxFrameBytes has been gathered", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const { links, frames, ends } = yield* hostOn(bootstrap)
        const { stream } = yield* (yield* onlooker(bootstrap)).call
        for (const message of [proofOf(ROOM, stream, true), Buffer.alloc(100_000), Buffer.alloc(8_000_000)]) {
          stream.write(message)
        }
        yield* eventually(() => expect(ends).toEqual([{ reason: "a frame is over the limit of 100000 bytes" }]))
        expect(frames).toEqual([100_000])
        expect(links.map(({ dialed }) => dialed)).toEqual([undefined])
      })
    ))

  it("carries a message that is larger than one of the stream's own can be", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const options = { maxMessageBytes: 20 * 2 ** 20 }
        const [a, b] = [yield* nodeOn(bootstrap, options), yield* nodeOn(bootstrap, options)]
        const messages = yield* b.subscribe()
        yield* a.awaitPeers(1)
        yield* a.publish(new Uint8Array(options.maxMessageBytes))
        expect((yield* Effect.flatten(Stream.runHead(messages))).data.length).toBe(options.maxMessageBytes)
      })
    ))
})
