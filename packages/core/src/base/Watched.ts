import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import * as Stream from "effect/Stream"
import { Fanout, type Outlet } from "./Fanout.js"

/** A value that changes over time. Run it as an effect to get the current value, or read the stream `changes`. */
export interface Watched<A> extends Effect.Effect<A> {
  /** The current value and then each new one. A slow reader skips to the latest. */
  readonly changes: Stream.Stream<A>
}

/** A `Watched` for use inside core. Its `changes` can also be read by callback, without Effect's stream runner. */
export interface Live<A> extends Watched<A> {
  readonly changes: Outlet<A>
}

/**
 * The controls of a `Watched` value, held by the code that produces it: call `changed` when the value may have changed,
 * and `end` when it never will again.
 */
export interface WatchedSource<A> {
  readonly watched: Live<A>
  readonly current: () => A
  readonly changed: () => void
  readonly end: () => void
}

/**
 * Makes a `Watched` whose value is computed by `read`. After a change, `read` runs only when someone asks for the
 * value. `read` is given the previous value, and may return it to say that nothing has changed.
 */
export const watch = <A>(read: (previous: A | undefined) => A): WatchedSource<A> => {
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

/**
 * Waits until the value passes `test`. If the source ends first, because its node has stopped, this fails with the
 * error that `stopped` returns.
 */
export const awaitValue = <A, E>(
  source: Live<A>,
  test: (value: A) => boolean,
  stopped: () => E
): Effect.Effect<void, E> =>
  Effect.flatMap(
    source.changes.each((values) => values.some(test)),
    // Yield before returning. Other fibers may be reading the same change from a stream, and they should see it before
    // the caller continues.
    (passed) => (passed ? Effect.yieldNow() : Effect.fail(stopped()))
  )
