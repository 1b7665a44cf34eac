/** The transport whose nodes share one socket to each relay, and one login. */
import { InvalidOption, type LinkHost, Transport, type TransportService, warnOfUnknownOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import type { SocketEnd } from "../Connection.js"
import { addressOf, asBase, parseUrls, withRoom } from "../Url.js"
import { isAboutLogin, type Login, type LoginGetter, SharedLogin } from "./SharedLogin.js"
import { SharedSocket } from "./SharedSocket.js"

/** The relays of a connection, and its login. */
export interface WebSocketConnectOptions {
  /** The relays' base URLs, which name no room, such as `wss://example.org/mesh`. */
  readonly urls: ReadonlyArray<string>
  /** The login for all rooms. It is fetched once for all of them, and again when they redial or it is about to expire. */
  readonly login?: Login | LoginGetter
}

const sharing = (
  urls: ReadonlyArray<URL>,
  login: Login | LoginGetter
): TransportService & Pick<SharedSocket, "hold"> => {
  const sockets = urls.map((url) => ({ base: asBase(url), socket: new SharedSocket(asBase(url)) }))
  const isGetter = typeof login === "function" || Effect.isEffect(login)
  // `isGetter` does not narrow `login`, since a `Redacted` is an object too.
  const logins = isGetter ? new SharedLogin(login as LoginGetter, urls.length) : undefined
  const blamesCookie = (end: SocketEnd): boolean => login === undefined && end.permanent === true && isAboutLogin(end)
  const serve = (host: LinkHost, socket: SharedSocket): Effect.Effect<SocketEnd> =>
    socket.serve(host, blamesCookie, (end, wasOpen) => {
      // The relay has gone by a cookie that has since run out, and only a new socket can bring a new one.
      if (login === undefined && wasOpen && !end.permanent && isAboutLogin(end)) socket.replace(end.reason)
      return logins?.review(host.room, end, wasOpen) ?? end
    })
  // If the last room has failed, the app may never close anything, and an open socket would keep a Node process alive.
  const releaseOnFailure = Effect.addFinalizer((exit) =>
    Exit.isSuccess(exit) || Exit.isInterrupted(exit)
      ? Effect.void
      : Effect.forEach(sockets, ({ socket }) => socket.stopIfUnwanted(false))
  )
  return {
    login: logins?.next ?? (login as Login),
    hold: Effect.forEach(sockets, ({ socket }) => socket.hold, { discard: true }),
    open: (host) => {
      for (const { base } of sockets) host.willDial?.(addressOf(withRoom(base, host.room)))
      const links = Effect.forEach(sockets, ({ socket }) => serve(host, socket), { concurrency: "unbounded" })
      return Effect.zipRight(logins?.enter(host.room) ?? Effect.void, links).pipe(
        Effect.scoped,
        Effect.map(([refusal]) => refusal && host.gaveUp?.(refusal)),
        Effect.interruptible,
        Effect.forkScoped,
        (serving) => Effect.zipRight(releaseOnFailure, serving)
      )
    }
  }
}

export const connect = (options: WebSocketConnectOptions): Layer.Layer<Transport, InvalidOption> => {
  // It is kept outside the layer, so that builds which share no memo, as in two React trees, still share the sockets.
  let shared: ReturnType<typeof sharing> | undefined
  const make = Effect.gen(function* () {
    const urls = yield* parseUrls("urls", options?.urls)
    if (urls.length === 0) {
      const message = 'A connection needs the base URL of a relay, as in { urls: ["ws://127.0.0.1:4700"] }.'
      return yield* new InvalidOption({ option: "urls", message })
    }
    if (shared === undefined) yield* warnOfUnknownOptions("WebSocketTransport.connect", options, ["urls", "login"])
    shared ??= sharing(urls, options.login)
    const { hold, ...transport } = shared
    return yield* Effect.as(hold, transport)
  })
  return Layer.scoped(Transport, make)
}
