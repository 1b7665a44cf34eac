/** Relays that ask for logins, and members that write down what they see, on real WebSockets. */
import {
  type Access,
  Broadcast,
  type BroadcastEvent,
  type BroadcastOptions,
  type LoginRequest,
  type Message,
  Presence,
  PresenceLive,
  Transport
} from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay, type WebSocketRelayOptions, WebSocketServer } from "@floodmesh/transport-ws/server"
import { Context, Effect, Exit, Layer, Redacted, Scope, Stream } from "effect"
import { vi } from "vitest"

export const ROOM = "lobby"
export const token = Redacted.make("the token that the relays share")

/** A login that is the access itself, as JSON. */
export const loginOf = (access: Access) => JSON.stringify(access)
export const authorize = ({ login }: LoginRequest): Access | false => login !== undefined && JSON.parse(login)

/** Gives a new login on each call, which lasts for `millis`. */
export const lasting = (millis: number, user: string) => () => loginOf({ user, expiresAt: Date.now() + millis })

export const run = <E>(test: Effect.Effect<void, E, Scope.Scope>) => Effect.runPromise(Effect.scoped(test))

/** Waits until `check` no longer throws. */
export const eventually = (check: () => unknown) =>
  Effect.promise(() => vi.waitFor(check, { timeout: 40_000, interval: 5 }))

/** Runs `make` in a scope of its own, which `close` ends early. */
export const closable = <A, E>(make: Effect.Effect<A, E, Scope.Scope>) =>
  Effect.gen(function* () {
    const scope = yield* Effect.acquireRelease(Scope.make(), (scope) => Scope.close(scope, Exit.void))
    return { ...(yield* Scope.extend(make, scope)), close: Scope.close(scope, Exit.void) }
  })

export const relayWith = (options: WebSocketRelayOptions = {}) =>
  closable(WebSocketRelay.make({ port: 0, authorize, ...options }))

const gather = <A>(stream: Stream.Stream<A>) => {
  const elements: Array<A> = []
  const keep = Stream.runForEach(stream, (element) => Effect.sync(() => elements.push(element)))
  return Effect.as(Effect.forkScoped(keep), elements)
}

const linesOf = (messages: ReadonlyArray<Message>) =>
  messages.map(({ user, server, data }) => `${server ? "the server" : (user ?? "a guest")}: ${Buffer.from(data)}`)

export const memberOn = (transport: Context.Context<Transport>, options: BroadcastOptions) =>
  Effect.gen(function* () {
    const node = yield* Effect.provide(Broadcast.make({ room: ROOM, closeTimeout: 0, ...options }), transport)
    const messages = yield* gather(yield* node.subscribe())
    const ordered = yield* gather(yield* node.subscribe({ ordered: true }))
    const events = yield* gather(node.events)
    const services = yield* Layer.build(Layer.provide(PresenceLive, Layer.succeed(Broadcast, node)))
    const presence = Context.get(services, Presence)
    const changes = yield* gather(presence.events)
    return {
      ...node,
      messages,
      presence,
      /** Every presence event so far. */
      changes,
      say: (text: string, topic?: string) => node.publish(Buffer.from(text), { topic }),
      /** Each message as "user: text". */
      heard: () => linesOf(messages),
      heardInOrder: () => linesOf(ordered),
      /** The user of each peer that is online, sorted. */
      users: () => Array.from(Effect.runSync(presence.online), ({ user }) => user ?? "a guest").sort(),
      saw: <Tag extends BroadcastEvent["_tag"]>(tag: Tag) =>
        events.filter((event): event is Extract<BroadcastEvent, { _tag: Tag }> => event._tag === tag)
    }
  })

export type Member = Effect.Effect.Success<ReturnType<typeof memberOn>>

export const transportTo = (...urls: Array<string>) =>
  Effect.map(Layer.build(WebSocketTransport.layer({ urls })), Context.get(Transport))

/** A member that dials `urls`, and may or may not get in. */
export const applicant = (urls: ReadonlyArray<string>, options: BroadcastOptions) =>
  closable(Effect.flatMap(transportTo(...urls), (transport) => memberOn(Context.make(Transport, transport), options)))

/** A member with a link to each of `urls`. */
export const member = (urls: ReadonlyArray<string>, options: BroadcastOptions) =>
  Effect.tap(applicant(urls, options), (node) => node.awaitPeers(urls.length))

/** A member that is linked to a relay, and that others may dial at its `url`. */
export const listener = (relay: string, options: BroadcastOptions) =>
  Effect.gen(function* () {
    const context = yield* Layer.build(WebSocketServer.layer({ port: 0, urls: [relay] }))
    const node = yield* memberOn(context, options)
    yield* node.awaitPeers(1)
    return { ...node, url: Context.get(context, WebSocketServer).url }
  })
