/** Writes that wait until the system has taken the bytes, so that a slow reader slows the writer. */
import * as Effect from "effect/Effect"
import { Failure } from "./Failure.js"

const ESCAPED = /(?!\t)[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu

/** Spells out what a terminal would obey instead of show. The escapes are JSON's, so JSON keeps its meaning. */
export const harmless = (text: string): string =>
  text.replace(ESCAPED, (character) =>
    character === "\n" ? "\\n" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`
  )

/** Writes data to stdout. `false` means that the reader has gone, which is no error. */
export const print = (data: string | Uint8Array): Effect.Effect<boolean, Failure> =>
  Effect.async((resume) => {
    process.stdout.write(data, (error?: NodeJS.ErrnoException | null) => {
      if (!error || error.code === "EPIPE" || error.code === "ECONNRESET") resume(Effect.succeed(!error))
      else resume(Effect.fail(new Failure({ message: `Cannot write to stdout: ${error.message}.` })))
    })
  })

/** Writes one line to stderr. */
export const tell = (text: string): Effect.Effect<void> =>
  Effect.async((resume) => {
    process.stderr.write(`${harmless(text)}\n`, () => resume(Effect.void))
  })
