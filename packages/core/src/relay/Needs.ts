/**
 * How linked relays tell each other which rooms have clients. Each relay publishes the names in a room reserved for
 * relays: immediately when it gets a new room or peer, and then at intervals. An announcement expires unless it is
 * repeated, so the rooms of a relay that dies are released.
 */
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Linking, Receiving, Sending } from "../node/Node.js"
import { fromUtf8, utf8 } from "../wire/Bytes.js"

const REPEAT = 2000

/**
 * For how many milliseconds a room stays needed after its last client left or another relay last announced it. That is
 * long enough to survive one lost announcement and a reconnection.
 */
export const NEED_LIFE = 3 * REPEAT

export interface Needs {
  readonly announce: (rooms: ReadonlyArray<string>) => void
}

const make = (
  control: Sending & Receiving & Linking,
  rooms: { readonly ours: () => ReadonlyArray<string>; readonly theirs: (room: string) => Effect.Effect<unknown> }
): Effect.Effect<Needs, never, Scope.Scope> =>
  Effect.gen(function* () {
    const run = yield* FiberSet.makeRuntime()
    const announce = (names: ReadonlyArray<string>): Effect.Effect<void> =>
      // Send nothing if there is no link to another relay, or the send queue is backed up. The names are repeated soon.
      control.canSend({ transient: true })
        ? Effect.ignore(Effect.forEach(names, (name) => control.send(utf8(name), { transient: true })))
        : Effect.void
    const repeat = Effect.suspend(() => announce(rooms.ours()))
    const heard = yield* control.subscribe(() => true)
    run(Stream.runForEach(heard, (message) => rooms.theirs(fromUtf8(message.data))))
    run(Stream.runForEach(control.peers.changes, () => repeat))
    run(Effect.forever(Effect.delay(repeat, REPEAT)))
    return { announce: (names: ReadonlyArray<string>) => void run(announce(names)) }
  }).pipe(Effect.interruptible)

export const Needs: { readonly make: typeof make } = { make }
