import { InvalidOption, Transport, type TransportService, warnOfUnknownOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { dial } from "./Dialer.js"
import { connect, type WebSocketConnectOptions } from "./shared/Connect.js"
import { addressOf, parseUrls, roomOf, withRoom } from "./Url.js"

/** Whom to dial. Each URL gets a link of its own, which is redialled whenever it ends. */
export interface WebSocketTransportOptions {
  /** Relays or listening nodes. The last segment of the path names the room, unless the node's `room` does. */
  readonly urls?: ReadonlyArray<string> | undefined
  /** `@dxos/broadcast` nodes, dialled as written. To hear them, the node needs `acceptUnsigned`. */
  readonly legacyUrls?: ReadonlyArray<string> | undefined
}

/** The transport that dials these URLs. */
export const dialing = (options: WebSocketTransportOptions): Effect.Effect<TransportService, InvalidOption> =>
  Effect.gen(function* () {
    const urls = yield* parseUrls("urls", options.urls)
    const legacyUrls = yield* parseUrls("legacyUrls", options.legacyUrls)
    const rooms = new Set(urls.flatMap((url) => roomOf(url) ?? []))
    if (rooms.size > 1) {
      const message = "The URLs name different rooms, and a node is in one; give them the same last path segment."
      return yield* new InvalidOption({ option: "urls", message })
    }
    return {
      room: [...rooms][0],
      open: (host) => {
        for (const url of urls) host.willDial?.(addressOf(withRoom(url, host.room)))
        const dialers = [
          ...urls.map((url) => dial(host, withRoom(url, host.room), "native")),
          ...legacyUrls.map((url) => dial(host, url, "legacy"))
        ]
        return Effect.all(dialers, { concurrency: "unbounded" }).pipe(
          Effect.map(([refusal]) => refusal && host.gaveUp?.(refusal)),
          Effect.interruptible,
          Effect.forkScoped
        )
      }
    }
  })

/** Links over WebSockets that this node dials, from a browser or from Node. */
export const WebSocketTransport = {
  /**
   * A transport for many rooms of the same relays. All the nodes that are given this layer share one socket to each relay,
   * and one login, however often the layer is built. Each node names its room with the option `room`.
   */
  connect: (options: WebSocketConnectOptions): Layer.Layer<Transport, InvalidOption> => connect(options),
  /** A transport with a socket for each URL. */
  layer: (options: WebSocketTransportOptions): Layer.Layer<Transport, InvalidOption> =>
    Layer.effect(
      Transport,
      Effect.gen(function* () {
        if (typeof options !== "object" || Array.isArray(options)) {
          const message = 'The URLs must be in an object, as in { urls: ["ws://127.0.0.1:4700/lobby"] }.'
          return yield* new InvalidOption({ option: "urls", message })
        }
        yield* warnOfUnknownOptions("WebSocketTransport", options, ["urls", "legacyUrls"])
        if (Object.values(options).every((value) => value === undefined)) {
          yield* Effect.logWarning("WebSocketTransport has no urls, so it dials nobody.")
        }
        return yield* dialing(options)
      })
    )
}
