import { expect, it } from "@effect/vitest"
import { Effect, Logger, LogLevel, Redacted, TestClock } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { client, closable, linked, until } from "./Nodes.js"

const token = Redacted.make("the operator's token")
const quiet = Effect.provide(Logger.remove(Logger.defaultLogger))

it.scopedLive("rooms share nothing, however odd or alike their names", () =>
  Effect.gen(function* () {
    const names = ["a", "A", "a/b", "a%2Fb", "a b", "?#", "%", "%2e", "é🙂", "__proto__", "healthz", "x".repeat(255)]
    const relay = yield* WebSocketRelay.make({ port: 0 })
    const pairs = yield* Effect.forEach(names, (room) =>
      Effect.all([linked(relay.url, { room }), linked(`${relay.url}/${encodeURIComponent(room)}`)])
    )
    for (const [i, [writer]] of pairs.entries()) yield* Effect.zipRight(writer.say(`${i}`), writer.flush)
    for (const [writer] of pairs) yield* writer.say("end")
    yield* until(() => pairs.every(([, reader]) => reader.heard.includes("end")))
    expect(pairs.map(([, reader]) => reader.heard)).toEqual(names.map((_, i) => [`${i}`, "end"]))
    expect(yield* relay.rooms).toEqual(names)
  })
)

it.scopedLive("no path means the default room, and the room option overrides the path", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0 })
    yield* linked(relay.url)
    yield* linked(`${relay.url}/lobby`, { room: "attic" })
    expect(yield* relay.rooms).toEqual(["default", "attic"])
  })
)

it.scopedLive("a path that is no room's name fails at once", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0 })
    for (const name of ["~relays", "x".repeat(256)]) {
      expect(yield* Effect.flip(client(`${relay.url}/${name}`))).toMatchObject({ option: "room" })
    }
  })
)

it.scopedLive("a room spans peered relays both ways, whichever of them dialled", () =>
  Effect.gen(function* () {
    const middle = yield* WebSocketRelay.make({ port: 0, token })
    const left = yield* WebSocketRelay.make({ port: 0, token, peers: [middle.url] })
    const right = yield* WebSocketRelay.make({ port: 0, token, peers: [middle.url] })
    const nodes = yield* Effect.forEach([left, middle, right], ({ url }) => linked(`${url}/lobby`))
    // The relays link a room only after its first client has come, so each node repeats itself.
    for (const [i, node] of nodes.entries())
      yield* Effect.forkScoped(Effect.forever(Effect.delay(node.say(`${i}`), 20)))
    const voices = () => nodes.map(({ heard }) => [...new Set(heard)].sort())
    yield* until(() => voices().every(({ length }) => length >= 2))
    expect(voices().map(String)).toEqual(["1,2", "0,2", "0,1"])
  }).pipe(quiet)
)

it.scopedLive.each([
  { other: Redacted.make("another token"), reason: "do not have the same token" },
  { other: undefined, reason: "has no token" }
])("a refused peer logs $reason, and links none of its rooms", ({ other, reason }) =>
  Effect.gen(function* () {
    const log: Array<string> = []
    const logger = Logger.map(Logger.logfmtLogger, (line) => log.push(line))
    const first = yield* quiet(WebSocketRelay.make({ port: 0, token: other }))
    const second = yield* WebSocketRelay.make({ port: 0, token, peers: [first.url] }).pipe(
      Logger.withMinimumLogLevel(LogLevel.Debug),
      Effect.provide(Logger.replace(Logger.defaultLogger, logger))
    )
    yield* until(() => log.length > 0)
    expect(log[0]).toContain(reason)
    yield* linked(`${second.url}/lobby`)
    const outcome = () => log.find((line) => line.includes(`${first.url}/lobby`))
    yield* until(outcome)
    expect(outcome()).toMatch(/LinkFailed.*do not have the same token/)
  })
)

it.scopedLive("peers with no token fail at once", () =>
  Effect.gen(function* () {
    const { url } = yield* WebSocketRelay.make({ port: 0 })
    expect(yield* Effect.flip(WebSocketRelay.make({ port: 0, peers: [url] }))).toMatchObject({ option: "token" })
  })
)

it.scoped("peered relays release a room when its clients are gone, and keep the others", () =>
  Effect.gen(function* () {
    const options = { port: 0, token, retention: "10 seconds" } as const
    const first = yield* WebSocketRelay.make(options)
    const second = yield* WebSocketRelay.make({ ...options, peers: [first.url] })
    const bothHold = (...names: Array<string>) =>
      until(() => {
        Effect.runFork(tick)
        return [first, second].every(({ rooms }) => [...Effect.runSync(rooms)].sort().join() === names.join())
      })
    const tick = yield* TestClock.testClockWith((clock) => Effect.succeed(clock.adjust(100)))
    yield* linked(`${second.url}/kept`)
    const [node, leave] = yield* closable(linked(`${first.url}/left`))
    yield* node.say("stored")
    yield* bothHold("kept", "left")
    yield* leave
    yield* bothHold("kept")
    expect(yield* first.rooms).toEqual(["kept"])
  }).pipe(quiet)
)

it.scopedLive("publish on a node that its only relay has refused for good fails with the reason", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0, authenticate: () => false })
    const node = yield* client(`${relay.url}/lobby`)
    yield* Effect.flip(node.awaitPeers(1))
    expect(yield* Effect.flip(node.say("hello"))).toMatchObject({
      _tag: "NodeStopped",
      reason: "refused",
      message: expect.stringContaining("authenticate refused this peer")
    })
  })
)
