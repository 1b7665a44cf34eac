import {
  Broadcast,
  type BroadcastEvent,
  type BroadcastOptions,
  type BroadcastService,
  type InvalidOption,
  Transport
} from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Logger from "effect/Logger"
import * as LogLevel from "effect/LogLevel"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { secretIn } from "./Arguments.js"
import { Failure } from "./Failure.js"
import { stopSignal } from "./Signal.js"
import { isSwarm, SWARM, type Target, transportTo, wayOf } from "./Target.js"
import { warnOfUnknownVariables } from "./Words.js"

/** A relay lets a client with an expired login try again, but a command has no other login to try. */
const hasExpired = (reason: string): boolean => reason.endsWith("the login has expired")

/** The sentence with which an event ends the command, if it does. */
export const refusalIn = (event: BroadcastEvent): string | undefined => {
  if (event._tag !== "LinkFailed" && event._tag !== "LinkDown") return undefined
  // Anybody can be met on the swarm, and a stranger's refusal says nothing of the room.
  if (wayOf(event.address) === SWARM) return undefined
  if (!event.permanent && !hasExpired(event.reason)) return undefined
  const remedy = /\blogin\b/.test(event.reason) ? "; set FLOODMESH_LOGIN to a valid one for this room" : ""
  return `${event._tag === "LinkFailed" ? "Cannot join" : "Put out of"} ${event.address}: ${event.reason}${remedy}.`
}

/** Runs `use` on a node in the room at `target`, until it is done, a signal comes, or the node is refused for good. */
export const withClient = <E>(
  target: Target,
  use: (node: BroadcastService) => Effect.Effect<void, E, Scope.Scope>,
  options: BroadcastOptions = {}
): Effect.Effect<void, E | Failure | InvalidOption> =>
  Effect.gen(function* () {
    yield* warnOfUnknownVariables
    const secret = yield* secretIn("FLOODMESH_SECRET")
    const login = yield* secretIn("FLOODMESH_LOGIN")
    if (login !== undefined && target.urls.every(isSwarm)) {
      return yield* new Failure({ message: "Only a relay takes FLOODMESH_LOGIN; add the relay's URL, or unset it." })
    }
    const dialer = yield* transportTo(target)
    // A command flushes for itself, so that it can report a failure.
    const node = yield* Effect.provideService(
      Broadcast.make({ ...options, secret, login, closeTimeout: 0 }),
      Transport,
      {
        ...dialer,
        // Each command tells of failed dials in its own words, so the dialler's warning would be a repeat.
        open: (host) => Logger.withMinimumLogLevel(dialer.open(host), LogLevel.Error)
      }
    )
    const refused = Stream.runForEach(node.events, (event) => {
      const message = refusalIn(event)
      return message === undefined ? Effect.void : new Failure({ message })
    })
    const stopped = Effect.flatMap(stopSignal, (status) => new Failure({ message: "", status }))
    yield* Effect.raceFirst(Effect.raceFirst(stopped, refused), use(node))
  }).pipe(Effect.scoped)
