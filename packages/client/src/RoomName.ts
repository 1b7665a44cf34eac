import { relayRoomName as derive } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Redacted from "effect/Redacted"
import { coded } from "./Errors.js"

/**
 * The name by which a relay knows a room: in its HTTP API, in `authorize` and in a JWT's `rooms`. With a `secret` it is a
 * derived name that begins with `~`, and without one it is `room` itself.
 */
export const relayRoomName: (room: string, secret: string | undefined) => Promise<string> = coded(
  async (room, secret) => {
    const name = derive(room, secret === undefined ? undefined : Redacted.make(secret))
    return Either.getOrThrowWith(await Effect.runPromise(Effect.either(name)), (error) => error)
  }
)
