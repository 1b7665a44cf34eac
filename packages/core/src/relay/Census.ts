/**
 * Finds a room's spectators, which are clients that only listen, on all relays. The operator's calls such as `peers`
 * need this list. A spectator is known only to the relay that it is connected to, so we ask the other relays, by direct
 * messages in the room that is reserved for relays. The request and the answer are JSON:
 *
 * - The request has the topic `spectators?` and is `{ call, room, user }`. Without `user` it asks for all spectators.
 * - The answer has the topic `spectators` and is `{ call, spectators, isLast }`. A long list takes several answers.
 */
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Message } from "../node/Message.js"
import type { Linking, Membership, Receiving, Running, Sending } from "../node/Node.js"
import { fromUtf8, isPeerId, type PeerId, utf8 } from "../wire/Bytes.js"

const QUESTION = "spectators?"
const ANSWER = "spectators"
/**
 * The most listen-only clients that a relay lists in one answer to another relay. This many fit in one message, even if
 * each client's `info` has the maximum size.
 */
const PAGE = 200
/** How many milliseconds we wait for the other relays to list their listen-only clients. */
const PATIENCE = 2000

export type WatchedNode = Running & Membership & Linking

interface Spectator {
  readonly id: PeerId
  readonly user: string | undefined
  readonly info: unknown
  /** When the spectator's relay last confirmed its login, by that relay's clock. */
  readonly grantedAt: number | undefined
}

export interface Census {
  /**
   * Lists the listen-only clients of the node's room on all relays, or only those of `user` if it is given. A client is
   * listed once for each of its links. If a relay does not answer in time, a warning is logged.
   */
  readonly ask: (node: WatchedNode, user?: string) => Effect.Effect<ReadonlyArray<Spectator>>
}

/** The state of an unfinished request in which we asked the other relays to list their listen-only clients. */
interface Call {
  readonly found: Array<Spectator>
  readonly waitsFor: Set<PeerId>
  readonly done: Deferred.Deferred<void>
}

const spectatorsOn = (node: WatchedNode | undefined, user: string | undefined): Array<Spectator> =>
  (node?.spectators ?? []).flatMap(({ id, run }) => {
    const grant = node?.grants.ofRun(id, run)
    if (user !== undefined && grant?.terms.user !== user) return []
    return { id, user: grant?.terms.user, info: grant?.info, grantedAt: grant?.issuedAt }
  })

/**
 * Makes the service that lists a room's listen-only clients on all relays. `control` is our node in the room where
 * relays talk to each other. It is `undefined` if this relay is set up to run alone.
 */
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
      for (const { id, user, info, grantedAt } of spectators.map(Object)) {
        const date = Number.isSafeInteger(grantedAt) ? grantedAt : undefined
        if (isPeerId(id)) waiting.found.push({ id, user, info, grantedAt: date })
      }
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
