import * as Effect from "effect/Effect"

/**
 * A value, or a promise of it. Crypto operations return this, because they are synchronous in Node and asynchronous
 * with WebCrypto.
 */
export type Eventually<A> = A | Promise<A>

/**
 * Whether the value is a promise. It looks for `then` instead of using `instanceof`, because a page may have replaced
 * `Promise`, as zone.js does.
 */
export const isPending = <A>(value: Eventually<A>): value is Promise<A> =>
  typeof value === "object" && value !== null && "then" in value && typeof value.then === "function"

export const after = <A, B>(value: Eventually<A>, next: (value: A) => Eventually<B>): Eventually<B> =>
  isPending(value) ? value.then(next) : next(value)

/** Runs `step` for each element in order. If a step returns a promise, the next step waits for it. */
export const inSequence = <A>(
  elements: Iterator<A>,
  step: (element: A) => Eventually<unknown>
): Eventually<undefined> => {
  for (let next = elements.next(); !next.done; next = elements.next()) {
    const result = step(next.value)
    if (isPending(result)) return result.then(() => inSequence(elements, step))
  }
  return undefined
}

/** Turns a value, or a promise of one, into an effect. The effect is asynchronous only in the case of a promise. */
export const settled = <A>(value: Eventually<A>): Effect.Effect<A> =>
  isPending(value) ? Effect.promise(() => value) : Effect.succeed(value)
