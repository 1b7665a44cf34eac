import { Broadcast, type BroadcastOptions, type BroadcastService, type InvalidOption } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { secretIn } from "./Arguments.js"
import { Failure } from "./Failure.js"
import { stopSignal } from "./Signal.js"

/** Runs `use` on a node in the room at `url`, until it is done, a signal comes, or the node is refused for good. */
export const withClient = <E>(
  url: string,
  use: (node: BroadcastService) => Effect.Effect<void, E, Scope.Scope>,
  options: BroadcastOptions = {}
): Effect.Effect<void, E | Failure | InvalidOption> =>
  Effect.gen(function* () {
    const secret = yield* secretIn("FLOODMESH_SECRET")
    // A command flushes for itself, so that it can report a failure.
    const node = yield* Effect.provide(
      Broadcast.make({ ...options, secret, closeTimeout: 0 }),
      WebSocketTransport.layer({ urls: [url] })
    )
    const refused = Stream.runForEach(node.events, (event) =>
      event._tag === "LinkFailed" && event.permanent
        ? new Failure({ message: `Cannot join ${event.address}: ${event.reason}.` })
        : Effect.void
    )
    const stopped = Effect.flatMap(stopSignal, (status) => new Failure({ message: "", status }))
    yield* Effect.raceFirst(Effect.raceFirst(stopped, refused), use(node))
  }).pipe(Effect.scoped)
