/**
 * One login for all the rooms of a connection. A room gets the latest login that the app has given, unless it has had that
 * one already. So the app is asked once for all rooms, and once more for all when they redial or have to renew it.
 */

import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Predicate from "effect/Predicate"
import type * as Redacted from "effect/Redacted"
import * as Runtime from "effect/Runtime"

/** A login, or `undefined` for a guest. */
export type Login = string | Redacted.Redacted<string> | undefined

/** Gives a login, or `null` if the app has no session yet. */
export type LoginGetter =
  | Effect.Effect<Login | null, unknown>
  | (() => Login | null | PromiseLike<Login | null> | Effect.Effect<Login | null, unknown>)

/** A login that was fetched this many milliseconds ago may have expired, or may lack a room that the user has since been given. */
const FRESH = 10_000

interface Fetch {
  readonly fiber: Fiber.RuntimeFiber<Exit.Exit<Login | null, unknown>>
  readonly date: number
  /** How many links wait for the answer. */
  waiting: number
  /** The rooms that have refused this login or kicked its user. If the app joins one again, it needs a new login. */
  readonly refusedIn: Set<string>
}

/** A login that this many rooms have refused is given to no further room. */
const MAX_REFUSALS = 1000

const isOld = ({ date }: Fetch): boolean => Math.abs(Date.now() - date) > FRESH

/** Whether the app has answered, but with an error or with no login. */
const cameToNothing = ({ fiber }: Fetch): boolean => {
  const outcome = fiber.unsafePoll()
  return outcome !== null && !Exit.exists(Exit.flatten(outcome), Boolean)
}

const call = (getter: LoginGetter): Effect.Effect<Login | null, unknown> =>
  Effect.suspend(() => {
    const answer = Effect.isEffect(getter) ? getter : getter()
    // The checks do not narrow these types, hence the casts.
    if (Effect.isEffect(answer)) return answer as Effect.Effect<Login | null, unknown>
    if (!Predicate.isPromiseLike(answer)) return Effect.succeed(answer as Login | null)
    return Effect.tryPromise({ try: () => answer as PromiseLike<Login | null>, catch: (error) => error })
  })

export class SharedLogin {
  private latest: Fetch | undefined
  private rooms = 0
  /** What each of the connection's rooms was last given, and how many times. */
  private readonly given = new Map<string, { readonly fetch: Fetch; readonly times: number }>()
  private readonly hadOld = new Set<string>()

  /** A room asks once for each of the connection's `relays`. */
  constructor(
    private readonly getter: LoginGetter,
    private readonly relays: number
  ) {}

  readonly next = ({ room }: { readonly room: string }): Effect.Effect<Login | null, unknown> =>
    Effect.acquireUseRelease(
      Effect.map(Effect.runtime(), (runtime) => this.fetchFor(room, runtime)),
      ({ fiber }) => Effect.flatten(Fiber.join(fiber)),
      (fetch) => {
        if (--fetch.waiting > 0 || fetch.fiber.unsafePoll() !== null) return Effect.void
        // Every link has given up on it, so the next one does not wait for it in turn.
        if (this.latest === fetch) this.latest = undefined
        return Fiber.interruptFork(fetch.fiber)
      }
    )

  /** Whether the room has been given an old login since this was last asked, so that a new one may fare better. */
  wasOld(room: string): boolean {
    return this.hadOld.delete(room)
  }

  /** The room has ended for good, so the login that it was given is not to be tried there again. */
  refused(room: string): void {
    const { fetch } = this.given.get(room) ?? {}
    if (fetch === undefined || fetch !== this.latest) return
    if (fetch.refusedIn.add(room).size >= MAX_REFUSALS) this.latest = undefined
  }

  /** A room is joined. The user may have signed in since the app last had no login. */
  enter(): void {
    this.rooms++
    if (this.latest !== undefined && cameToNothing(this.latest)) this.latest = undefined
  }

  /** The login goes with the last room, since the next room may be another user's. */
  leave(room: string): void {
    this.given.delete(room)
    this.hadOld.delete(room)
    if (--this.rooms === 0) this.latest = undefined
  }

  private fetchFor(room: string, runtime: Runtime.Runtime<never>): Fetch {
    const last = this.given.get(room)
    let fetch = this.latest?.refusedIn.has(room) ? undefined : this.latest
    let times = last !== undefined && last.fetch === fetch ? last.times : 0
    if (fetch === undefined || times >= this.relays || (isOld(fetch) && (times > 0 || cameToNothing(fetch)))) {
      // It has a fiber of its own, because the room that asked first may leave before the answer comes.
      const fiber = Runtime.runFork(runtime)(Effect.exit(Effect.interruptible(call(this.getter))))
      fetch = this.latest = { fiber, date: Date.now(), waiting: 0, refusedIn: new Set() }
      times = 0
    }
    fetch.waiting++
    this.given.set(room, { fetch, times: times + 1 })
    if (isOld(fetch)) this.hadOld.add(room)
    return fetch
  }
}
