/**
 * A large message, and the receipt by which its sender learns that it has arrived. It goes to one peer, since one that
 * was published would hold up its origin's later chat, which is delivered in order.
 */
import { type Broadcast, Direct, DirectLive, type PeerId, Presence, PresenceLive } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

/** Just under the limit of a message. */
export const LARGE_BYTES = 1_000_000

/** Every other direct message of the demo is JSON, and so is not empty. */
const RECEIPT = new Uint8Array()

/** Sends a receipt for each large message, until it is interrupted. */
export const confirmLarge: Effect.Effect<void, never, Broadcast> = Effect.gen(function* () {
  const direct = yield* Direct
  const large = Stream.filter(yield* direct.subscribe(), ({ data }) => data.length === LARGE_BYTES)
  yield* Stream.runForEach(large, ({ origin }) => Effect.ignore(direct.send(origin, RECEIPT)))
}).pipe(Effect.scoped, Effect.provide(DirectLive))

/** Sends a large message, and waits for its receipt. It fails if the peer goes offline first. */
export const sendLarge = (peer: PeerId): Effect.Effect<void, Error, Broadcast> =>
  Effect.gen(function* () {
    const direct = yield* Direct
    const replies = yield* direct.subscribe()
    yield* direct.send(peer, new Uint8Array(LARGE_BYTES))
    const receipt = Stream.filter(replies, ({ origin, data }) => origin === peer && data.length === 0)
    const gone = Stream.filter((yield* Presence).online.changes, (peers) => peers.every(({ id }) => id !== peer))
    yield* Effect.raceFirst(
      Stream.runHead(receipt),
      Effect.zipRight(Stream.runHead(gone), Effect.fail(new Error("The peer has gone offline.")))
    )
  }).pipe(Effect.scoped, Effect.provide([DirectLive, PresenceLive]))
