import * as Effect from "effect/Effect"
import type * as Redacted from "effect/Redacted"
import type { InvalidOption } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import { privateRoomName, roomKeys } from "../crypto/Secret.js"
import { checkRoom, checkSecret } from "../node/Options.js"

/**
 * The name by which a relay knows a room. Use it in `kick`, `peers`, `authorize` and a JWT's `rooms`. For a room with a
 * `secret`, the name is derived from the secret and begins with `~`. Otherwise the name is `room` itself.
 */
export const relayRoomName = (
  room: string,
  secret: Redacted.Redacted<string> | undefined
): Effect.Effect<string, InvalidOption> =>
  Effect.suspend(
    (): Effect.Effect<string, InvalidOption> =>
      checkRoom(room) ??
      checkSecret("secret", secret) ??
      (secret === undefined ? Effect.succeed(room) : Effect.map(settled(roomKeys(room, secret)), privateRoomName))
  )
