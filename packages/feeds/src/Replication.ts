import { Channels, type PeerId, Presence } from "@floodmesh/core"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as FiberMap from "effect/FiberMap"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { type Context, give, PROTOCOL, take } from "./Exchange.js"
import { FeedError } from "./Feed.js"

const FIRST_PAUSE = 250
/** A member that runs no feeds is asked this often. */
const LAST_PAUSE = 30_000

/** Keeps an exchange each way with every member that is online, for as long as the scope. */
export const replicate = (
  self: PeerId,
  context: Context
): Effect.Effect<void, FeedError, Channels | Presence | Scope.Scope> =>
  Effect.gen(function* () {
    const channels = yield* Channels
    const presence = yield* Presence
    const requests = yield* Effect.mapError(
      channels.listen(PROTOCOL),
      (cause) => new FeedError({ reason: "invalid", message: "This node runs Feeds already; share that one.", cause })
    )
    const givers = yield* FiberMap.make<PeerId>()
    const takers = yield* FiberMap.make<PeerId>()
    /** For each online member: opened when it asks for a channel, which shows that it listens too. */
    const heard = new Map<PeerId, Effect.Latch>()

    const keepGiving = (peer: PeerId, listens: Effect.Latch): Effect.Effect<never> =>
      Effect.gen(function* () {
        for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LAST_PAUSE)) {
          const began = yield* Clock.currentTimeMillis
          yield* listens.close
          yield* channels.open(peer, PROTOCOL).pipe(
            Effect.flatMap((channel) => context.folder.whileOpen(give(context, channel))),
            Effect.scoped,
            Effect.ignoreLogged
          )
          if ((yield* Clock.currentTimeMillis) - began > LAST_PAUSE) pause = FIRST_PAUSE
          yield* Effect.sleep(FIRST_PAUSE)
          yield* Effect.timeoutOption(listens.await, pause - FIRST_PAUSE)
        }
      })

    const follow = Stream.runForEach(presence.online.changes, (peers) =>
      Effect.gen(function* () {
        const online = new Set(peers.map(({ id }) => id))
        for (const peer of heard.keys()) {
          if (online.has(peer)) continue
          heard.delete(peer)
          yield* FiberMap.remove(givers, peer)
        }
        for (const peer of online) {
          if (peer === self || heard.has(peer)) continue
          const listens = yield* Effect.makeLatch()
          heard.set(peer, listens)
          yield* FiberMap.run(givers, peer, keepGiving(peer, listens))
        }
      })
    )

    // A peer's new channel replaces its old one.
    const answer = Stream.runForEach(requests, ({ peer, accept }) => {
      heard.get(peer)?.unsafeOpen()
      const exchange = Effect.flatMap(accept, (channel) => context.folder.whileOpen(take(context, channel)))
      return FiberMap.run(takers, peer, Effect.ignoreLogged(Effect.scoped(exchange)))
    })

    yield* Effect.forkScoped(Effect.interruptible(follow))
    yield* Effect.forkScoped(Effect.interruptible(answer))
  })
