import { expect, it } from "@effect/vitest"
import { Broadcast, generateSecret, Presence, PresenceLive } from "@floodmesh/core"
import { Effect, Logger, Redacted, Stream } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { client, linked, until } from "./Nodes.js"

const awaitOnline = (node, count: number) =>
  Effect.flatMap(Presence, ({ events }) =>
    events.pipe(
      Stream.filter(({ _tag }) => _tag === "Joined"),
      Stream.take(count),
      Stream.runDrain
    )
  ).pipe(Effect.provide(PresenceLive), Effect.provideService(Broadcast, node))

it.scopedLive.each([
  { kind: "generated", secret: generateSecret() },
  { kind: "typed", secret: Redacted.make("correct horse") }
])("a private room with a $kind secret spans peered relays, apart from the rooms of the same name", ({ secret }) =>
  Effect.gen(function* () {
    const token = generateSecret()
    const middle = yield* WebSocketRelay.make({ port: 0, token })
    const sides = yield* Effect.replicateEffect(WebSocketRelay.make({ port: 0, token, peers: [middle.url] }), 2)
    const pairs = yield* Effect.forEach([secret, generateSecret(), undefined], (secret) =>
      Effect.forEach(sides, ({ url }) => linked(`${url}/lobby`, { secret }))
    )
    for (const [i, pair] of pairs.entries()) {
      for (const node of pair) yield* Effect.zipRight(awaitOnline(node, 2), node.say(`${i}`))
      yield* until(() => pair.every(({ heard }) => heard.length > 0))
    }
    for (const node of pairs.flat()) yield* node.say("end")
    yield* until(() => pairs.flat().every(({ heard }) => heard.includes("end")))
    expect(pairs.flat().map(({ heard }) => heard)).toEqual([..."001122"].map((i) => [i, "end"]))
    const unnamed = expect.stringMatching(/^~[0-9a-f]{64}$/)
    expect([...(yield* middle.rooms)].sort()).toEqual(["lobby", unnamed, unnamed])
  }).pipe(Effect.provide(Logger.remove(Logger.defaultLogger)))
)

it.scopedLive("a client that a relay refuses learns why over the socket, and that it is for good", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0, authenticate: () => Effect.succeed(false) })
    const node = yield* client(relay.url)
    yield* until(() => node.saw("LinkFailed").length > 0)
    expect(node.saw("LinkFailed")).toMatchObject([
      { reason: expect.stringContaining("authenticate refused"), permanent: true }
    ])
  })
)
