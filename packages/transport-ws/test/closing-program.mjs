// Opens and closes scopes, then says what still keeps the process alive. It never calls `process.exit`.
import { once } from "node:events"
import * as Net from "node:net"
import { Broadcast } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay, WebSocketServer } from "@floodmesh/transport-ws/server"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Logger from "effect/Logger"
import * as Redacted from "effect/Redacted"
import * as Stream from "effect/Stream"
import { WebSocketServer as Upgrader } from "ws"

const client = (url) => Effect.provide(Broadcast.make(), WebSocketTransport.layer({ urls: [url] }))
const event = (emitter, name) => Effect.promise(() => once(emitter, name))
const urlOf = (server) => Effect.map(event(server, "listening"), () => `ws://127.0.0.1:${server.address().port}`)

const scenarios = {
  *"a client and a server"() {
    const context = yield* Layer.build(WebSocketServer.layer({ port: 0 }))
    yield* Effect.provide(Broadcast.make(), context)
    const node = yield* client(Context.get(context, WebSocketServer).url)
    yield* node.publish(Uint8Array.of(1))
    yield* node.flush
  },
  *"peered relays"() {
    const token = Redacted.make("token")
    const first = yield* WebSocketRelay.make({ port: 0, token })
    const second = yield* WebSocketRelay.make({ port: 0, token, peers: [first.url] })
    const messages = yield* (yield* client(first.url)).subscribe()
    const writer = yield* client(second.url)
    yield* Effect.raceFirst(
      Stream.runHead(messages),
      Effect.forever(Effect.delay(writer.publish(Uint8Array.of(1)), 20))
    )
  },
  *"dialling a closed port"() {
    const server = Net.createServer().listen(0, "127.0.0.1")
    const url = yield* urlOf(server)
    server.close()
    yield* Stream.runHead((yield* client(url)).events)
  },
  *"waiting for the upgrade"() {
    const server = Net.createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1")
    yield* client(yield* urlOf(server))
    yield* event(server, "connection")
    server.close()
  },
  *"in the handshake"() {
    const server = new Upgrader({ port: 0, host: "127.0.0.1" })
    yield* client(yield* urlOf(server))
    const [socket] = yield* event(server, "connection")
    yield* event(socket, "message")
    server.close()
  }
}

const quiet = Logger.remove(Logger.defaultLogger)
await Effect.runPromise(Effect.gen(scenarios[process.argv[2]]).pipe(Effect.scoped, Effect.provide(quiet)))
// A timer that is left behind would only delay the exit, so it is looked for by name.
const timers = process.getActiveResourcesInfo().filter((name) => name === "Timeout")
console.log(`closed with ${timers.length} timers`)
