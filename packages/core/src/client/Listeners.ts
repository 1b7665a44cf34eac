import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { invalid } from "../base/Errors.js"

/** Runs a listener and logs any error that it throws, so that it cannot stop other listeners or the node. */
export const guarded = (call: () => void): void => {
  try {
    call()
  } catch (error) {
    Effect.runFork(Effect.logError("A floodmesh listener threw.", Cause.die(error)))
  }
}

/**
 * A set of the app's callbacks for one kind of value. A listener that has been removed is never called again, even for
 * the rest of the current batch.
 */
export class Listeners<A> {
  private readonly all = new Set<(batch: ReadonlyArray<A>) => void>()

  /** Adds a listener that is called once for each batch of values. Returns a function that removes it. */
  addForBatches(listener: (batch: ReadonlyArray<A>) => void): () => void {
    this.all.add(listener)
    return () => void this.all.delete(listener)
  }

  /** Adds a listener that is called for each value that passes `wanted`. Returns a function that removes it. */
  add(listener: (value: A) => void, wanted: (value: A) => boolean = () => true): () => void {
    if (typeof listener !== "function") throw invalid("listener", "a function")
    const each = (batch: ReadonlyArray<A>): void => {
      for (const value of batch) if (this.all.has(each) && wanted(value)) guarded(() => listener(value))
    }
    return this.addForBatches(each)
  }

  emit(batch: ReadonlyArray<A>): void {
    for (const listener of [...this.all]) if (this.all.has(listener)) guarded(() => listener(batch))
  }
}

/**
 * Holds a value and notifies subscribers when it changes. `get` and `subscribe` are bound, so they can be passed around
 * as plain functions.
 */
export class Cell<A> {
  private readonly listeners = new Listeners<A>()

  constructor(private value: A) {}

  readonly get = (): A => this.value

  /** Calls `listener` at once and then with each new value, until the returned function is called. */
  readonly subscribe = (listener: (value: A) => void): (() => void) => {
    // Skip a value that is no longer current. If one listener sets a newer value during a notification, the remaining
    // listeners receive that newer value first, and must not receive the older value after it.
    const stop = this.listeners.add(listener, (value) => value === this.value)
    guarded(() => listener(this.value))
    return stop
  }

  set(value: A): void {
    if (value === this.value) return
    this.value = value
    this.listeners.emit([value])
  }
}
