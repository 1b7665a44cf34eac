/** The HTTP side of listening: a port of our own or a share of someone's server, and the upgrade to WebSocket. */
import * as Http from "node:http"
import type * as Https from "node:https"
import type { Duplex } from "node:stream"
import * as Tls from "node:tls"
import { InvalidOption, type Link, type LinkListener } from "@floodmesh/core"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import { WebSocketServer as Upgrader, type WebSocket } from "ws"
import { carry, NO_GOODBYE } from "../Connection.js"
import { asRaw } from "../NodeConnect.js"
import { roomIn } from "../Url.js"

/** The port could not be had. `reason` is the system's code, such as `EADDRINUSE`. */
export class ListenError extends Data.TaggedError("ListenError")<{
  readonly reason: string
  readonly message: string
  readonly cause: unknown
}> {}

/** Where to listen. */
export interface ListenOptions {
  /** Default 4700; 0 picks a free one. */
  readonly port?: number | undefined
  /** Default `127.0.0.1`, which other machines cannot reach. */
  readonly host?: string | undefined
  /** A server to share instead of a port. It stays yours to start and to close. */
  readonly server?: Http.Server | Https.Server | undefined
  /** The path under which the rooms are. Upgrades elsewhere are left to the server's other listeners. Default `/`. */
  readonly path?: string | undefined
  /** The web origins whose pages may connect, such as `https://app.example`. Default: all. */
  readonly origins?: ReadonlyArray<string> | undefined
}

/** Where a listener can be reached. On a shared server these hold once that listens. */
export interface Listening {
  readonly port: number
  /** The base URL, with no slash at its end. A room's URL is this, a slash and the name. */
  readonly url: string
}

export interface Destination {
  readonly maxFrameBytes: number
  readonly attach: (link: Link) => Effect.Effect<LinkListener>
}

export interface Routes {
  readonly legacyPath?: string | undefined
  /** Who takes a link for this room, or the reason why nobody does. */
  readonly destination: (room: string | undefined, kind: "native" | "legacy") => Destination | string
  /** Answers plain HTTP on a port of our own. */
  readonly pages?: Readonly<Record<string, Effect.Effect<string>>> | undefined
}

/** Reading stops here until the handshake is over, so that a stranger cannot make us buffer a whole frame. */
const HANDSHAKE_BYTES = 16 * 1024

const REMEDIES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; choose another, or 0 for any free one",
  EACCES: "this user may not use that port; choose one above 1023",
  EADDRNOTAVAIL: "this machine does not have that address",
  ENOTFOUND: "that host name is not known",
  EAI_AGAIN: "that host name could not be looked up"
}

const ownServer = (port: number, host: string): Effect.Effect<Http.Server, ListenError, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.async<Http.Server, ListenError>((resume) => {
      const server = Http.createServer({ headersTimeout: 10_000, connectionsCheckingInterval: 2000 })
      server.on("error", (cause: NodeJS.ErrnoException) => {
        const reason = cause.code ?? "unknown"
        const message = `Cannot listen on ${host}:${port}: ${REMEDIES[reason] ?? cause.message}.`
        resume(Effect.fail(new ListenError({ reason, message, cause })))
      })
      server.listen({ port, host, backlog: 4096 }, () => resume(Effect.succeed(server)))
    }),
    (server) =>
      Effect.async<void>((resume) => {
        server.close(() => resume(Effect.void))
        server.closeAllConnections()
      })
  )

const check = (
  { port = 0, host, path = "/", origins = [] }: ListenOptions,
  { legacyPath = "/" }: Routes
): InvalidOption | undefined => {
  const isOrigin = (text: string): boolean => /^[a-z][a-z\d+.-]*:\/\/[^/A-Z\s]+$/.test(text)
  const rules: ReadonlyArray<readonly [option: string, holds: boolean, expected: string]> = [
    ["port", Number.isInteger(port) && port >= 0 && port <= 65_535, "a whole number from 0 to 65535"],
    ["host", host !== "", "an address, such as 127.0.0.1, or 0.0.0.0 for all"],
    ["path", path.startsWith("/"), 'a path that starts with "/"'],
    ["legacyPath", legacyPath.startsWith("/"), 'a path that starts with "/"'],
    ["origins", origins.every(isOrigin), "in lower case and with no path, as https://app.example is"]
  ]
  const [option, , expected] = rules.find(([, holds]) => !holds) ?? []
  return option === undefined ? undefined : new InvalidOption({ option, message: `${option} must be ${expected}.` })
}

const reject = (socket: Duplex, status: number): void => {
  socket.on("error", () => {})
  socket.end(`HTTP/1.1 ${status} ${Http.STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () => socket.destroy())
}

const pathOf = (request: Http.IncomingMessage): string => request.url?.split("?")[0] ?? "/"

/** The paths that each of our upgrade listeners serves, so that several can share a server. */
const served = new WeakMap<object, (path: string) => boolean>()

/** The one listener of ours that answers an upgrade. A path that none serves is left to other listeners, if any. */
const answerer = (server: Http.Server | Https.Server, path: string): object | undefined => {
  const listeners = server.listeners("upgrade")
  const fallback = listeners.every((listener) => served.has(listener)) ? listeners[0] : undefined
  return listeners.find((listener) => served.get(listener)?.(path)) ?? fallback
}

const accept = (
  ws: WebSocket,
  request: Http.IncomingMessage,
  kind: "native" | "legacy",
  to: Destination
): Effect.Effect<void> => {
  const { socket } = request
  const limit = socket.bytesRead + HANDSHAKE_BYTES
  const meter = (): void => {
    if (socket.bytesRead > limit) ws.pause()
  }
  const opened = (): void => {
    socket.off("data", meter)
    ws.resume()
  }
  socket.on("data", meter)
  ws.pause()
  const details = { kind, address: `${socket.remoteAddress}:${socket.remotePort}`, opened }
  const resume = Effect.sync(() => ws.resume())
  return Effect.ignore(
    carry(
      () => asRaw(ws),
      details,
      (link) => Effect.zipLeft(to.attach(link), resume)
    )
  )
}

export const listen = (
  options: ListenOptions,
  routes: Routes
): Effect.Effect<Listening, InvalidOption | ListenError, Scope.Scope> =>
  Effect.gen(function* () {
    const fault = check(options, routes)
    if (fault !== undefined) return yield* fault
    const server = options.server ?? (yield* ownServer(options.port ?? 4700, options.host ?? "127.0.0.1"))
    const base = (options.path ?? "").replace(/\/+$/, "")
    const segmentOf = (path: string): string => path.slice(base.length + 1)
    const serves = (path: string): boolean =>
      path === routes.legacyPath || (`${path}/`.startsWith(`${base}/`) && !segmentOf(path).includes("/"))
    const run = yield* FiberSet.makeRuntime()

    const upgrade = (request: Http.IncomingMessage, socket: Duplex, head: Buffer): void => {
      const path = pathOf(request)
      const kind = path === routes.legacyPath ? "legacy" : "native"
      const { origin } = request.headers
      if (answerer(server, path) !== upgrade) return
      if (!serves(path)) {
        reject(socket, 404)
      } else if (origin !== undefined && options.origins?.includes(origin) === false) {
        reject(socket, 403)
      } else {
        const to = routes.destination(roomIn(segmentOf(path)), kind)
        const maxPayload = typeof to === "string" ? 1 : to.maxFrameBytes
        new Upgrader({ noServer: true, clientTracking: false, maxPayload }).handleUpgrade(
          request,
          socket,
          head,
          (ws) => {
            if (typeof to !== "string") return void run(Effect.interruptible(accept(ws, request, kind, to)))
            ws.on("error", () => {}).close(NO_GOODBYE, to)
            socket.end(() => socket.destroy())
          }
        )
      }
    }
    served.set(upgrade, serves)
    yield* Effect.acquireRelease(
      Effect.sync(() => server.on("upgrade", upgrade)),
      () => Effect.sync(() => server.off("upgrade", upgrade))
    )

    if (options.server === undefined) {
      const pages = new Map(Object.entries(routes.pages ?? {}))
      server.on("request", (request: Http.IncomingMessage, response: Http.ServerResponse) => {
        const page = pages.get(pathOf(request))
        response.writeHead(page ? 200 : 426, { "content-type": "text/plain; charset=utf-8" })
        run(Effect.map(page ?? Effect.succeed("Connect with a floodmesh client.\n"), (text) => response.end(text)))
      })
    }

    const bound = (): { readonly address: string; readonly port: number } => {
      const address = server.address()
      return typeof address === "object" && address !== null ? address : { address: "127.0.0.1", port: 0 }
    }
    return {
      get port() {
        return bound().port
      },
      get url() {
        const { address, port } = bound()
        const host = address.includes(":") ? `[${address}]` : address
        return `${server instanceof Tls.Server ? "wss" : "ws"}://${host}:${port}${base}`
      }
    }
  })
