import { once } from "node:events"
import * as Http from "node:http"
import { Broadcast, type BroadcastEvent, type BroadcastOptions, type Transport } from "@floodmesh/core"
import { Context, Effect, Exit, FiberRef, HashSet, Layer, Logger, Scope, Stream } from "effect"
import { vi } from "vitest"
import { WebSocket } from "ws"
import { WebSocketTransport } from "../src/index.js"
import { WebSocketServer, type WebSocketServerOptions } from "../src/server/index.js"

export const until = (condition: () => unknown) =>
  Effect.promise(() => vi.waitUntil(condition, { timeout: 90_000, interval: 5 })).pipe(
    Effect.catchAllDefect(() => Effect.dieMessage(`Never came true: ${condition}`))
  )

/** Runs `make` in a scope of its own, which the test can close early. */
export const closable = <A, E>(make: Effect.Effect<A, E, Scope.Scope>) =>
  Effect.gen(function* () {
    const scope = yield* Effect.acquireRelease(Scope.make(), (scope) => Scope.close(scope, Exit.void))
    return [yield* Scope.extend(make, scope), Scope.close(scope, Exit.void)] as const
  })

/** A node that writes down what it hears and reports. */
export const nodeOn = (transport: Context.Context<Transport>, options?: BroadcastOptions) =>
  Effect.gen(function* () {
    const node = yield* Effect.provide(Broadcast.make({ closeTimeout: 0, ...options }), transport)
    const heard: Array<string> = []
    const events: Array<BroadcastEvent> = []
    const messages = yield* node.subscribe()
    yield* Effect.forkScoped(
      Stream.runForEach(messages, ({ data }) => Effect.sync(() => heard.push(Buffer.from(data).toString().trim())))
    )
    yield* Effect.forkScoped(Stream.runForEach(node.events, (event) => Effect.sync(() => events.push(event))))
    return {
      ...node,
      heard,
      say: (text: string) => node.publish(Buffer.from(text)),
      saw: <Tag extends BroadcastEvent["_tag"]>(tag: Tag) =>
        events.filter((event): event is Extract<BroadcastEvent, { _tag: Tag }> => event._tag === tag)
    }
  })

export const client = (url: string, options?: BroadcastOptions) =>
  Effect.flatMap(Layer.build(WebSocketTransport.layer({ urls: [url] })), (transport) => nodeOn(transport, options))

export const linked = (url: string, options?: BroadcastOptions) =>
  Effect.tap(client(url, options), (node) => until(() => node.saw("LinkUp").length > 0))

export const server = (listen: WebSocketServerOptions = {}, options?: BroadcastOptions) =>
  Effect.gen(function* () {
    const context = yield* Layer.build(WebSocketServer.layer(listen.server ? listen : { port: 0, ...listen }))
    return { ...(yield* nodeOn(context, options)), ...Context.get(context, WebSocketServer) }
  })

/** An open WebSocket with no node behind it. Fails with the message of `ws`. */
export const bareSocket = (url: string, origin?: string) =>
  Effect.acquireRelease(
    Effect.sync(() => new WebSocket(url, origin ? { origin } : {}).on("error", () => {})),
    (socket) => Effect.sync(() => socket.terminate())
  ).pipe(Effect.tap((socket) => Effect.tryPromise({ try: () => once(socket, "open"), catch: String })))

/** Someone's HTTP server, listening. By default every page is the word "page". */
export const websiteOf = (routes: Http.RequestListener = (_, response) => response.end("page")) =>
  Effect.acquireRelease(
    Effect.sync(() => Http.createServer(routes).listen(0, "127.0.0.1")),
    (http) => Effect.sync(() => http.close().closeAllConnections())
  ).pipe(Effect.tap((http) => Effect.promise(() => once(http, "listening"))))

/** The lines that are logged from here until the scope closes. */
export const logLines = Effect.gen(function* () {
  const lines: Array<string> = []
  const keep = Logger.map(Logger.logfmtLogger, (line) => void lines.push(line))
  yield* Effect.locallyScoped(FiberRef.currentLoggers, HashSet.make(keep))
  return lines
})
