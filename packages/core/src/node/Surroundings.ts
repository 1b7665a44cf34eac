/** Tells a node when its page is left or shown again, and when its machine may have woken. */

export interface Surroundings {
  /** The page is being closed, or put in the back/forward cache. */
  readonly left: () => void
  /** The page is shown, visible or unfrozen again. */
  readonly returned: () => void
  /** Called twice a second of real time, to compare the clocks. No timer rings because a machine wakes. */
  readonly poll: () => void
}

/** One timer serves all the nodes of a process, and does not keep it alive. */
const polled = new Set<Surroundings>()
let timer: ReturnType<typeof setInterval> | undefined

/** Returns the function that stops it. */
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
