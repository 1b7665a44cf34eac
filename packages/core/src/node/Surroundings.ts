/** Tells a node when its browser page is left or shown again, and when its machine may have woken from sleep. */

export interface Surroundings {
  /** Called when the browser page is being closed, or put in the back/forward cache. */
  readonly left: () => void
  /** Called when the browser page is shown again, becomes visible, or resumes after the browser froze it. */
  readonly returned: () => void
  /**
   * Called twice a second of real time, so that the node can detect a sleep by comparing the date with the monotonic
   * clock. Polling is needed because no event fires when a machine wakes.
   */
  readonly poll: () => void
}

/**
 * The nodes of this process that are polled to detect sleep. They share one timer, which does not keep the process
 * alive.
 */
const polled = new Set<Surroundings>()
let timer: ReturnType<typeof setInterval> | undefined

/** Starts passing page events and regular polls to `surroundings`. Returns a function that stops them. */
export const observe = (surroundings: Surroundings): (() => void) => {
  const page: Document | undefined = globalThis.document
  const visible = (): unknown => page?.visibilityState === "visible" && surroundings.returned()
  const listeners = [
    [page?.defaultView, "pagehide", surroundings.left],
    [page?.defaultView, "pageshow", surroundings.returned],
    [page, "resume", surroundings.returned],
    [page, "visibilitychange", visible]
  ] as const
  for (const [target, name, listener] of listeners) target?.addEventListener(name, listener)
  polled.add(surroundings)
  timer ??= setInterval(() => {
    for (const { poll } of polled) poll()
  }, 500)
  timer.unref?.()
  return () => {
    for (const [target, name, listener] of listeners) target?.removeEventListener(name, listener)
    if (!polled.delete(surroundings) || polled.size > 0) return
    clearInterval(timer)
    timer = undefined
  }
}
