/**
 * How relays tell each other which rooms they need, in a room that is reserved for them. A message there is one of:
 *
 * - A room's name, which asks every relay to open that room for a few seconds. Directly linked relays keep repeating
 *   this request for each room in which they have clients, so the rooms of a relay that dies are soon released. Any
 *   relay also sends the request when it kicks a user, and before it stops.
 * - `~open NAME`, used over a message broker: the sender has opened that room. A relay that has data for the room opens
 *   it too, and the other relays do nothing. This message is repeated only when a relay comes or goes.
 * - `~here NAME`: the answer to `~open` from a relay that is using the room itself. It tells the relay that opened the
 *   room to wait for a link from the answering relay.
 *
 * `~open NAME` and `~here NAME` are not valid room names, so relays of earlier releases ignore them.
 */
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Linking, Receiving, Sending } from "../node/Node.js"
import { fromUtf8, type PeerId, utf8 } from "../wire/Bytes.js"

/** How often a request to open a room has to be repeated, in milliseconds. */
export const REPEAT = 2000

/**
 * For how many milliseconds a room stays needed after its last client left or another relay last asked for it. That is
 * long enough to survive one lost request and a reconnection.
 */
export const NEED_LIFE = 3 * REPEAT

const PREFIXES = { summon: "", open: "~open ", here: "~here " }

export type Word = keyof typeof PREFIXES

export interface Needs {
  readonly say: (word: Word, room: string) => void
}

export interface NeedsHost {
  readonly isBus: boolean
  readonly heard: (word: Word, room: string, from: PeerId) => Effect.Effect<unknown>
  /** Called when a link to another relay has opened or closed. That relay may have missed our earlier announcements. */
  readonly relinked: (needs: Needs) => Effect.Effect<unknown>
  /**
   * Called every `REPEAT` milliseconds to repeat our requests that the other relays keep rooms open. It is not called
   * if the relays are connected through a message broker.
   */
  readonly repeat: (needs: Needs) => void
}

const make = (control: Sending & Receiving & Linking, host: NeedsHost): Effect.Effect<Needs, never, Scope.Scope> =>
  Effect.gen(function* () {
    const run = yield* FiberSet.makeRuntime()
    // A transient message is lost if it expires while queued. That is acceptable between directly linked relays, which
    // repeat their announcements at intervals. Relays on a message broker do not, so they send kept messages instead.
    const addressing = host.isBus ? { ttl: 1 } : { transient: true }
    /**
     * The announcements that are waiting to be sent. The set needs no size limit: it grows only while a link is
     * stalled, and a stalled link is closed within seconds.
     */
    const unsaid = new Set<string>()
    const sendAll = Effect.gen(function* () {
      for (const text of unsaid) {
        yield* Effect.ignore(control.send(utf8(text), addressing))
        unsaid.delete(text)
      }
    })
    const needs: Needs = {
      say: (word, room) => {
        const isSending = unsaid.size > 0
        if (control.isLinked && unsaid.add(PREFIXES[word] + room) && !isSending) run(sendAll)
      }
    }
    const hear = (text: string, from: PeerId): Effect.Effect<unknown> => {
      const word = (["open", "here"] as const).find((word) => text.startsWith(PREFIXES[word])) ?? "summon"
      return host.heard(word, text.slice(PREFIXES[word].length), from)
    }
    const heard = yield* control.subscribe(({ to }) => to === undefined)
    run(Stream.runForEach(heard, ({ data, origin }) => hear(fromUtf8(data), origin)))
    run(Stream.runForEach(control.peers.changes, () => host.relinked(needs)))
    if (!host.isBus) run(Effect.forever(Effect.map(Effect.sleep(REPEAT), () => host.repeat(needs))))
    return needs
  }).pipe(Effect.interruptible)

export const Needs: { readonly make: typeof make } = { make }
