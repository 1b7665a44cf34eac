import { expect, it } from "@effect/vitest"
import { Broadcast, Direct, DirectLive, generateSecret, Presence, PresenceLive } from "@floodmesh/core"
import { connect } from "@nats-io/transport-node"
import { Effect, Layer, Logger, Redacted, Schema, Stream } from "effect"
import { WebSocketRelay } from "../../transport-ws/src/server/index.js"
import { linked, nodeOn, until } from "../../transport-ws/test/Nodes.js"
import { Joiner, split } from "../src/Fragments.js"
import { NatsTransport } from "../src/index.js"
import { certificate } from "./Certificate.js"
import { describeWithNats } from "./Nats.js"

const relayOn = (url) =>
  Effect.flatMap(NatsTransport.make({ urls: [url] }), (upstream) => WebSocketRelay.make({ port: 0, upstream }))

const onBus = (nats, options = {}) =>
  Effect.flatMap(Layer.build(NatsTransport.layer(nats)), (bus) => nodeOn(bus, options))

const crosses = (nats) =>
  Effect.gen(function* () {
    const [a, b] = [yield* onBus(nats), yield* onBus(nats)]
    yield* a.say("hello")
    yield* until(() => b.heard.length > 0)
    expect(b.heard).toEqual(["hello"])
  })

describeWithNats("over NATS", (start) => {
  const nats = (config?: string) => Effect.promise(() => start(config))

  it.scopedLive("a private room's messages, presence, direct messages and history cross, and NATS reads none", () =>
    Effect.gen(function* () {
      const { url } = yield* nats()
      const spy = yield* Effect.acquireRelease(
        Effect.promise(() => connect({ servers: url })),
        (connection) => Effect.promise(() => connection.close())
      )
      const seen = []
      spy.subscribe(">", { callback: (_, { data }) => void seen.push(Buffer.from(data)) })
      const secret = generateSecret()
      const join = (options = {}) =>
        Effect.gen(function* () {
          const node = yield* linked(`${(yield* relayOn(url)).url}/room`, { secret, ...options })
          const services = Effect.provide(Effect.all({ presence: Presence, direct: Direct }), [
            PresenceLive,
            DirectLive
          ])
          return { ...node, ...(yield* Effect.provideService(services, Broadcast, node)) }
        })
      const a = yield* join()
      yield* a.presence.state(Schema.String).set("classified state")
      yield* Effect.zipRight(a.say("classified past"), a.flush)
      const b = yield* join({ history: "1 minute" })
      const inbox = yield* b.direct.subscribe()
      yield* Stream.runHead(Stream.filter(b.presence.online.changes, (all) => all[1]?.state === "classified state"))
      yield* a.direct.send(b.id, Buffer.from("classified note"))
      yield* a.say("classified present")
      expect(yield* Effect.flatten(Stream.runHead(inbox))).toMatchObject({ origin: a.id, verified: true })
      yield* until(() => b.heard.length === 2)
      expect(b.heard.sort()).toEqual(["classified past", "classified present"])
      expect([seen.length > 5, Buffer.concat(seen).includes("classified")]).toEqual([true, false])
    })
  )

  it.scopedLive("the largest message passes a max_payload of 4 KiB", () =>
    Effect.gen(function* () {
      const urls = [(yield* nats("max_payload: 4096")).url]
      const [a, b] = [yield* onBus({ urls }), yield* onBus({ urls })]
      const text = "0123456789abcdef".repeat(2 ** 16)
      yield* a.say(text)
      yield* until(() => b.heard.length > 0)
      expect([b.heard[0] === text, b.saw("LinkDown")]).toEqual([true, []])
    })
  )

  it.scopedLive("a room's name stays data in a subject, and prefixes keep deployments apart", () =>
    Effect.gen(function* () {
      const urls = [(yield* nats()).url]
      const rooms = [">", "*", "a.b", "a", "a b\r\nPUB x 0\r\n", "🌊".repeat(63)]
      const places = [...rooms.map((room) => ({ room })), { room: "a", prefix: "other.one" }]
      const pairs = yield* Effect.forEach(places, ({ room, prefix }) =>
        Effect.replicateEffect(onBus({ urls, prefix }, { room }), 2)
      )
      for (const [i, [a]] of pairs.entries()) yield* a.say(`${i}`)
      yield* until(() => pairs.every(([, b]) => b.heard.length > 0))
      for (const [i, [a, b]] of pairs.entries()) expect([b.heard, yield* b.peers]).toEqual([[`${i}`], [a.id]])
    })
  )

  it.scopedLive("a password in the URL logs in, and a wrong one is an error that does not show it", () =>
    Effect.gen(function* () {
      const { url } = yield* nats(`authorization { user: relay, password: "p@ss" }`)
      yield* crosses({ urls: [url.replace("//", "//relay:p%40ss@")] })
      const error = yield* Effect.flip(NatsTransport.make({ urls: [url.replace("//", "//relay:hunter2@")] }))
      expect(error).toMatchObject({ _tag: "NatsError", message: expect.stringMatching(/authorization/i) })
      expect(error.message).not.toContain("hunter2")
    })
  )

  it.scopedLive("tls:// works with a trusted certificate, and refuses an unknown one or a plain server", () =>
    Effect.gen(function* () {
      const { cert, config } = certificate("IP:127.0.0.1")
      const tlsUrl = (config) => Effect.map(nats(config), ({ url }) => [url.replace("nats:", "tls:")])
      const urls = yield* tlsUrl(config)
      yield* crosses({ urls, client: { tls: { caFile: cert } } })
      for (const refused of [urls, yield* tlsUrl("")]) {
        expect(yield* Effect.flip(NatsTransport.make({ urls: refused }))).toMatchObject({ _tag: "NatsError" })
      }
    })
  )

  it.scopedLive("tls://127.0.0.1 is checked against the address, not against localhost", () =>
    Effect.gen(function* () {
      const { cert, config } = certificate("DNS:localhost")
      const urls = [(yield* nats(config)).url.replace("nats:", "tls:")]
      const { message } = yield* Effect.flip(NatsTransport.make({ urls, client: { tls: { caFile: cert } } }))
      expect(message).toContain("IP: 127.0.0.1 is not in the cert's list")
    })
  )

  it.scopedLive("a client option that is undefined does not undo tls://", () =>
    Effect.gen(function* () {
      const urls = [(yield* nats()).url.replace("nats:", "tls:")]
      const { message } = yield* Effect.flip(NatsTransport.make({ urls, client: { tls: undefined } }))
      expect(message).toContain("does not support 'tls'")
    })
  )

  it.scopedLive.each([true, false])("nodes on one layer hear their own room only, with noEcho %s", (noEcho) =>
    Effect.gen(function* () {
      const urls = [(yield* nats()).url]
      const shared = yield* Layer.build(NatsTransport.layer({ urls, client: { noEcho } }))
      const [a, b, c, d] = yield* Effect.forEach(["one", "one", "two", "two"], (room) => nodeOn(shared, { room }))
      const far = yield* onBus({ urls }, { room: "one" })
      yield* Effect.all([a.awaitPeers(2), a.say("first"), c.say("second")])
      yield* until(() => [b, far, d].every(({ heard }) => heard.length > 0))
      expect([b.heard, far.heard, d.heard, b.saw("LinkDown")]).toEqual([["first"], ["first"], ["second"], []])
      expect(yield* d.peers).toEqual([c.id])
    })
  )

  it.scopedLive("what has no effect gets one warning, and the transport works", () =>
    Effect.gen(function* () {
      const { url } = yield* nats()
      const log = []
      const logger = Logger.make(({ message }) => log.push(`${message}`))
      const urls = [`${url}/blue`, url.replace("//", "//me:hunter2@")]
      const options = { urls, prefx: "a", client: { timout: 1, servers: "b", pass: "hunter2" } }
      yield* Effect.provide(NatsTransport.make(options), Logger.replace(Logger.defaultLogger, logger))
      const expected = [/mean prefix/, /mean timeout/, /option servers/, /follows the host/, /but the first/, /a user/]
      expect(log).toEqual(expected.map((text) => expect.stringMatching(text)))
      expect(`${log}`).not.toContain("hunter2")
    })
  )
})

it.scopedLive.each([
  ["urls", { urls: [] }],
  ["urls", { urls: "nats://127.0.0.1:1" }],
  ["urls", { urls: ["http://127.0.0.1"] }],
  ["urls", { urls: ["nats://127.0.0.1:1,nats://127.0.0.1:2"] }],
  ["urls", { urls: ["nats://127.0.0.1:0"] }],
  ["prefix", { prefix: "a.>" }],
  ["prefix", { prefix: null }],
  ["maxPayload", { maxPayload: 64 }],
  ["maxPayload", { maxPayload: "64KiB" }],
  ["client", { client: "relay.creds" }],
  ["client.port", { client: { port: 1 } }],
  ["client.timeout", { client: { timeout: "5 seconds" } }],
  ["client.pingInterval", { client: { pingInterval: Number.POSITIVE_INFINITY } }],
  ["client.authenticator", { client: { authenticator: "relay.creds" } }],
  ["client.token", { client: { token: Redacted.make("secret") } }],
  ["client.tls", { urls: ["tls://127.0.0.1:1"], client: { tls: null } }]
])("%s in %j is an InvalidOption", ([option, options]) =>
  Effect.map(Effect.flip(NatsTransport.make({ urls: ["nats://127.0.0.1:1"], ...options })), (error) =>
    expect(error).toMatchObject({ _tag: "InvalidOption", option })
  )
)

it("pieces of two senders may be mixed, and a frame with a lost piece or over the limit is reported", () => {
  const faults = []
  const joiner = new Joiner(100, (what) => faults.push(what))
  const pieces = (sender, length) => split(sender.repeat(16), new Uint8Array(length).fill(Number(sender)), 16 + 40)
  const [one, two] = [pieces("1", 100), pieces("2", 90)]
  const feed = (messages) => messages.flatMap((message) => joiner.add(message)?.join("") ?? [])
  expect(feed(one.flatMap((piece, i) => [piece, two[i]]))).toEqual(["1".repeat(100), "2".repeat(90)])
  expect(feed([one[0], one[2], ...pieces("3", 101), Uint8Array.of(1)])).toEqual([])
  expect(faults).toEqual([/lost/, /over the limit/, /too short/].map((text) => expect.stringMatching(text)))
})
