import { expect, it } from "@effect/vitest"
import { Effect, Exit, Scope, Stream } from "effect"
import { Broadcast } from "../../src/index.js"
import { TestRelay } from "../../src/testing/index.js"

const start = (relay, options?) =>
  Effect.provide(Broadcast.make({ room: "lobby", closeTimeout: 0, ...options }), relay.transport)

const next = (node, tag) => Effect.flatten(Stream.runHead(Stream.filter(node.events, ({ _tag }) => _tag === tag)))

it.scoped("nodes come back from an outage, and catch up, while the clock stands still", () =>
  Effect.gen(function* () {
    const relay = yield* TestRelay.make()
    const [a, b] = [yield* start(relay), yield* start(relay)]
    yield* Effect.all([a.awaitPeers(1), b.awaitPeers(1)])
    const messages = yield* b.subscribe()
    yield* relay.setOnline(false)
    expect(yield* next(a, "LinkFailed")).toMatchObject({ reason: "the test relay is offline", permanent: false })
    yield* a.publish(Uint8Array.of(7))
    yield* relay.setOnline(true)
    expect((yield* Effect.flatten(Stream.runHead(messages))).data).toEqual(Uint8Array.of(7))
  })
)

it.scopedLive("a node tries again after a refusal that may pass, and stops after one that is final", () =>
  Effect.gen(function* () {
    let tries = 0
    const authorize = ({ login }) => login === "ada" && { user: login, expiresAt: tries++ === 0 ? 1 : undefined }
    const relay = yield* TestRelay.make({ authorize })
    yield* (yield* start(relay, { login: () => "ada" })).awaitPeers(1)
    expect(tries).toBe(2)
    const refused = yield* start(relay, { login: "eve" })
    expect(yield* Effect.flip(refused.awaitPeers(1))).toMatchObject({ reason: "refused" })
  })
)

it.scoped("a node that outlives the relay stops, and says why", () =>
  Effect.gen(function* () {
    const scope = yield* Scope.make()
    const node = yield* start(yield* Scope.extend(TestRelay.make(), scope))
    yield* node.awaitPeers(1)
    yield* Scope.close(scope, Exit.void)
    expect((yield* Effect.flip(node.awaitPeers(2))).message).toContain("the test relay has closed")
  })
)
