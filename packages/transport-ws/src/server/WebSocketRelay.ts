import { InvalidOption, Relay, type RelayOptions, type TransportService } from "@floodmesh/core"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import { parseUrl } from "../Url.js"
import { dialing } from "../WebSocketTransport.js"
import { type ListenError, type Listening, type ListenOptions, listen } from "./Listener.js"

/** Where a relay listens, its limits, and the relays that it shares its rooms with. */
export interface WebSocketRelayOptions extends ListenOptions, RelayOptions {
  /** The base URLs of other relays, which need the same `token`. One side of each pair is enough. */
  readonly peers?: ReadonlyArray<string> | undefined
  /** Joins the other relays through a broker instead, such as `NatsTransport`. It excludes `peers` and `token`. */
  readonly upstream?: TransportService | undefined
}

/** A running relay. */
export interface WebSocketRelayService extends Listening, Pick<Relay, "id" | "rooms" | "metrics"> {}

const asBase = (url: URL): string => {
  url.pathname = url.pathname.replace(/\/*$/, "/")
  return url.href
}

/** A listener that serves every room that is asked for. On a port of its own it also answers `/healthz` and `/metrics`. */
export class WebSocketRelay extends Context.Tag("@floodmesh/transport-ws/WebSocketRelay")<
  WebSocketRelay,
  WebSocketRelayService
>() {
  /** Starts a relay that lives as long as the scope. */
  static make(
    options: WebSocketRelayOptions = {}
  ): Effect.Effect<WebSocketRelayService, InvalidOption | ListenError, Scope.Scope> {
    return Effect.gen(function* () {
      const peers = yield* Either.all((options.peers ?? []).map((text) => parseUrl("peers", text)))
      if (peers.length > 0 && options.token === undefined) {
        return yield* new InvalidOption({
          option: "token",
          message: "A relay with peers needs the token that they share."
        })
      }
      if (options.upstream !== undefined && options.token !== undefined) {
        return yield* new InvalidOption({
          option: "upstream",
          message: "A relay has either an upstream, or peers and a token."
        })
      }
      const upstream = options.upstream ?? (peers.length > 0 ? yield* dialing({ urls: peers.map(asBase) }) : undefined)
      // Forked first so that it closes last: the rooms say goodbye before their sockets go.
      const sockets = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
      const relay = yield* Relay.make(options, upstream)
      const listening = yield* listen(options, {
        destination: (room) => ({ maxFrameBytes: relay.maxFrameBytes, attach: (link) => relay.attach(room, link) }),
        pages: { "/healthz": Effect.succeed("ok\n"), "/metrics": relay.metrics }
      }).pipe(Scope.extend(sockets))
      return Object.assign(listening, { id: relay.id, rooms: relay.rooms, metrics: relay.metrics })
    })
  }

  static layer(options?: WebSocketRelayOptions): Layer.Layer<WebSocketRelay, InvalidOption | ListenError> {
    return Layer.scoped(WebSocketRelay, WebSocketRelay.make(options))
  }
}
