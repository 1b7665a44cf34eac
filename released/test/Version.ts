/**
 * Relays, clients and feeds behind promises and plain data, so that a test can mix versions that share no code.
 * `Versions.ts` loads this file once per version. It may use only the public API that every release has.
 */
import * as Rpc from "@effect/rpc/Rpc"
import * as RpcClient from "@effect/rpc/RpcClient"
import * as RpcGroup from "@effect/rpc/RpcGroup"
import * as RpcServer from "@effect/rpc/RpcServer"
import {
  Broadcast,
  Channels,
  ChannelsLive,
  Direct,
  DirectLive,
  type Message,
  type PeerId,
  Presence,
  PresenceLive,
  Service
} from "@floodmesh/core"
import { MeshRpc } from "@floodmesh/core/rpc"
import { type Feed, Feeds } from "@floodmesh/feeds"
import { NatsTransport } from "@floodmesh/transport-nats"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import * as Schema from "effect/Schema"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"

/** For the test that no two versions are the same code. */
export const loaded = { Broadcast, WebSocketRelay, NatsTransport, Feeds, gen: Effect.gen }

/** Runs `effect` in a scope that stays open until `close`. */
export const open = async <A extends object, E>(effect: Effect.Effect<A, E, Scope.Scope>) => {
  const scope = Effect.runSync(Scope.make())
  const opened = await Effect.runPromise(Scope.extend(effect, scope))
  return Object.assign(opened, { close: () => Effect.runPromise(Scope.close(scope, Exit.void)) })
}

const run = <A, E>(effect: Effect.Effect<A, E, Scope.Scope>) =>
  effect.pipe(Effect.scoped, Effect.timeout("30 seconds"), Effect.runPromise)

const all = <A, E>(stream: Stream.Stream<A, E>) => Effect.map(Stream.runCollect(stream), (chunk) => [...chunk])

/** An array that grows as the stream gives elements. */
const gather = <A>(stream: Stream.Stream<A>) => {
  const elements: Array<A> = []
  return Stream.runForEach(stream, (element) => Effect.sync(() => elements.push(element))).pipe(
    Effect.forkScoped,
    Effect.as(elements)
  )
}

const node = (url: string, secret: string | undefined) =>
  Layer.provide(
    Broadcast.layer({ secret: secret === undefined ? undefined : Redacted.make(secret) }),
    WebSocketTransport.layer({ urls: [`${url}/room`] })
  )

export const relay = ({ peer, nats }: { peer?: string; nats?: string } = {}) =>
  Effect.gen(function* () {
    const joining = nats
      ? { upstream: yield* NatsTransport.make({ urls: [nats] }) }
      : { token: Redacted.make("the token that peered relays share"), peers: peer ? [peer] : [] }
    const { port } = yield* WebSocketRelay.make({ port: 0, ...joining })
    return { port }
  }).pipe(open)

const Named = Schema.Struct({ name: Schema.String })
const Greeter = Service.make("greeter", 1, Named)

class Greetings extends RpcGroup.make(
  Rpc.make("Greet", { success: Schema.String }),
  Rpc.make("Count", { payload: { to: Schema.Int }, success: Schema.Int, stream: true }),
  Rpc.make("Refuse", { error: Schema.String })
) {}

const greeter = (name: string) =>
  Layer.provide(RpcServer.layer(Greetings), [
    MeshRpc.layerProtocolServer(),
    Greetings.toLayer({
      Greet: () => Effect.map(MeshRpc.caller, (caller) => `${name} greets ${caller}`),
      Count: ({ to }) => Stream.range(1, to),
      Refuse: () => Effect.fail("refused")
    })
  ])

/** Finds the client of that name by its service record, and calls each of its methods. */
const call = (name: string) =>
  Effect.gen(function* () {
    const { peer } = yield* Greeter.first({ name })
    const protocol = yield* Layer.build(MeshRpc.layerProtocolClient(peer))
    const rpc = yield* Effect.provide(RpcClient.make(Greetings), protocol)
    return yield* Effect.all([rpc.Greet(), all(rpc.Count({ to: 3 })), Effect.flip(rpc.Refuse())])
  })

/** A node that shows `name` as its state and its topic, echoes what a channel brings, and serves `Greetings`. */
export const client = (name: string, url: string, secret: string | undefined) =>
  Effect.gen(function* () {
    const services = Layer.mergeAll(PresenceLive, DirectLive, ChannelsLive, greeter(name))
    const context = yield* Layer.build(Layer.provideMerge(services, node(url, secret)))
    const [broadcast, presence, direct, channels] = yield* Effect.provide(
      Effect.all([Broadcast, Presence, Direct, Channels]),
      context
    )
    const messages: Array<Message> = yield* gather(yield* broadcast.subscribe({ ordered: true }))
    const directs: Array<Message> = yield* gather(yield* direct.subscribe())
    yield* Stream.runForEach(yield* channels.listen("echo"), ({ accept }) =>
      Effect.scoped(Effect.flatMap(accept, ({ read, write }) => Stream.runForEach(read, write)))
    ).pipe(Effect.forkScoped)
    yield* Effect.provide(Greeter.advertise({ name }), context)
    const people = presence.state(Named)
    yield* people.set({ name })
    yield* presence.join(name)
    return {
      name,
      id: broadcast.id,
      messages,
      directs,
      online: () => run(people.online),
      publish: (payloads: ReadonlyArray<Uint8Array>, topic: string) =>
        run(Effect.forEach(payloads, (data) => broadcast.publish(data, { topic }))),
      flush: () => run(broadcast.flush),
      send: (peer: PeerId, data: Uint8Array) => run(direct.send(peer, data)),
      call: (name: string) => run(Effect.provide(call(name), context)),
      echo: (peer: PeerId, data: Uint8Array) =>
        Effect.gen(function* () {
          const { read, write, end } = yield* channels.open(peer, "echo")
          const [pieces] = yield* Effect.all([all(read), Effect.andThen(write(data), end)], { concurrency: 2 })
          return Buffer.concat(pieces)
        }).pipe(run)
    }
  }).pipe(open)

/** A member of a private room that keeps its feeds in `folder`. */
export const feeds = (folder: string, url: string, secret: string) =>
  Effect.gen(function* () {
    const feeds = yield* Effect.provide(Feeds.make({ folder }), yield* Layer.build(node(url, secret)))
    const held: Array<Feed> = yield* gather(feeds.all)
    const entriesOf = (feed: Feed) => all(Stream.map(feed.read({ live: false }), ({ data }) => data))
    return {
      /** Appends to the own feed of that name, and gives its key. */
      append: (name: string, entries: ReadonlyArray<Uint8Array>) =>
        Effect.gen(function* () {
          const feed = yield* feeds.create(name)
          yield* Effect.forEach(entries, (data) => feed.append(data))
          return feed.key
        }).pipe(run),
      /** The entries of every feed that is held, by its key. */
      read: () => run(Effect.all(Object.fromEntries(held.map((feed) => [feed.key, entriesOf(feed)]))))
    }
  }).pipe(open)
