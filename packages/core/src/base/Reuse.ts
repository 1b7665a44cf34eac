import * as Equal from "effect/Equal"

/** Deeper than any state that an app means, and far from the end of the stack. */
const MAX_DEPTH = 32

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" &&
  value !== null &&
  (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)

const share = (previous: unknown, next: unknown, depth: number): unknown => {
  if (Equal.equals(previous, next)) return previous
  if (depth === 0 || !isPlain(previous) || !isPlain(next) || Array.isArray(previous) !== Array.isArray(next))
    return next
  const entries = Object.entries(next).map(([key, value]) => [key, share(previous[key], value, depth - 1)] as const)
  const same = entries.every(([key, value]) => Object.hasOwn(previous, key) && previous[key] === value)
  if (same && entries.length === Object.keys(previous).length) return previous
  return Array.isArray(next) ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}

/** `next`, built from the parts of `previous` that equal its own, so that what has not changed keeps its identity. */
export const reuse = <A>(previous: unknown, next: A): A => share(previous, next, MAX_DEPTH) as A
