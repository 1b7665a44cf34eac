/** A client that shows its events. Like `Version.ts` it is loaded once per version, and uses only the released API. */
import {
  Broadcast,
  type BroadcastEvent,
  type BroadcastOptions,
  type Message,
  Presence,
  PresenceLive
} from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Layer, Redacted, Schema, Stream } from "effect"
import { open } from "./Version.js"

/** A node that shows `name` as its state. A release is given no `login`. */
export const visitor = (name: string, url: string, secret?: string, options?: Pick<BroadcastOptions, "login">) =>
  Effect.gen(function* () {
    const node = Broadcast.layer({ ...options, secret: secret === undefined ? undefined : Redacted.make(secret) })
    const context = yield* Layer.build(
      Layer.provideMerge(PresenceLive, Layer.provide(node, WebSocketTransport.layer({ urls: [url] })))
    )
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
      messages,
      events,
      heard: () => messages.map(({ data }) => String(Buffer.from(data))),
      online: () => Array.from(Effect.runSync(people.online), ({ state }) => state?.name).sort(),
      /** Publishes, and waits until the relay has judged the message. */
      say: (text: string, topic?: string) =>
        Effect.runPromise(Effect.andThen(broadcast.publish(Buffer.from(text), { topic }), broadcast.flush))
    }
  }).pipe(open)
