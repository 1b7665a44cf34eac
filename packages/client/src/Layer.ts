/** From the arguments of `join` to the layer of a node. */
import { Broadcast, type InvalidOption, Transport } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import { invalid } from "./Core.js"
import type { JoinOptions } from "./Room.js"

/** The layer behind each value of the option `transports`. */
export const transportLayers = new WeakMap<object, Layer.Layer<Transport, InvalidOption>>()

const hide = (option: string, text: string | undefined): Redacted.Redacted<string> | undefined => {
  if (text !== undefined && (typeof text !== "string" || text === "")) throw invalid(option, "text that is not empty")
  return text === undefined ? undefined : Redacted.make(text)
}

/** Throws `InvalidOption` for what only this package can check. The layer fails with it for the rest. */
export const layerOf = (
  urls: ReadonlyArray<string | URL>,
  { state: _state, stateSchema: _schema, transports = [], secret, identity, ...rest }: JoinOptions<unknown, unknown>
): Layer.Layer<Broadcast, InvalidOption> => {
  if (urls.length === 0) throw invalid("url", "a URL, or a list of at least one")
  const more = [transports].flat().map((transport) => {
    const layer = transportLayers.get(transport)
    if (layer === undefined) throw invalid("transports", "a list such as [webRtc()], from @floodmesh/client/webrtc")
    return layer
  })
  const node = Broadcast.make({ ...rest, secret: hide("secret", secret), identity: hide("identity", identity) })
  return Layer.scoped(Broadcast, node).pipe(
    Layer.provide(Transport.merge(WebSocketTransport.layer({ urls: urls.map(String) }), ...more)),
    // `join` has returned by now, and the app may be watching neither `ready` nor `status`.
    Layer.tapError(({ message }) => Effect.logError(`The room was not joined: ${message}`))
  )
}
