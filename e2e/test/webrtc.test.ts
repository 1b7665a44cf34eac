/** What is above a link, on direct links between members in Node. */
import { randomBytes } from "node:crypto"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Rpc, RpcClient, RpcGroup, RpcServer } from "@effect/rpc"
import { Broadcast, Channels, ChannelsLive, Direct, DirectLive, generateSecret, PresenceLive } from "@floodmesh/core"
import { MeshRpc } from "@floodmesh/core/rpc"
import { Feeds } from "@floodmesh/feeds"
import { Context, Effect, Layer, Schema, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { directMember } from "./DirectMembers.js"
import { authorize, eventually, loginOf, type Member, ROOM, relayWith, run } from "./Members.js"

const NodeKey = Symbol.for("@floodmesh/core/Node")

const servicesOf = (node: Member) =>
  Layer.build(
    Layer.provideMerge(Layer.mergeAll(PresenceLive, DirectLive, ChannelsLive), Layer.succeed(Broadcast, node))
  )

const first = <A, E>(stream: Stream.Stream<A, E>) => Effect.flatten(Stream.runHead(stream))

const allLinked = (...members: Array<{ direct: () => ReadonlyArray<unknown> }>) =>
  eventually(() => expect(members.map(({ direct }) => direct().length)).toEqual(members.map(() => members.length - 1)))

/** Two members of a private room, whose relay has gone. */
const pair = Effect.gen(function* () {
  const relay = yield* relayWith({ authorize: undefined })
  const secret = generateSecret()
  const [a, b] = [yield* directMember(relay.url, { secret }), yield* directMember(relay.url, { secret })]
  yield* allLinked(a, b)
  yield* relay.close
  yield* eventually(() => expect([...a.relays(), ...b.relays()]).toEqual([]))
  return { a, b, ofA: yield* servicesOf(a), ofB: yield* servicesOf(b) }
})

describe.concurrent("in a private room whose relay is gone", () => {
  it("messages, states and direct messages arrive, no signal is among them, and a goodbye is heard", () =>
    Effect.gen(function* () {
      const { a, b, ofA, ofB } = yield* pair
      expect(a.direct()).toEqual([{ peer: b.id, address: `webrtc:${b.id}`, direct: true }])
      const directs = yield* Context.get(ofB, Direct).subscribe()
      yield* Context.get(ofA, Direct).send(b.id, Buffer.from("for you"))
      expect(`${Buffer.from((yield* first(directs)).data)}`).toBe("for you")
      yield* a.presence.state(Schema.String).set("here")
      yield* eventually(() => expect(Effect.runSync(b.presence.online)[1]).toMatchObject({ id: a.id, state: "here" }))
      yield* a.say("last words")
      yield* a.close
      yield* eventually(() => expect(b.saw("LinkDown").at(-1)?.reason).toMatch(/the node is closing/))
      yield* eventually(() => expect([b.heard(), b.users().length]).toEqual([["a guest: last words"], 1]))
      expect([a.Connection.open.size, b.Connection.open.size]).toEqual([0, 0])
    }).pipe(run))

  it("a channel carries 2 MiB, and a call is answered", () =>
    Effect.gen(function* () {
      const { a, b, ofA, ofB } = yield* pair
      const data = randomBytes(2 * 2 ** 20)
      const requests = yield* Context.get(ofB, Channels).listen("file")
      const write = Effect.flatMap(Context.get(ofA, Channels).open(b.id, "file"), (channel) =>
        Effect.zipRight(channel.write(data), channel.end)
      )
      const read = first(requests).pipe(
        Effect.flatMap(({ accept }) => accept),
        Effect.flatMap((channel) => Stream.runCollect(channel.read))
      )
      const [, chunks] = yield* Effect.all([write, read], { concurrency: 2 })
      expect(Buffer.concat([...chunks]).equals(data)).toBe(true)

      const Calls = RpcGroup.make(Rpc.make("Double", { payload: { n: Schema.Number }, success: Schema.Number }))
      const server = RpcServer.layer(Calls).pipe(
        Layer.provide([Calls.toLayer({ Double: ({ n }) => Effect.succeed(2 * n) }), MeshRpc.layerProtocolServer()])
      )
      yield* Effect.provide(Layer.build(server), ofA)
      const protocol = yield* Effect.provide(Layer.build(MeshRpc.layerProtocolClient(a.id)), ofB)
      const client = yield* Effect.provide(RpcClient.make(Calls), protocol)
      expect(yield* client.Double({ n: 21 })).toBe(42)
    }).pipe(run))

  it("a feed is replicated", () =>
    Effect.gen(function* () {
      const { ofA, ofB } = yield* pair
      const folder = yield* Effect.acquireRelease(
        Effect.sync(() => mkdtempSync(join(tmpdir(), "floodmesh-"))),
        (folder) => Effect.sync(() => rmSync(folder, { recursive: true }))
      )
      const writer = yield* Effect.provide(Feeds.make({ folder: join(folder, "a") }), ofA)
      const reader = yield* Effect.provide(Feeds.make({ folder: join(folder, "b") }), ofB)
      yield* (yield* writer.create("notes")).append(Buffer.from("an entry"))
      const { data } = yield* first((yield* first(reader.all)).read())
      expect(`${Buffer.from(data)}`).toBe("an entry")
    }).pipe(run))
})

describe.concurrent("in a room with logins", () => {
  it("rights hold with the relay gone, and only the relay was given a login", () =>
    Effect.gen(function* () {
      const shown: Array<string | undefined> = []
      const relay = yield* relayWith({ authorize: (request) => shown.push(request.login) > 0 && authorize(request) })
      let fetched = 0
      const as = (user: string, publish: Array<string>) => ({ login: () => ++fetched && loginOf({ user, publish }) })
      const ada = yield* directMember(relay.url, as("ada", []))
      const mallory = yield* directMember(relay.url, as("mallory", ["chat"]))
      yield* allLinked(ada, mallory)
      expect([fetched, shown.length]).toEqual([2, 2])
      yield* relay.close
      yield* eventually(() => expect([...ada.relays(), ...mallory.relays()]).toEqual([]))
      // She removes her own node's check.
      Reflect.get(mallory, NodeKey).publisher.host.grant = () => undefined
      yield* mallory.say("off the list", "news")
      yield* mallory.say("allowed", "chat")
      yield* eventually(() => expect(ada.heard()).toEqual(["mallory: allowed"]))
      expect(fetched).toBe(2)
    }).pipe(run))

  it("a kicked member loses its direct links, and stops", () =>
    Effect.gen(function* () {
      const relay = yield* relayWith()
      const enter = (user: string) => directMember(relay.url, { login: loginOf({ user }) })
      const [ada, bob, eve] = [yield* enter("ada"), yield* enter("bob"), yield* enter("eve")]
      yield* allLinked(ada, bob, eve)
      yield* relay.kick(ROOM, "eve")
      expect(yield* Effect.flip(eve.awaitPeers(9))).toMatchObject({
        reason: "refused",
        message: expect.stringContaining("kicked")
      })
      yield* allLinked(ada, bob)
      yield* eventually(() => expect([ada, bob, eve].map(({ Connection }) => Connection.open.size)).toEqual([1, 1, 0]))
    }).pipe(run))

  it("direct links do not keep alive a member that the relay refuses when it comes back", () =>
    Effect.gen(function* () {
      const relay = yield* relayWith({ authorize: undefined })
      const [a, b] = [yield* directMember(relay.url), yield* directMember(relay.url)]
      yield* allLinked(a, b)
      yield* relay.close
      const port = Number(new URL(relay.url).port)
      yield* relayWith({ port, authorize: undefined, authenticate: ({ id }) => id !== b.id })
      const { reason, message } = yield* Effect.flip(b.awaitPeers(9))
      expect([reason, message]).toEqual(["refused", expect.stringContaining("authenticate refused")])
      yield* eventually(() => expect([a.direct(), a.relays().length]).toEqual([[], 1]))
    }).pipe(run))
})
