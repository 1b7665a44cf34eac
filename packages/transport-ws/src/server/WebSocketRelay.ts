import { InvalidOption, type JournalOperator, Relay, type RelayOptions, type TransportService } from "@floodmesh/core"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Layer from "effect/Layer"
import type * as Redacted from "effect/Redacted"
import * as Scope from "effect/Scope"
import { SHARED_PATH } from "../shared/Multiplexer.js"
import { parseUrls } from "../Url.js"
import { checkApiOptions, operatorApi } from "./Api.js"
import { type Listening, listen } from "./Listener.js"
import type { ListenOptions } from "./ListenOptions.js"
import { NOT_FOUND, type Pages, type Reply, servePages } from "./Pages.js"
import { dialingPeers } from "./Peers.js"
import { boundTo, type ListenError, ownServer } from "./Port.js"
import { sharedSockets } from "./SharedSockets.js"
import { changesHook, type WebhookOptions } from "./Webhook.js"

/** Where a relay listens, its limits, and the relays that it shares its rooms with. */
export interface WebSocketRelayOptions extends ListenOptions, RelayOptions {
  /** Serves the operator's calls under `/api/`, to callers with this bearer token. It excludes `server`. */
  readonly adminToken?: Redacted.Redacted<string> | undefined
  /** Posts every change of every journal to the app's server. It needs `database`, and excludes `onChanges`. */
  readonly webhook?: WebhookOptions | undefined
  /** Serves `/metrics` on this port of `host`, and no longer on the clients' port. 0 picks a free one. */
  readonly metricsPort?: number | undefined
  /**
   * The most rooms that a client may have on one socket. Each counts as a link for the other limits. With 1 the relay
   * shares no socket, and clients dial one for each room. Default 256.
   */
  readonly maxRoomsPerConnection?: number | undefined
  /**
   * The base URLs of other relays, which need the same `token`. One side of each pair is enough to join them. Set it on
   * both, so that a restarted relay knows to wait for the other.
   */
  readonly peers?: ReadonlyArray<string> | undefined
  /** Joins the other relays through a broker instead, such as `NatsTransport`. It excludes `peers`. */
  readonly upstream?: TransportService | undefined
}

/** A running relay. */
export interface WebSocketRelayService
  extends Listening,
    JournalOperator,
    Pick<Relay, "id" | "rooms" | "metrics" | "publish" | "peers" | "kick" | "sendToUser" | "drain" | "isDraining"> {
  /** Where to scrape, if the relay has a `metricsPort`. */
  readonly metricsUrl?: string | undefined
}

const STOPPING: Reply = { status: 503, text: "stopping\n" }

/** The transport to the other relays, if there are any. */
const otherRelays = ({
  peers,
  upstream,
  token
}: WebSocketRelayOptions): Effect.Effect<TransportService | undefined, InvalidOption> =>
  Effect.gen(function* () {
    const urls = yield* parseUrls("peers", peers)
    if (upstream !== undefined && typeof upstream?.open !== "function") {
      const message =
        "upstream must be a transport, as yield* NatsTransport.make(...) gives, and not an Effect or a Layer."
      return yield* new InvalidOption({ option: "upstream", message })
    }
    if (upstream !== undefined && urls.length > 0) {
      return yield* new InvalidOption({
        option: "upstream",
        message: "A relay has either an upstream or peers."
      })
    }
    if (urls.length > 0 && token === undefined) {
      return yield* new InvalidOption({
        option: "token",
        message: "A relay with peers needs the token that they share."
      })
    }
    return urls.length > 0 ? yield* dialingPeers(urls) : upstream
  })

/** Serves the pages on a port of their own, and gives the URL to scrape. */
const serveMetrics = (
  port: number,
  host: string | undefined,
  pages: Pages
): Effect.Effect<string, ListenError, Scope.Scope> =>
  ownServer(port, host).pipe(
    Effect.tap((server) => servePages(server, pages, NOT_FOUND)),
    Effect.map(boundTo),
    Effect.map((bound) => `http://${bound.host}:${bound.port}/metrics`)
  )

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
      const { port, host, server, path, origins, trustProxy, metricsPort, adminToken, peers, upstream, ...rest } =
        options
      const { maxRoomsPerConnection, webhook, ...ofRelay } = rest
      const others = yield* otherRelays(options)
      yield* checkApiOptions(options)
      const onChanges = yield* changesHook(options)
      // Forked first so that it closes last: the rooms say goodbye before their sockets go.
      const sockets = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
      const relay = yield* Relay.make({ ...ofRelay, onChanges }, others)
      const shared = yield* Scope.extend(sharedSockets(relay, maxRoomsPerConnection, options), sockets)
      const health: Pages = { "/healthz": Effect.map(relay.isDraining, (is) => (is ? STOPPING : "ok\n")) }
      const pages: Pages = { ...health, "/metrics": relay.metrics }
      const listening = yield* listen(
        { port, host, server, path, origins, trustProxy, metricsPort },
        {
          destination: (room) =>
            (room === SHARED_PATH && shared) || {
              maxFrameBytes: relay.maxFrameBytes,
              attach: (link) => relay.attach(room, link)
            },
          pages: metricsPort === undefined ? pages : health,
          handler: yield* operatorApi(relay, options)
        }
      ).pipe(Scope.extend(sockets))
      const metricsUrl = metricsPort === undefined ? undefined : yield* serveMetrics(metricsPort, host, pages)
      const { attach, maxFrameBytes, ...service } = relay
      return Object.assign(listening, service, { metricsUrl })
    })
  }

  /** A relay that runs for as long as the layer does. */
  static layer(options?: WebSocketRelayOptions): Layer.Layer<WebSocketRelay, InvalidOption | ListenError> {
    return Layer.scoped(WebSocketRelay, WebSocketRelay.make(options))
  }
}
