import { type InvalidOption, type LinkHost, Transport, warnOfUnknownOptions } from "@floodmesh/core"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { dialing, type WebSocketTransportOptions } from "../WebSocketTransport.js"
import { type Listening, listen } from "./Listener.js"
import type { ListenOptions } from "./ListenOptions.js"
import type { ListenError } from "./Port.js"

/** Where a node listens, and whom it dials besides. */
export interface WebSocketServerOptions extends ListenOptions, WebSocketTransportOptions {
  /** A path, such as `/legacy`, on which `@dxos/broadcast` nodes are let in. They prove no identity. */
  readonly legacyPath?: string | undefined
}

const KNOWN = [
  "port",
  "host",
  "server",
  "path",
  "origins",
  "trustProxy",
  "urls",
  "legacyUrls",
  "legacyPath"
] satisfies Array<keyof WebSocketServerOptions>

const SHADOWED = "Two nodes of one room share a WebSocketServer, and callers reach only the first; give each its own."

/** The transport of a node that others dial. As a service, it says where. To serve any room, use `WebSocketRelay`. */
export class WebSocketServer extends Context.Tag("@floodmesh/transport-ws/WebSocketServer")<
  WebSocketServer,
  Listening
>() {
  /** Listens for as long as the layer lives, and provides a node's `Transport` too. */
  static layer(
    options: WebSocketServerOptions = {}
  ): Layer.Layer<Transport | WebSocketServer, InvalidOption | ListenError> {
    return Layer.scopedContext(
      Effect.gen(function* () {
        yield* warnOfUnknownOptions("WebSocketServer", options, KNOWN)
        const dialer = yield* dialing(options)
        const hosts = new Set<LinkHost>()
        const listening = yield* listen(options, {
          destination: (room, kind) => {
            const host = [...hosts].find((host) => kind === "legacy" || room === undefined || host.room === room)
            if (host === undefined) return "no node here is in that room"
            return { maxFrameBytes: host.maxFrameBytes, attach: (link) => Effect.sync(() => host.attach(link)) }
          }
        })
        const transport = Transport.of({
          room: dialer.room,
          open: (host) =>
            Effect.acquireRelease(
              Effect.suspend(() => {
                const shadowed = [...hosts].some(({ room }) => room === host.room)
                hosts.add(host)
                return shadowed ? Effect.logWarning(SHADOWED) : Effect.void
              }),
              () => Effect.sync(() => hosts.delete(host))
              // Others may still dial in, however often this node is refused.
            ).pipe(Effect.zipRight(dialer.open({ ...host, gaveUp: undefined })))
        })
        return Context.make(Transport, transport).pipe(Context.add(WebSocketServer, listening))
      })
    )
  }
}
