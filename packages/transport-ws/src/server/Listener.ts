/** Takes upgrades to WebSocket, on a port of our own or on a share of someone's server, and makes links of them. */
import type { EventEmitter } from "node:events"
import * as Http from "node:http"
import type { Socket } from "node:net"
import type { Duplex } from "node:stream"
import * as Tls from "node:tls"
import type { InvalidOption, Link, LinkListener } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import { WebSocketServer as Upgrader, type WebSocket } from "ws"
import { type Connection, NO_GOODBYE } from "../Connection.js"
import { connectionOf } from "../NodeConnect.js"
import { roomIn } from "../Url.js"
import { callerOf } from "./Caller.js"
import { type AllListenOptions, checkListenOptions, DEFAULT_PORT } from "./ListenOptions.js"
import { type Handler, type Pages, type Reply, servePages } from "./Pages.js"
import { boundTo, type ListenError, ownServer } from "./Port.js"
import { pathOf, serveAsPlain } from "./Request.js"
import { checkRuntime } from "./Runtime.js"

/** Where a listener can be reached. On a shared server these hold once that listens. */
export interface Listening {
  /** The port that it listens on, also if it was asked for any. */
  readonly port: number
  /** The base URL, with no slash at its end. A room's URL is this, a slash and the name. */
  readonly url: string
}

/** The node or relay that takes a link. */
export interface Destination {
  readonly maxFrameBytes: number
  /** The link carries those of many rooms. */
  readonly isShared?: boolean
  readonly attach: (link: Link) => Effect.Effect<LinkListener>
}

/** What a listener serves. */
export interface Routes {
  /** Who takes a link for this room, or the reason why nobody does. */
  readonly destination: (room: string | undefined, kind: "native" | "legacy") => Destination | string
  /** Answers plain HTTP on a port of our own. */
  readonly pages?: Pages | undefined
  /** Is offered each such request before the pages. */
  readonly handler?: Handler | undefined
}

/**
 * Reading stops here until the handshake is over, so that a stranger cannot make us buffer a whole frame. It leaves room
 * for the largest login, of 16 KiB, and for the frames before it.
 */
const HANDSHAKE_BYTES = 24 * 1024

const UPGRADE_REQUIRED: Reply = {
  status: 426,
  text: "Connect with a floodmesh client.\n",
  headers: { upgrade: "websocket", connection: "upgrade, close" }
}

const reject = (socket: Duplex, status: number): void => {
  socket.on("error", () => {})
  socket.end(`HTTP/1.1 ${status} ${Http.STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () => socket.destroy())
}

interface Claim {
  /** Whether the path is under the listener's own. */
  readonly serves: (path: string) => boolean
  /** Whether the listener also has a node for the room that the path names. */
  readonly takes: (path: string) => boolean
}

/** What each of our upgrade listeners answers, so that several can share a server. */
const claims = new WeakMap<object, Claim>()

/** The one listener of ours that answers an upgrade. A path that none serves is left to other listeners, if any. */
const answerer = (server: EventEmitter, path: string): object | undefined => {
  const listeners = server.listeners("upgrade")
  return (
    listeners.find((listener) => claims.get(listener)?.takes(path)) ??
    listeners.find((listener) => claims.get(listener)?.serves(path)) ??
    (listeners.every((listener) => claims.has(listener)) ? listeners[0] : undefined)
  )
}

/**
 * Stops reading a socket at `HANDSHAKE_BYTES`, and gives the function that lifts the limit. A shared socket carries many
 * handshakes, so there the limit is on each frame.
 */
const meter = (ws: WebSocket, socket: Socket, isShared: boolean): (() => void) => {
  let limit = socket.bytesRead + HANDSHAKE_BYTES
  const renew = (): void => {
    limit = socket.bytesRead + HANDSHAKE_BYTES
  }
  if (isShared) ws.on("message", renew)
  const check = (): void => {
    if (socket.bytesRead > limit) ws.pause()
  }
  socket.on("data", check)
  return () => {
    socket.off("data", check)
    ws.off("message", renew).resume()
  }
}

/** Makes a link of a socket, which is in `connections` until it is gone. It is not given the request, so that none is kept. */
const accept = (
  ws: WebSocket,
  details: Omit<Link, "send" | "close">,
  to: Destination,
  connections: Set<Connection>
): Effect.Effect<void> => {
  const connection = connectionOf(ws)
  connections.add(connection)
  connection.onGone = () => connections.delete(connection)
  ws.pause()
  return Effect.map(to.attach(connection.link(details)), (listener) => {
    connection.listen(listener)
    ws.resume()
  })
}

/** Checks the options, and serves the routes until the scope closes. */
export const listen = (
  options: AllListenOptions,
  routes: Routes
): Effect.Effect<Listening, InvalidOption | ListenError, Scope.Scope> =>
  Effect.gen(function* () {
    yield* checkListenOptions(options)
    yield* checkRuntime
    const server = options.server ?? (yield* ownServer(options.port ?? DEFAULT_PORT, options.host))
    if (server !== options.server) yield* servePages(server, routes.pages ?? {}, UPGRADE_REQUIRED, routes.handler)
    const base = (options.path ?? "").replace(/\/+$/, "")
    const segmentOf = (path: string): string => path.slice(base.length + 1)
    const kindOf = (path: string): "native" | "legacy" => (path === options.legacyPath ? "legacy" : "native")
    const serves = (path: string): boolean =>
      path === options.legacyPath || (`${path}/`.startsWith(`${base}/`) && !segmentOf(path).includes("/"))
    const destinationOf = (path: string): Destination | string =>
      routes.destination(roomIn(segmentOf(path)), kindOf(path))
    /** One for each size of frame that a node here takes. */
    const upgraders = new Map<number, Upgrader>()
    const connections = new Set<Connection>()
    yield* Effect.addFinalizer(() => Effect.forEach([...connections], (it) => it.stop(), { concurrency: "unbounded" }))
    const run = yield* FiberSet.makeRuntime()

    const upgrade = (request: Http.IncomingMessage, socket: Duplex, head: Buffer): void => {
      const path = pathOf(request)
      const { origin, upgrade: offer } = request.headers
      if (answerer(server, path) !== upgrade) return
      if (offer?.toLowerCase() !== "websocket" && server.listenerCount("request") > 0) {
        serveAsPlain(server, request, socket, head)
      } else if (!serves(path)) {
        reject(socket, 404)
      } else if (origin !== undefined && options.origins?.includes(origin) === false) {
        reject(socket, 403)
      } else {
        const to = destinationOf(path)
        const maxPayload = typeof to === "string" ? 1 : to.maxFrameBytes
        const upgrader =
          upgraders.get(maxPayload) ?? new Upgrader({ noServer: true, clientTracking: false, maxPayload })
        upgraders.set(maxPayload, upgrader)
        upgrader.handleUpgrade(request, socket, head, (ws) => {
          if (typeof to === "string") {
            ws.on("error", () => {}).close(NO_GOODBYE, to)
            socket.end(() => socket.destroy())
            return
          }
          const caller = callerOf(request, options.trustProxy)
          const details = {
            kind: kindOf(path),
            ...caller,
            headers: request.headers,
            opened: meter(ws, request.socket, to.isShared === true)
          }
          run(accept(ws, details, to, connections))
        })
      }
    }
    claims.set(upgrade, { serves, takes: (path) => serves(path) && typeof destinationOf(path) !== "string" })
    yield* Effect.acquireRelease(
      Effect.sync(() => server.on("upgrade", upgrade)),
      () => Effect.sync(() => server.off("upgrade", upgrade))
    )

    return {
      get port() {
        return boundTo(server).port
      },
      get url() {
        const { host, port } = boundTo(server)
        return `${server instanceof Tls.Server ? "wss" : "ws"}://${host}:${port}${base}`
      }
    }
  })
