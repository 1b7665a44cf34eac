import * as Effect from "effect/Effect"
import { Failure } from "./Failure.js"

/** The default `maxMessageBytes`, which the command's relay has too. */
const MAX_LINE_BYTES = 2 ** 20

/**
 * Hands over each line of stdin as bytes, without its newline, and reads on only when `use` is done with it.
 * A line that is too long fails as soon as it passes the limit, whether or not it ever ends.
 */
export const forEachLine = <E>(
  use: (line: Uint8Array) => Effect.Effect<unknown, E>
): Effect.Effect<void, E | Failure> =>
  Effect.gen(function* () {
    const chunks: AsyncIterator<Buffer> = process.stdin[Symbol.asyncIterator]()
    const read = Effect.tryPromise({
      try: () => chunks.next(),
      catch: (error) => new Failure({ message: `Cannot read stdin: ${Object(error).message}.` })
    })
    const line = Buffer.alloc(MAX_LINE_BYTES)
    let length = 0
    let number = 1
    for (let next = yield* read; !next.done; next = yield* read) {
      const chunk = next.value
      for (let start = 0; start < chunk.length; ) {
        const newline = chunk.indexOf(0x0a, start)
        const end = newline < 0 ? chunk.length : newline
        if (length + end - start > MAX_LINE_BYTES) {
          const message = `Line ${number} is over the limit of 1 MiB, so it and what follows were not sent; split it.`
          return yield* new Failure({ message })
        }
        length += chunk.copy(line, length, start, end)
        if (newline < 0) break
        yield* use(Buffer.from(line.subarray(0, length)))
        length = 0
        number++
        start = end + 1
      }
    }
    if (length > 0) yield* use(line.subarray(0, length))
  })
