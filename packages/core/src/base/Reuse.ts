import * as Equal from "effect/Equal"

/**
 * How many levels of nested objects `reuse` compares. The limit is deep enough for any app's state, and shallow enough
 * that the recursion cannot overflow the stack.
 */
const MAX_DEPTH = 32

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" &&
  value !== null &&
  (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)

const share = (previous: unknown, next: unknown, depth: number): unknown => {
  if (previous === next || typeof next !== "object") return next
  if (Equal.equals(previous, next)) return previous
  if (depth === 0 || !isPlain(previous) || !isPlain(next) || Array.isArray(previous) !== Array.isArray(next))
    return next
  const keys = Object.keys(next)
  let same = keys.length === Object.keys(previous).length
  // `shared` starts as `next` itself. The loop replaces it with a copy before the first write, so `next` is never
  // modified. Writing to a key named `__proto__` cannot change the copy's prototype, because the spread that makes the
  // copy defines that key as an own property.
  let shared = next
  for (const key of keys) {
    const value = Object.hasOwn(previous, key) ? share(previous[key], next[key], depth - 1) : next[key]
    same &&= Object.hasOwn(previous, key) && previous[key] === value
    if (value === next[key]) continue
    if (shared === next) shared = Array.isArray(next) ? Object.assign([], next) : { ...next }
    shared[key] = value
  }
  return same ? previous : shared
}

/**
 * Returns a value equal to `next`, in which every part that has not changed is the same object as in `previous`.
 * Callers can then detect changes with `===`.
 */
export const reuse = <A>(previous: unknown, next: A): A => share(previous, next, MAX_DEPTH) as A
