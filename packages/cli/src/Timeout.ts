import * as Options from "@effect/cli/Options"
import type { BroadcastService } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { seconds } from "./Arguments.js"
import { Failure } from "./Failure.js"

export const timeout: Options.Options<number> = seconds("timeout").pipe(
  Options.withDescription("Give up after this long with no link. Default 10."),
  Options.withDefault(10)
)

/** Fails once the node has had no link for `limit` seconds on end, and says what last went wrong. */
export const unlinkedFor = Effect.fnUntraced(function* (node: BroadcastService, limit: number) {
  let why = "the other end did not answer"
  yield* Stream.runForEach(node.events, (event) =>
    Effect.sync(() => {
      if (event._tag === "LinkFailed" || event._tag === "LinkDown") why = `${event.address}: ${event.reason}`
    })
  ).pipe(Effect.forkScoped)
  const giveUp = Effect.failSync(
    () => new Failure({ message: `Gave up after ${limit} s with no link (${why}); check the URL and the relay.` })
  )
  yield* node.peers.changes.pipe(
    Stream.flatMap((peers) => (peers.length > 0 ? Stream.empty : Effect.delay(giveUp, limit * 1000)), {
      switch: true
    }),
    Stream.runDrain
  )
})
