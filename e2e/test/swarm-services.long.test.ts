/** What stands above a link works on the swarm's links as on any other. */
import { randomBytes } from "node:crypto"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Rpc, RpcClient, RpcGroup, RpcServer } from "@effect/rpc"
import {
  Broadcast,
  Channels,
  ChannelsLive,
  Direct,
  DirectLive,
  generateSecret,
  type LoginRequest
} from "@floodmesh/core"
import { MeshRpc } from "@floodmesh/core/rpc"
import { Feeds } from "@floodmesh/feeds"
import { HyperswarmTransport } from "@floodmesh/transport-hyperswarm"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Context, Effect, Layer, Schema, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { authorize, eventually, loginOf, type Member, member, ROOM, relayWith, run, token } from "./Members.js"
import { swarmMember, testnet } from "./SwarmNodes.js"

const on = <A, E>(node: Member, layer: Layer.Layer<A, E, Broadcast>) =>
  Layer.build(Layer.provide(layer, Layer.succeed(Broadcast, node)))

const first = <A, E>(stream: Stream.Stream<A, E>) => Effect.flatten(Stream.runHead(stream))

const directPeers = ({ links }: Member) => Effect.runSync(links).flatMap(({ direct, peer }) => (direct ? peer : []))

/** Two members of a private room, linked on the swarm alone. */
const pair = Effect.gen(function* () {
  const { bootstrap } = yield* testnet()
  const secret = generateSecret()
  const [ada, bob] = [yield* swarmMember({ bootstrap }, { secret }), yield* swarmMember({ bootstrap }, { secret })]
  for (const node of [ada, bob]) yield* eventually(() => expect(node.users()).toHaveLength(2))
  return { bootstrap, secret, ada, bob }
})

describe.concurrent("on the swarm", () => {
  it("presence shows a member's state, and that it has left", () =>
    run(
      Effect.gen(function* () {
        const { ada, bob } = yield* pair
        yield* ada.presence.state(Schema.String).set("away")
        yield* eventually(() => expect(Effect.runSync(bob.presence.online)[1]).toMatchObject({ state: "away" }))
        yield* ada.close
        yield* eventually(() => expect(bob.users()).toHaveLength(1))
      })
    ))

  it("a newcomer catches up on what a member that has left published", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap, secret, ada } = yield* pair
        for (const text of ["one", "two"]) yield* ada.say(text)
        yield* ada.flush
        yield* ada.close
        const late = yield* swarmMember({ bootstrap }, { secret, history: "1 minute" })
        yield* eventually(() => expect(late.heardInOrder()).toEqual(["a guest: one", "a guest: two"]))
      })
    ))

  it("a wrong secret, or none, leads to another room", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap, secret, ada } = yield* pair
        const outsiders = [
          yield* swarmMember({ bootstrap }, { secret: generateSecret() }),
          yield* swarmMember({ bootstrap })
        ]
        // They have had as long as this one, which starts after them, needs to get in and to hear a message.
        const insider = yield* swarmMember({ bootstrap }, { secret })
        yield* insider.awaitPeers(2)
        yield* ada.say("between us")
        yield* eventually(() => expect(insider.heard()).toHaveLength(1))
        for (const { saw, heard } of outsiders) expect([saw("LinkUp"), saw("LinkFailed"), heard()].flat()).toEqual([])
      })
    ))

  it("a relay without the secret is not let into a private room, though it knows the topic", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap, secret, ada } = yield* pair
        const { url } = yield* WebSocketRelay.make({
          port: 0,
          upstream: yield* HyperswarmTransport.make({ bootstrap })
        })
        // Its client makes it open the room on the swarm.
        yield* member([url], { secret })
        const refusal = expect.objectContaining({ reason: expect.stringContaining("its secret was not proven") })
        yield* eventually(() => expect(ada.saw("LinkFailed")).toContainEqual(refusal))
        expect(ada.saw("LinkUp")).toHaveLength(1)
      })
    ))

  it("direct messages, channels and RPC reach a peer", () =>
    run(
      Effect.gen(function* () {
        const { ada, bob } = yield* pair
        const services = Layer.merge(DirectLive, ChannelsLive)
        const [ofAda, ofBob] = [yield* on(ada, services), yield* on(bob, services)]
        const notes = yield* Context.get(ofBob, Direct).subscribe()
        yield* Context.get(ofAda, Direct).send(bob.id, Buffer.from("psst"))
        expect(Buffer.from((yield* first(notes)).data).toString()).toBe("psst")

        const requests = yield* Context.get(ofBob, Channels).listen("file")
        const file = randomBytes(2 ** 21)
        const write = Effect.flatMap(Context.get(ofAda, Channels).open(bob.id, "file"), (channel) =>
          Effect.zipRight(channel.write(file), channel.end)
        )
        const read = first(requests).pipe(
          Effect.flatMap(({ accept }) => accept),
          Effect.flatMap((channel) => Stream.runCollect(channel.read))
        )
        const [, pieces] = yield* Effect.all([write, read], { concurrency: 2 })
        expect(Buffer.concat([...pieces]).equals(file)).toBe(true)

        const group = RpcGroup.make(Rpc.make("Double", { payload: { n: Schema.Int }, success: Schema.Int }))
        const handlers = group.toLayer({ Double: ({ n }) => Effect.succeed(2 * n) })
        yield* on(bob, Layer.provide(RpcServer.layer(group), [handlers, MeshRpc.layerProtocolServer()]))
        const client = yield* Effect.provide(RpcClient.make(group), yield* on(ada, MeshRpc.layerProtocolClient(bob.id)))
        expect(yield* client.Double({ n: 21 })).toBe(42)
      })
    ))

  it("a feed is replicated", () =>
    run(
      Effect.gen(function* () {
        const root = mkdtempSync(join(tmpdir(), "floodmesh-swarm-"))
        yield* Effect.addFinalizer(() => Effect.sync(() => rmSync(root, { recursive: true })))
        const { ada, bob } = yield* pair
        const feedsOf = (node: Member) =>
          Effect.map(on(node, Feeds.layer({ folder: join(root, node.id) })), Context.get(Feeds))
        const written = yield* (yield* feedsOf(ada)).create("notes")
        yield* written.append(Buffer.from("buy flour"))
        const copy = yield* first((yield* feedsOf(bob)).all)
        expect(Buffer.from((yield* first(copy.read())).data).toString()).toBe("buy flour")
      })
    ))

  it("a node that is also on a relay bridges the two", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const { url } = yield* WebSocketRelay.make({ port: 0 })
        const ends = [yield* member([url], {}), yield* swarmMember({ bootstrap })]
        yield* swarmMember({ bootstrap }, {}, url)
        for (const { users } of ends) yield* eventually(() => expect(users()).toHaveLength(3))
        for (const [i, { say }] of ends.entries()) yield* say(`from ${i}`)
        yield* eventually(() =>
          expect(ends.flatMap(({ heard }) => heard())).toEqual(["a guest: from 1", "a guest: from 0"])
        )
      })
    ))

  it("two relays share many rooms, private ones too, over one DHT node each", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const relay = Effect.flatMap(HyperswarmTransport.make({ bootstrap }), (upstream) =>
          WebSocketRelay.make({ port: 0, upstream, token })
        )
        const [here, there] = [yield* relay, yield* relay]
        const meet = Effect.fnUntraced(function* (i: number) {
          const options = { room: `room-${i}`, secret: i % 2 === 0 ? generateSecret() : undefined }
          const [ada, bob] = [yield* member([here.url], options), yield* member([there.url], options)]
          yield* ada.say(options.room)
          yield* eventually(() => expect(bob.heard()).toEqual([`a guest: ${options.room}`]))
        })
        yield* Effect.forEach(Array(12).keys(), meet, { concurrency: "unbounded" })
      })
    ))
})

describe.concurrent("on the swarm, in a room with login", () => {
  it("a login is never sent, not even to a relay that asks for one", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const [own, logins] = [yield* relayWith(), [] as Array<string | undefined>]
        const other = yield* relayWith({
          token,
          upstream: yield* HyperswarmTransport.make({ bootstrap }),
          authorize: (request: LoginRequest) => {
            logins.push(request.login)
            return authorize(request)
          }
        })
        yield* member([other.url], { login: loginOf({ user: "bait" }) })
        let asked = 0
        const ada = yield* swarmMember({ bootstrap }, { login: () => loginOf({ user: `ada ${++asked}` }) }, own.url)
        const onSwarm = expect.objectContaining({ address: expect.stringMatching(/^swarm:/) })
        yield* eventually(() => expect(ada.saw("LinkFailed")).toContainEqual(onSwarm))
        expect(asked).toBe(1)
        expect(logins.filter((login) => login?.includes("ada"))).toEqual([])
      })
    ))

  it("rights hold, a node without a login stays out, and a kicked member loses its links", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const relay = yield* relayWith()
        const join = (user: string, publish = true) =>
          swarmMember({ bootstrap }, { login: loginOf({ user, publish }) }, relay.url)
        const [ada, bob, reader] = [yield* join("ada"), yield* join("bob"), yield* join("reader", false)]
        for (const node of [ada, bob, reader]) yield* eventually(() => expect(directPeers(node)).toHaveLength(2))

        const stranger = yield* swarmMember({ bootstrap })
        yield* stranger.say("let me in")
        const refusal = expect.objectContaining({ reason: expect.stringContaining("no relay has vouched") })
        yield* eventually(() => expect(ada.saw("LinkFailed")).toContainEqual(refusal))

        expect(yield* Effect.flip(reader.say("mine"))).toMatchObject({ _tag: "Forbidden" })
        // A changed client skips that check, and its neighbours make it instead.
        Reflect.get(reader, Symbol.for("@floodmesh/core/Node")).publisher.host.grant = () => undefined
        yield* reader.say("mine after all")
        yield* eventually(() => expect(ada.saw("Dropped")).toContainEqual(expect.objectContaining({ peer: reader.id })))

        yield* relay.kick(ROOM, "bob")
        yield* eventually(() => expect([ada, reader, bob].map(directPeers)).toEqual([[reader.id], [ada.id], []]))
        yield* relay.close
        yield* ada.say("just us")
        yield* eventually(() => expect(reader.heard()).toEqual(["ada: just us"]))
        expect([ada, bob, stranger].flatMap(({ heard }) => heard())).toEqual([])
      })
    ))

  it("a member whose login expires loses its links", () =>
    run(
      Effect.gen(function* () {
        const { bootstrap } = yield* testnet()
        const { url } = yield* relayWith()
        const ada = yield* swarmMember({ bootstrap }, { login: loginOf({ user: "ada" }) }, url)
        const login = loginOf({ user: "bob", expiresAt: Date.now() + 8000 })
        const bob = yield* swarmMember({ bootstrap }, { login }, url)
        yield* eventually(() => expect(directPeers(ada)).toEqual([bob.id]))
        yield* eventually(() => expect([directPeers(ada), ada.users()]).toEqual([[], ["ada"]]))
      })
    ))
})
