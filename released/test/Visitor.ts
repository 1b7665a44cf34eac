/** A client that shows its events. Like `Version.ts` it is loaded once per version, and uses only the released API. */
import {
  Broadcast,
  type BroadcastEvent,
  type BroadcastOptions,
  type Message,
  Presence,
  PresenceLive,
  type Transport
} from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import { open } from "./Version.js"

/** The release f41a18d has no `login`. */
type Options = Pick<BroadcastOptions, "login" | "room">

/** A node that shows `name` as its state. */
export const visitorOn = <E>(transport: Layer.Layer<Transport, E>, name: string, secret?: string, options?: Options) =>
  Effect.gen(function* () {
    const node = Broadcast.layer({ ...options, secret: secret === undefined ? undefined : Redacted.make(secret) })
    const context = yield* Layer.build(Layer.provideMerge(PresenceLive, Layer.provide(node, transport)))
    const [broadcast, presence] = yield* Effect.provide(Effect.all([Broadcast, Presence]), context)
    const messages: Array<Message> = []
    const events: Array<BroadcastEvent> = []
    yield* Effect.forkScoped(
      Stream.runForEach(yield* broadcast.subscribe(), (it) => Effect.sync(() => messages.push(it)))
    )
    yield* Effect.forkScoped(Stream.runForEach(broadcast.events, (it) => Effect.sync(() => events.push(it))))
    const people = presence.state(Schema.Struct({ name: Schema.String }))
    yield* people.set({ name })
    return {
      id: broadcast.id,
      messages,
      events,
      heard: () => messages.map(({ data }) => String(Buffer.from(data))),
      online: () => Array.from(Effect.runSync(people.online), ({ state }) => state?.name).sort(),
      users: () => Array.from(Effect.runSync(people.online), ({ user }) => user).sort(),
      links: () => Effect.runSync(broadcast.links),
      /** Publishes, and waits until a neighbour has judged the message. */
      say: (text: string, topic?: string) =>
        Effect.runPromise(Effect.andThen(broadcast.publish(Buffer.from(text), { topic }), broadcast.flush))
    }
  }).pipe(open)

/** The same, on the relay at `url`. */
export const visitor = (name: string, url: string, secret?: string, options?: Options) =>
  visitorOn(WebSocketTransport.layer({ urls: [url] }), name, secret, options)
