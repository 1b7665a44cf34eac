import * as Effect from "effect/Effect"
import { printable } from "./Errors.js"

/** How many letters must be added, removed or changed to turn one word into the other. */
const distance = (from: string, to: string): number => {
  let row = Array.from({ length: to.length + 1 }, (_, i) => i)
  for (const [i, letter] of [...from].entries()) {
    const next = [i + 1]
    for (const [j, other] of [...to].entries()) {
      next.push(Math.min((row[j] ?? 0) + Number(letter !== other), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1))
    }
    row = next
  }
  return row.at(-1) ?? 0
}

/**
 * Logs a warning for each option that is set but is not in `known`, and suggests the name that was probably meant.
 * `owner` names the API that was given the options. Transports call this to treat a misspelt option as core does.
 */
export const warnOfUnknownOptions = (
  owner: string,
  options: object,
  known: ReadonlyArray<string>
): Effect.Effect<void> =>
  Effect.forEach(
    Object.entries(options).filter(([name, value]) => value !== undefined && !known.includes(name)),
    ([name]) => {
      const off = (other: string): number => distance(name.toLowerCase(), other.toLowerCase())
      const [meant] = known.filter((other) => off(other) <= (name.length > 5 ? 2 : 1)).sort((a, b) => off(a) - off(b))
      const hint = meant === undefined ? "" : ` Did you mean ${meant}?`
      return Effect.logWarning(`${owner} has no option ${printable(name)}, and ignores it.${hint}`)
    },
    { discard: true }
  )
