import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { Feed } from "./Feed.js"

/** A value that changes. Yield it for the current value, or follow `changes`. */
export interface Watched<A> extends Effect.Effect<A> {
  /** The current value and then each new one. A slow reader skips to the latest. */
  readonly changes: Stream.Stream<A>
}

/** A `Watched` over `read`, which runs only when someone looks, and the function that says that it has changed. */
export const watch = <A>(read: () => A): { readonly watched: Watched<A>; changed(): void; end(): void } => {
  let cached: { readonly value: A } | undefined
  const current = (): A => {
    cached ??= { value: read() }
    return cached.value
  }
  const signals = new Feed<true>(
    1,
    () => 1,
    () => {}
  )
  const changes = Stream.unwrapScoped(signals.subscribe({}, () => [true])).pipe(Stream.map(current))
  return {
    watched: Object.assign(Effect.sync(current), { changes }),
    changed: () => {
      cached = undefined
      signals.push([true])
    },
    end: () => signals.end()
  }
}
