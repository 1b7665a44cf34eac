/** A member that chats and moves a cursor, and writes down what it sees. It runs in a page and in Node. */
import { Broadcast, type BroadcastEvent, Presence, PresenceLive, Transport } from "@floodmesh/core"
import { WebRtcTransport, type WebRtcTransportOptions } from "@floodmesh/transport-webrtc"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as ManagedRuntime from "effect/ManagedRuntime"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"

const Cursor = Schema.Struct({ name: Schema.String, x: Schema.Number })

/** With `webRtc: false` it has only the relay. */
export const play = async (url: string, name: string, webRtc: WebRtcTransportOptions | false) => {
  const transport = Transport.merge(
    WebSocketTransport.layer({ urls: [url] }),
    ...(webRtc ? [WebRtcTransport.layer(webRtc)] : [])
  )
  const runtime = ManagedRuntime.make(
    PresenceLive.pipe(Layer.provideMerge(Broadcast.layer({})), Layer.provide(transport))
  )
  const node = await runtime.runPromise(Broadcast)
  const cursors = runtime.runSync(Presence).state(Cursor)
  const heard = { chat: [] as Array<string>, moves: 0 }
  const events: Array<BroadcastEvent> = []
  Stream.unwrapScoped(node.subscribe()).pipe(
    Stream.runForEach(({ topic, data }) =>
      Effect.sync(() => (topic === "chat" ? heard.chat.push(new TextDecoder().decode(data)) : heard.moves++))
    ),
    runtime.runFork
  )
  runtime.runFork(Stream.runForEach(node.events, (event) => Effect.sync(() => events.push(event))))
  await runtime.runPromise(cursors.set({ name, x: 0 }))

  const say = (text: string) => Effect.asVoid(node.publish(new TextEncoder().encode(text), { topic: "chat" }))
  let x = 0
  /** A move is both a state and a transient message, which are the two ways to send a cursor. */
  const step = (chats: boolean) =>
    Effect.gen(function* () {
      yield* cursors.set({ name, x: ++x })
      yield* node.publish(new Uint8Array(16), { topic: "move", transient: true })
      if (chats) yield* say(`${name} ${x}`)
      yield* Effect.sleep(200)
    })
  return {
    say: (text: string) => runtime.runPromise(say(text)),
    move: (count: number, chats: boolean) => runtime.runPromise(Effect.repeatN(step(chats), count - 1)),
    close: () => runtime.dispose(),
    look: () => {
      const links = runtime.runSync(node.links)
      const states = runtime.runSync(cursors.online).flatMap(({ state }) => state ?? [])
      return {
        ...heard,
        id: node.id,
        events,
        usage: Reflect.get(node, Symbol.for("@floodmesh/core/Node")).usage,
        cursors: Object.fromEntries(states.map(({ name, x }) => [name, x])),
        direct: links.flatMap(({ direct, peer }) => (direct ? peer : [])),
        relays: links.filter(({ direct }) => !direct).length
      }
    }
  }
}
