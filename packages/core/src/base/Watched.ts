import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import * as Stream from "effect/Stream"
import { Fanout, type Outlet } from "./Fanout.js"

/** A value that changes. Yield it for the current value, or follow `changes`. */
export interface Watched<A> extends Effect.Effect<A> {
  /** The current value and then each new one. A slow reader skips to the latest. */
  readonly changes: Stream.Stream<A>
}

/** A `Watched` as core itself sees it. */
export interface Live<A> extends Watched<A> {
  readonly changes: Outlet<A>
}

/** The owner's side of a `Watched`. */
export interface Signal<A> {
  readonly watched: Live<A>
  readonly current: () => A
  readonly changed: () => void
  readonly end: () => void
}

/** A `Watched` over `read`, which runs only when someone looks, and may return the previous value to mean no change. */
export const watch = <A>(read: (previous: A | undefined) => A): Signal<A> => {
  let cached: { readonly value: A } | undefined
  let stale = false
  const current = (): A => {
    if (cached === undefined || stale) cached = { value: read(cached?.value) }
    stale = false
    return cached.value
  }
  const signals = new Fanout<true>(
    1,
    () => 1,
    () => {}
  )
  const news = (): (() => Array<A>) => {
    let last: { readonly value: A } | undefined
    return () => {
      const value = current()
      if (last !== undefined && Equal.equals(last.value, value)) return []
      last = { value }
      return [value]
    }
  }
  const changes = signals.stream(() => [true], news)
  return {
    watched: Object.assign(Effect.sync(current), { changes }),
    current,
    changed: () => {
      stale = true
      signals.push([true])
    },
    end: () => signals.end()
  }
}

export const mapWatched = <A, B>(source: Watched<A>, f: (value: A) => B): Watched<B> =>
  Object.assign(Effect.map(source, f), { changes: Stream.changes(Stream.map(source.changes, f)) })

/** Waits until the value passes `test`. `stopped` gives the failure for a node that stops first. */
export const awaitValue = <A, E>(
  source: Live<A>,
  test: (value: A) => boolean,
  stopped: () => E
): Effect.Effect<void, E> =>
  Effect.flatMap(
    source.changes.each((values) => values.some(test)),
    // Those who follow the same change by a stream, such as that of events, get to see it first.
    (passed) => (passed ? Effect.yieldNow() : Effect.fail(stopped()))
  )
