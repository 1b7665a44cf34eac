/**
 * A large message to one peer. It has a channel of its own, which takes turns with all other traffic. The receiver
 * answers with one byte for each percent that it has, so the progress that the sender shows is what has arrived.
 */
import { type Broadcast, type Channel, Channels, ChannelsLive, type PeerId } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

const CHANNEL = "large-message"
const BYTES_PER_PERCENT = 10_000
const MAX_SENDERS = 16

const confirm = ({ read, write }: Channel): Effect.Effect<void, Error> =>
  read.pipe(
    Stream.mapAccum(0, (unconfirmed, { length }) => {
      const bytes = unconfirmed + length
      return [bytes % BYTES_PER_PERCENT, new Uint8Array(Math.floor(bytes / BYTES_PER_PERCENT))]
    }),
    Stream.runForEach(write)
  )

/** Receives large messages, until it is interrupted. */
export const receiveLarge: Effect.Effect<void, never, Broadcast> = Effect.gen(function* () {
  const requests = yield* (yield* Channels).listen(CHANNEL)
  yield* requests.pipe(
    Stream.mapEffect(({ accept }) => accept.pipe(Effect.flatMap(confirm), Effect.scoped, Effect.ignore), {
      concurrency: MAX_SENDERS,
      unordered: true
    }),
    Stream.runDrain
  )
}).pipe(Effect.scoped, Effect.provide(ChannelsLive), Effect.orDie)

/** Sends 1 MB, and reports each percent that the peer confirms. It succeeds only once the peer has all of it. */
export const sendLarge = (peer: PeerId, onProgress: (percent: number) => void): Effect.Effect<void, Error, Broadcast> =>
  Effect.gen(function* () {
    const channel = yield* (yield* Channels).open(peer, CHANNEL)
    const send = Effect.repeatN(channel.write(new Uint8Array(BYTES_PER_PERCENT)), 99)
    const confirmed = channel.read.pipe(
      Stream.scan(0, (percent, { length }) => percent + length),
      Stream.tap((percent) => Effect.sync(() => onProgress(percent))),
      Stream.filter((percent) => percent >= 100),
      Stream.runHead,
      Effect.flatten
    )
    yield* Effect.all([send, confirmed], { concurrency: 2 })
  }).pipe(Effect.scoped, Effect.provide(ChannelsLive))
