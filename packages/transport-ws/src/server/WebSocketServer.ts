import { type InvalidOption, type LinkHost, Transport } from "@floodmesh/core"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { dialing, type WebSocketTransportOptions } from "../WebSocketTransport.js"
import { type ListenError, type Listening, type ListenOptions, listen } from "./Listener.js"

/** Where a node listens, and whom it dials besides. */
export interface WebSocketServerOptions extends ListenOptions, WebSocketTransportOptions {
  /** A path, such as `/legacy`, on which `@dxos/broadcast` nodes are let in. They prove no identity. */
  readonly legacyPath?: string | undefined
}

/** The transport of a node that others dial. As a service, it says where. To serve any room, use `WebSocketRelay`. */
export class WebSocketServer extends Context.Tag("@floodmesh/transport-ws/WebSocketServer")<
  WebSocketServer,
  Listening
>() {
  static layer(
    options: WebSocketServerOptions = {}
  ): Layer.Layer<Transport | WebSocketServer, InvalidOption | ListenError> {
    return Layer.scopedContext(
      Effect.gen(function* () {
        const dialer = yield* dialing(options)
        const hosts = new Set<LinkHost>()
        const listening = yield* listen(options, {
          legacyPath: options.legacyPath,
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
              Effect.sync(() => hosts.add(host)),
              () => Effect.sync(() => hosts.delete(host))
            ).pipe(Effect.zipRight(dialer.open(host)))
        })
        return Context.make(Transport, transport).pipe(Context.add(WebSocketServer, listening))
      })
    )
  }
}
