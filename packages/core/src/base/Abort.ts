/**
 * Lets any number of calls wait on one `AbortSignal`. They share a single event listener, because Node warns of a leak
 * when a signal has more than ten, and takes longer to add each.
 */

const waiting = new WeakMap<AbortSignal, Set<() => void>>()

function notify(this: AbortSignal): void {
  for (const listener of waiting.get(this) ?? []) listener()
}

/** Calls `listener` when the signal is aborted, unless it already is. Returns a function that removes the listener. */
export const onAbort = (signal: AbortSignal | undefined, listener: () => void): (() => void) => {
  if (signal === undefined) return () => {}
  const listeners = waiting.get(signal) ?? new Set()
  waiting.set(signal, listeners)
  if (listeners.size === 0) signal.addEventListener("abort", notify)
  listeners.add(listener)
  return () => {
    listeners.delete(listener)
    if (listeners.size === 0) signal.removeEventListener("abort", notify)
  }
}
