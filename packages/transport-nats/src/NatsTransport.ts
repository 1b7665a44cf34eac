import { type InvalidOption, Transport, type TransportService } from "@floodmesh/core"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { keepConnected } from "./Connection.js"
import { makeFaults } from "./Faults.js"
import { type NatsTransportOptions, resolve } from "./Options.js"
import { keepLinked } from "./RoomLink.js"
import { Rooms } from "./Rooms.js"

/** The first connection to NATS failed. Later ones are retried for ever. */
export class NatsError extends Data.TaggedError("NatsError")<{ readonly message: string; readonly cause: unknown }> {}

const make = (options: NatsTransportOptions): Effect.Effect<TransportService, InvalidOption | NatsError, Scope.Scope> =>
  Effect.gen(function* () {
    const { address, prefix, maxPayload, client } = yield* resolve(options)
    const newFaults = yield* makeFaults(address)
    const rooms = new Rooms(!client.noEcho)
    const whileConnected = yield* Effect.mapError(
      keepConnected(client, yield* newFaults, (error) => rooms.claim(error)),
      (cause) => new NatsError({ message: `Cannot connect to NATS at ${address}: ${cause.message}.`, cause })
    )
    const broker = { address, prefix, maxPayload, rooms, whileConnected }
    return Transport.of({
      isBus: true,
      open: (host) =>
        Effect.flatMap(newFaults, (faults) =>
          keepLinked(broker, host, faults).pipe(Effect.interruptible, Effect.forkScoped, Effect.asVoid)
        )
    })
  })

/** A bus for each room on one NATS connection, which any number of nodes and relays may share. */
export const NatsTransport = {
  /** Connects for as long as the scope lives. Pass the result to a relay as its `upstream`. */
  make,
  /** Provides the `Transport` that `make` gives, for as long as the layer lives. */
  layer: (options: NatsTransportOptions): Layer.Layer<Transport, InvalidOption | NatsError> =>
    Layer.scoped(Transport, make(options))
}
