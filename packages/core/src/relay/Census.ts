/**
 * Finds a room's spectators on all relays, for the operator's calls. Only a spectator's own relay knows of it, so the
 * others are asked, by direct messages in the room that is reserved for relays. Both messages are JSON:
 *
 * - With the topic `spectators?`: `{ call, room, user }`. Without `user` it asks for all.
 * - With the topic `spectators`: `{ call, spectators, isLast }`, as often as it takes to list them.
 */
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Message } from "../node/Message.js"
import type { Linking, Membership, Receiving, Running, Sending } from "../node/Node.js"
import { fromUtf8, type PeerId, utf8 } from "../wire/Bytes.js"

const QUESTION = "spectators?"
const ANSWER = "spectators"
/** So many spectators fit in one message, with the largest `info`. */
const PAGE = 200
/** How many milliseconds the other relays have to answer. */
const PATIENCE = 2000

export type WatchedNode = Running & Membership & Linking

interface Spectator {
  readonly id: PeerId
  readonly user: string | undefined
  readonly info: unknown
}

export interface Census {
  /** The spectators of the node's room, or those of one user, once for each link. A relay that does not answer is logged. */
  readonly ask: (node: WatchedNode, user?: string) => Effect.Effect<ReadonlyArray<Spectator>>
}

/** One of the operator's calls that waits for answers. */
interface Call {
  readonly found: Array<Spectator>
  readonly waitsFor: Set<PeerId>
  readonly done: Deferred.Deferred<void>
}

const spectatorsOn = (node: WatchedNode | undefined, user: string | undefined): Array<Spectator> =>
  (node?.spectators ?? []).flatMap(({ id, run }) => {
    const grant = node?.grants.ofRun(id, run)
    return user === undefined || grant?.terms.user === user ? { id, user: grant?.terms.user, info: grant?.info } : []
  })

/** `control` is this relay's node in the relays' own room, if it can have other relays. */
export const makeCensus = (
  control: (Sending & Receiving) | undefined,
  nodeOf: (room: string) => WatchedNode | undefined
): Effect.Effect<Census, never, Scope.Scope> =>
  Effect.gen(function* () {
    if (control === undefined)
      return { ask: (node, user) => Effect.sync(() => spectatorsOn(node, user)) } satisfies Census
    const calls = new Map<number, Call>()
    let lastCall = 0
    const send = (to: PeerId, topic: string, value: object): Effect.Effect<void> =>
      Effect.ignore(control.send(utf8(JSON.stringify(value)), { to, topic }))

    const hear = Effect.fnUntraced(function* ({ origin, topic, data }: Message) {
      const { call, room, user, spectators, isLast } = Object(
        Either.getOrNull(Either.try(() => JSON.parse(fromUtf8(data))))
      )
      if (topic === QUESTION) {
        const left = spectatorsOn(nodeOf(room), user)
        do yield* send(origin, ANSWER, { call, spectators: left.splice(0, PAGE), isLast: left.length === 0 })
        while (left.length > 0)
      }
      const waiting = topic === ANSWER ? calls.get(call) : undefined
      if (!waiting?.waitsFor.has(origin) || !Array.isArray(spectators)) return
      for (const { id, user, info } of spectators) waiting.found.push({ id, user, info })
      if (isLast) waiting.waitsFor.delete(origin)
      if (waiting.waitsFor.size === 0) yield* Deferred.succeed(waiting.done, undefined)
    })
    const run = yield* FiberSet.makeRuntime()
    run(Effect.interruptible(Stream.runForEach(yield* control.subscribe(({ to }) => to !== undefined), hear)))

    const ask: Census["ask"] = Effect.fnUntraced(function* (node, user) {
      const { directory, links } = node
      const found = spectatorsOn(node, user)
      const relays = [...directory.all()].filter(({ id }) => id !== node.id && directory.audienceOf(id) > 0)
      if (relays.length === 0) return found
      const [call, waitsFor, done] = [++lastCall, new Set(relays.map(({ id }) => id)), yield* Deferred.make<void>()]
      calls.set(call, { found, waitsFor, done })
      yield* Effect.forEach(relays, ({ id }) => send(id, QUESTION, { call, room: links.room, user })).pipe(
        Effect.zipRight(Deferred.await(done)),
        Effect.timeout(PATIENCE),
        Effect.orElse(() =>
          Effect.logWarning(`${waitsFor.size} of the other relays did not list their spectators in time.`)
        ),
        Effect.ensuring(Effect.sync(() => calls.delete(call)))
      )
      return found
    })
    return { ask }
  })
