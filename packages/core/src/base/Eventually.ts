import * as Effect from "effect/Effect"

/** A result that is a promise only where the platform's crypto is asynchronous. */
export type Eventually<A> = A | Promise<A>

/** Not by `instanceof`, since a page may have replaced `Promise`, as zone.js does. */
export const isPending = <A>(value: Eventually<A>): value is Promise<A> =>
  typeof value === "object" && value !== null && "then" in value && typeof value.then === "function"

export const after = <A, B>(value: Eventually<A>, next: (value: A) => Eventually<B>): Eventually<B> =>
  isPending(value) ? value.then(next) : next(value)

/** Runs `step` for each element, each once the one before has finished. */
export const inTurn = <A>(elements: Iterator<A>, step: (element: A) => Eventually<unknown>): Eventually<undefined> => {
  for (let next = elements.next(); !next.done; next = elements.next()) {
    const result = step(next.value)
    if (isPending(result)) return result.then(() => inTurn(elements, step))
  }
  return undefined
}

/** An effect that waits for the value only if it is a promise. */
export const settled = <A>(value: Eventually<A>): Effect.Effect<A> =>
  isPending(value) ? Effect.promise(() => value) : Effect.succeed(value)
