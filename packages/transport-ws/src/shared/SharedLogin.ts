/**
 * One login for all the rooms of a connection. A room gets the latest login that the app has given, unless it has had that
 * one already. So the app is asked once for all rooms, and once more for all when they redial or have to renew it.
 */

import * as Effect from "effect/Effect"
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
  readonly result: Effect.Effect<Login | null, unknown>
  readonly date: number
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
  /** What each of the connection's rooms was last given. */
  private readonly given = new Map<string, { readonly fetch: Fetch; readonly wasOld: boolean }>()

  constructor(private readonly getter: LoginGetter) {}

  readonly next = ({ room }: { readonly room: string }): Effect.Effect<Login | null, unknown> =>
    Effect.flatMap(Effect.runtime(), (runtime) => {
      if (this.latest === undefined || this.given.get(room)?.fetch === this.latest) {
        // It has a fiber of its own, because the room that asked first may leave before the answer comes.
        const fiber = Runtime.runFork(runtime)(Effect.exit(call(this.getter)))
        this.latest = { result: Effect.flatten(Fiber.join(fiber)), date: Date.now() }
      }
      const fetch = this.latest
      this.given.set(room, { fetch, wasOld: Math.abs(Date.now() - fetch.date) > FRESH })
      return fetch.result
    })

  /** Whether the login that the room last got had been fetched a while before, so that a new one may fare better. */
  wasOld(room: string): boolean {
    return this.given.get(room)?.wasOld === true
  }

  forget(room: string): void {
    this.given.delete(room)
  }
}
