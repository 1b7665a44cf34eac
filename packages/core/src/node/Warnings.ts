/**
 * Warns of options that will not have the effect that the app probably intended. These are warnings and not errors,
 * because apps that are already released may pass such options and must keep working.
 */
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { warnOfUnknownOptions } from "../base/Unknown.js"
import { COUNTS, DURATIONS, type LinkOptions, type Settings } from "./Options.js"

const { history: _, ...LINK_DURATIONS } = DURATIONS

const LINK_OPTIONS: ReadonlyArray<string> = [
  ...Object.keys({ ...COUNTS, ...LINK_DURATIONS }),
  ...(["maxFrameBytes", "authenticate", "validate", "encrypt", "routing", "acceptUnsigned"] satisfies Array<
    keyof LinkOptions
  >)
]

const SWITCHES = ["encrypt", "sign", "acceptUnsigned", "trustRelay"] as const

const doubtsOf = function* (settings: Settings): Generator<string> {
  const { history, retention, validate } = settings
  for (const [name, value] of Object.entries(settings)) {
    const text = Redacted.isRedacted(value) ? String(Redacted.value(value)) : ""
    if (text === text.trim()) continue
    yield `${name} starts or ends with white space, as a line from a file may. That makes it another ${name}; trim it.`
  }
  for (const name of SWITCHES) {
    if (!["boolean", "undefined"].includes(typeof settings[name])) yield `${name} is not true or false, and is ignored.`
  }
  if (typeof validate === "function") yield "validate is a function, and is ignored. Give it a check for each topic."
  if (history > retention) {
    yield `history (${history} ms) is longer than retention (${retention} ms). The room keeps a message only for its nodes' retention; raise that on the relay too.`
  }
}

/**
 * Logs a warning for each option that is unknown or does not do what it seems to. `owner` names the API that was given
 * the options, and `own` lists the options that it accepts in addition to the shared `LinkOptions`.
 */
export const warnOfOptions = (
  owner: string,
  options: object,
  own: ReadonlyArray<string>,
  settings: Settings
): Effect.Effect<void> =>
  Effect.zipRight(
    warnOfUnknownOptions(owner, options, [...LINK_OPTIONS, ...own]),
    Effect.forEach(doubtsOf(settings), (doubt) => Effect.logWarning(doubt), { discard: true })
  )

/**
 * Returns a function that wraps calls of an API method, and warns of options that are not in `known`. It warns only for
 * the first call that has such an option. `owner` is the method's name, for use in the warning.
 */
export const warningOnce = (
  owner: string,
  known: ReadonlyArray<string>
): (<A, E, R>(options: object, call: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>) => {
  let warned = false
  return (options, call) => {
    for (const name in options) {
      if (warned || known.includes(name)) continue
      warned = true
      return Effect.zipRight(warnOfUnknownOptions(owner, options, known), call)
    }
    return call
  }
}
