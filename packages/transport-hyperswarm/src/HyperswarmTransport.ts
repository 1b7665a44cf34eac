import { type InvalidOption, Transport, type TransportService } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { startDht } from "./Dht.js"
import { type HyperswarmTransportOptions, resolve } from "./Options.js"
import { joinRoom } from "./Room.js"

const make = (options: HyperswarmTransportOptions = {}): Effect.Effect<TransportService, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    const settings = yield* resolve(options)
    const dht = yield* startDht(settings.bootstrap)
    const change = Effect.unsafeMakeLatch()
    dht.on("network-change", () => {
      change.unsafeOpen()
      change.unsafeClose()
    })
    return Transport.of({ open: (host) => joinRoom({ ...settings, dht, networkChanged: change.await }, host) })
  })

/** Direct links to peers that are found on a DHT. Any number of nodes and rooms may share its one DHT node. */
export const HyperswarmTransport = {
  /** Stays on the DHT for as long as the scope lives. A relay can take the result as its `upstream`. */
  make,
  /** Provides the `Transport` that `make` gives, for as long as the layer lives. */
  layer: (options?: HyperswarmTransportOptions): Layer.Layer<Transport, InvalidOption> =>
    Layer.scoped(Transport, make(options))
}
