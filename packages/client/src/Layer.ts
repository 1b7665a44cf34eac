/** From the arguments of `join` to the layer of a node. */
import { Broadcast, type InvalidOption, NodeStopped, Transport } from "@floodmesh/core"
import { invalid } from "@floodmesh/core/internal"

import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import type { JoinOptions } from "./Room.js"

/** The layer behind each value of the option `transports`. */
export const transportLayers = new WeakMap<object, Layer.Layer<Transport, InvalidOption>>()

/** What `typeof` may give for each option that core would not check, or only later. */
const TYPES = {
  secret: /string/,
  identity: /string/,
  login: /string|function/,
  history: /number/,
  room: /string/,
  trustRelay: /boolean/,
  spectator: /boolean/,
  debug: /boolean|function/
}

const hide = (text: string | undefined): Redacted.Redacted<string> | undefined =>
  text === undefined ? undefined : Redacted.make(text)

/** `join` has returned by now, and the app may be watching neither `ready` nor `status`. So it is logged too. */
const failure = (cause: Cause.Cause<InvalidOption>): Effect.Effect<never, InvalidOption | NodeStopped> => {
  const error = Cause.squash(cause)
  const message = `The room was not joined: ${Object(error).message}`
  const log = Effect.logError(message)
  return Cause.isFailure(cause)
    ? Effect.zipRight(log, Effect.failCause(cause))
    : Effect.zipRight(log, new NodeStopped({ reason: "closed", message }))
}

export const urlsOf = (url: string | URL | ReadonlyArray<string | URL>): Array<string> => {
  const urls = [url].flat().map(String)
  if (urls.length === 0) throw invalid("url", "a URL, or a list of at least one")
  return urls
}

/** Throws `InvalidOption` unless the options are an object, and each has its type. */
export const requireOptions = (options: object): void => {
  if (typeof options !== "object" || options === null) throw invalid("options", "an object, such as { state }")
  for (const [name, value] of Object.entries(options)) {
    const types: RegExp | undefined = Object(TYPES)[name]
    if (value === undefined || (types?.test(typeof value) ?? true)) continue
    throw invalid(name, `a ${types?.source.replace("|", " or a ")}`)
  }
}

/** Throws `InvalidOption` for what only this package can check. The layer fails with it for the rest. */
export const layerOf = (
  toRelays: Layer.Layer<Transport, InvalidOption>,
  options: JoinOptions<unknown, unknown>
): Layer.Layer<Broadcast, InvalidOption | NodeStopped> => {
  const { state: _state, stateSchema: _schema, transports = [], secret, identity, ...rest } = options
  if (secret === "" || identity === "") throw invalid(secret === "" ? "secret" : "identity", "text that is not empty")
  if (options.spectator && options.state !== undefined)
    throw invalid("state", "left out for a spectator, whom nobody sees")
  const more = [transports].flat().map((transport) => {
    const layer = transportLayers.get(transport)
    if (layer === undefined) throw invalid("transports", "a list such as [webRtc()], from @floodmesh/client/webrtc")
    return layer
  })
  // A node with a `closeTimeout` of 0 would not warn of what is unconfirmed. `close` tells it how long it really has.
  const closeTimeout = 1
  const node = Broadcast.make({ ...rest, closeTimeout, secret: hide(secret), identity: hide(identity) })
  return Layer.scoped(Broadcast, node).pipe(
    Layer.provide(Transport.merge(toRelays, ...more)),
    Layer.catchAllCause((cause) =>
      Cause.isInterrupted(cause) ? Layer.failCause(cause) : Layer.effectContext(failure(cause))
    )
  )
}
