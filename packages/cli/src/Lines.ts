import * as Effect from "effect/Effect"
import { doubtAbout, toUtf8, Undecodable } from "./Encoding.js"
import { Failure } from "./Failure.js"

/** The default `maxMessageBytes`, which the command's relay has too. */
const MAX_LINE_BYTES = 2 ** 20

/**
 * Hands over each line of stdin as bytes, without its newline, and reads on only when `use` is done with it.
 * With an `encoding` the line is UTF-8, and CR LF is a newline too. Without, the first odd line gets a warning.
 * A line that is too long fails as soon as it passes the limit, whether or not it ever ends.
 */
export const forEachLine = <E>(
  encoding: string | undefined,
  use: (line: Uint8Array) => Effect.Effect<unknown, E>
): Effect.Effect<void, E | Failure> =>
  Effect.gen(function* () {
    const input: AsyncIterable<Buffer> = encoding === undefined ? process.stdin : toUtf8(process.stdin, encoding)
    const chunks = input[Symbol.asyncIterator]()
    let number = 1
    const read = Effect.tryPromise({
      try: () => chunks.next(),
      catch: (error) =>
        new Failure({
          message:
            error instanceof Undecodable
              ? `Line ${number} ${error.message}, so it and what follows were not sent; check --encoding.`
              : `Cannot read stdin: ${Object(error).message}.`
        })
    })
    let doubt: string | undefined
    const hand = (line: Buffer): Effect.Effect<unknown, E> => {
      if (encoding !== undefined) return use(line.at(-1) === 0x0d ? line.subarray(0, -1) : line)
      if (doubt !== undefined) return use(line)
      doubt = doubtAbout(line, number)
      return doubt === undefined ? use(line) : Effect.zipRight(Effect.logWarning(doubt), use(line))
    }
    const line = Buffer.alloc(MAX_LINE_BYTES)
    let length = 0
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
        yield* hand(Buffer.from(line.subarray(0, length)))
        length = 0
        number++
        start = end + 1
      }
    }
    if (length > 0) yield* hand(line.subarray(0, length))
  })
