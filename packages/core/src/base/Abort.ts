/**
 * Lets any number of calls wait on one `AbortSignal`, through a single shared event listener. With a listener for each
 * call, Node would warn of a leak above ten listeners, and each new listener would take longer to add than the last.
 */

const waiting = new WeakMap<AbortSignal, Set<() => void>>()

function notify(this: AbortSignal): void {
  for (const listener of waiting.get(this) ?? []) listener()
}

/**
 * Calls `listener` when the signal is aborted. If the signal was aborted already, the listener is never called. Returns
 * a function that removes the listener.
 */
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
