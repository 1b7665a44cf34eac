/**
 * How peered relays tell each other which rooms have clients: each floods the names through the relays' own room, at
 * once when a room or a peer is new, and then at intervals. A need that is not repeated lapses, so a relay that dies
 * leaves nothing behind.
 */
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Node } from "../node/Node.js"
import { fromUtf8, utf8 } from "../wire/Bytes.js"

const REPEAT = 2000

/** How long a room stays needed after its last client or announcement. That outlasts a lost repeat and a redial. */
export const NEED_LIFE = 3 * REPEAT

export interface Needs {
  readonly announce: (rooms: ReadonlyArray<string>) => void
}

const make = (
  control: Node,
  rooms: { readonly ours: () => ReadonlyArray<string>; readonly theirs: (room: string) => Effect.Effect<unknown> }
): Effect.Effect<Needs, never, Scope.Scope> =>
  Effect.gen(function* () {
    const run = yield* FiberSet.makeRuntime()
    const announce = (names: ReadonlyArray<string>): Effect.Effect<void> =>
      // With no link to another relay, or a full one, nothing is sent: the next repeat makes up for it.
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
