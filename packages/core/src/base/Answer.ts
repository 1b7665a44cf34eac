import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"

/** What an app's hook may return: the value itself, a Promise of it, or an Effect. */
export type Answer<A> = A | PromiseLike<A> | Effect.Effect<A, unknown>

/**
 * Calls one of the app's hooks and turns its result into an Effect. A throw becomes a defect, and a rejected promise a
 * failure.
 */
export const ask = <A>(hook: () => Answer<A>): Effect.Effect<A, unknown> =>
  Effect.suspend(() => {
    const answer = hook()
    // The casts are needed because `A` could itself be an Effect or a Promise, so these checks do not narrow the type.
    if (Effect.isEffect(answer)) return answer as Effect.Effect<A, unknown>
    if (!Predicate.isPromiseLike(answer)) return Effect.succeed(answer as A)
    return Effect.tryPromise({ try: () => answer as PromiseLike<A>, catch: (error) => error })
  })
