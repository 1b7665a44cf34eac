import { InvalidOption, Transport, type TransportService } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import { dial } from "./Dialer.js"
import { parseUrl, roomOf, withRoom } from "./Url.js"

/** Whom to dial. Each URL gets a link of its own, which is redialled whenever it ends. */
export interface WebSocketTransportOptions {
  /** Relays or listening nodes. The last segment of the path names the room, unless the node's `room` does. */
  readonly urls?: ReadonlyArray<string> | undefined
  /** `@dxos/broadcast` nodes, dialled as written. To hear them, the node needs `acceptUnsigned`. */
  readonly legacyUrls?: ReadonlyArray<string> | undefined
}

const parseAll = (option: string, texts: ReadonlyArray<string> = []): Either.Either<Array<URL>, InvalidOption> =>
  Array.isArray(texts)
    ? Either.all([...new Set(texts)].map((text) => parseUrl(option, text)))
    : Either.left(new InvalidOption({ option, message: `${option} must be an array of URLs.` }))

export const dialing = (options: WebSocketTransportOptions): Either.Either<TransportService, InvalidOption> =>
  Either.gen(function* () {
    const urls = yield* parseAll("urls", options.urls)
    const legacyUrls = yield* parseAll("legacyUrls", options.legacyUrls)
    const rooms = new Set(urls.flatMap((url) => roomOf(url) ?? []))
    if (rooms.size > 1) {
      const message = "The URLs name different rooms, and a node is in one; give them the same last path segment."
      return yield* Either.left(new InvalidOption({ option: "urls", message }))
    }
    return {
      room: [...rooms][0],
      open: (host) => {
        const dialers = [
          ...urls.map((url) => dial(host, withRoom(url, host.room), "native")),
          ...legacyUrls.map((url) => dial(host, url, "legacy"))
        ]
        return Effect.all(dialers, { concurrency: "unbounded" }).pipe(Effect.interruptible, Effect.forkScoped)
      }
    }
  })

/** Links over WebSockets that this node dials, from a browser or from Node. */
export const WebSocketTransport = {
  layer: (options: WebSocketTransportOptions): Layer.Layer<Transport, InvalidOption> =>
    Layer.effect(
      Transport,
      Effect.suspend(() => dialing(options))
    )
}
