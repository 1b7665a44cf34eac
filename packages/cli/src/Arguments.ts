/** Options and variables that commands share, checked so that each mistake gets one sentence that names it. */
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Options from "@effect/cli/Options"
import * as ValidationError from "@effect/cli/ValidationError"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Redacted from "effect/Redacted"
import { Failure } from "./Failure.js"

/** Refuses a value that does not pass `holds`. `expected` completes the sentence "--name must be". */
export const holding = <A>(
  name: string,
  expected: string,
  holds: (value: A) => boolean
): ((option: Options.Options<A>) => Options.Options<A>) =>
  Options.mapEffect((value: A) =>
    holds(value)
      ? Effect.succeed(value)
      : Effect.fail(ValidationError.invalidValue(HelpDoc.p(`--${name} must be ${expected}.`)))
  )

/** An option whose text must pass `holds`. */
export const checked = (name: string, expected: string, holds: (text: string) => boolean): Options.Options<string> =>
  Options.text(name).pipe(holding(name, expected, holds))

export const wholeNumber = (name: string, min: number, max: number): Options.Options<number> =>
  checked(
    name,
    `a whole number from ${min} to ${max}`,
    (text) => /^\d+$/.test(text) && +text >= min && +text <= max
  ).pipe(Options.map(Number), Options.withPseudoName("N"))

export const seconds = (name: string): Options.Options<number> =>
  checked(
    name,
    "a number of seconds above 0 and up to 86400",
    (text) => /^[\d.]+$/.test(text) && +text > 0 && +text <= 86_400
  ).pipe(Options.map(Number), Options.withPseudoName("SECONDS"))

export const topic = (description: string): Options.Options<string | undefined> =>
  checked("topic", "text of 1 to 255 bytes", (text) => text !== "" && Buffer.byteLength(text) <= 255).pipe(
    Options.withDescription(description),
    Options.optional,
    Options.map(Option.getOrUndefined)
  )

/** An empty variable is refused: it is most often a typing slip in a script, and would make a private room public. */
export const secretIn = (variable: string): Effect.Effect<Redacted.Redacted<string> | undefined, Failure> =>
  Effect.suspend(() => {
    const value = process.env[variable]
    return value === ""
      ? Effect.fail(new Failure({ message: `${variable} is empty; give it a value or unset it.` }))
      : Effect.succeed(value === undefined ? undefined : Redacted.make(value))
  })
