/** Input that is not plain UTF-8: `--encoding` converts it, and without that `pub` names the likely cause. */
import { isUtf8 } from "node:buffer"
import * as Options from "@effect/cli/Options"
import * as Either from "effect/Either"
import * as Option from "effect/Option"
import { checked } from "./Arguments.js"

/** `--encoding`, as the Encoding Standard's name for it. */
export const encoding: Options.Options<string | undefined> = checked(
  "encoding",
  "a name such as utf-8, utf-16, windows-1252 or shift_jis; convert others with iconv",
  (name) => Either.isRight(Either.try(() => new TextDecoder(name)))
).pipe(
  Options.withPseudoName("NAME"),
  Options.withDescription("Read text in this encoding, such as utf-16 or windows-1252, and publish it as UTF-8."),
  Options.map((name) => new TextDecoder(name).encoding),
  Options.optional,
  Options.map(Option.getOrUndefined)
)

/** The first bytes that tell an encoding, spelt in Latin-1. UTF-32 comes first: its mark starts as UTF-16's does. */
type Signs = ReadonlyArray<readonly [start: RegExp, encoding: string]>

const MARKS: Signs = [
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, "utf-32"],
  [/^\xef\xbb\xbf/, "utf-8"],
  [/^\xff\xfe/, "utf-16le"],
  [/^\xfe\xff/, "utf-16be"]
]

/** In UTF-16, every other byte of Latin text is zero. */
const ZEROS: Signs = [
  [/^[^\0]\0([^\0]\0|$)/, "utf-16le"],
  [/^\0[^\0]\0([^\0]|$)/, "utf-16be"]
]

const SIGN_BYTES = 4

const detect = (signs: Signs, bytes: Buffer): string | undefined =>
  signs.find(([start]) => start.test(bytes.toString("latin1", 0, SIGN_BYTES)))?.[1]

/** Why readers may see garbage in a line that is sent as it is, and the remedy. Lines count from 1. */
export const doubtAbout = (line: Buffer, number: number): string | undefined => {
  const likely = number === 1 ? detect([...MARKS, ...ZEROS], line) : undefined
  if (likely === undefined && isUtf8(line)) return undefined
  const cause =
    likely === undefined
      ? `Line ${number} is not UTF-8, and may be in a Windows code page`
      : `The input ${likely === "utf-8" ? "starts with a byte-order mark" : `looks like ${likely.toUpperCase()}`}`
  const remedy =
    likely === "utf-32"
      ? "convert it with iconv, since --encoding cannot"
      : `to convert it, add --encoding ${likely ?? "windows-1252, or the name of its own"}`
  return `${cause}. Its bytes are sent as they are; ${remedy}.`
}

/** The input cannot be converted from here on. `message` completes a sentence that starts with "Line N". */
export class Undecodable extends Error {}

/** Joins the first chunks until a byte-order mark would be whole. A short first line is not held back. */
async function* withWholeMark(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0)
  for await (const chunk of chunks) {
    const joined: Buffer = start ? Buffer.concat([start, chunk]) : chunk
    start = start && joined.length < SIGN_BYTES && !joined.includes(0x0a) ? joined : undefined
    if (start === undefined) yield joined
  }
  if (start !== undefined) yield start
}

/**
 * Converts to UTF-8. As in the Encoding Standard, a byte-order mark overrules `named`, and is dropped. At a byte that
 * is not valid, it gives the text before it and throws `Undecodable`.
 */
export async function* toUtf8(chunks: AsyncIterable<Buffer>, named: string): AsyncGenerator<Buffer> {
  let decoders: Record<"strict" | "lenient", InstanceType<typeof TextDecoder>> | undefined
  for await (const chunk of withWholeMark(chunks)) {
    if (decoders === undefined) {
      const name = detect(MARKS, chunk) ?? named
      if (name === "utf-32") throw new Undecodable("is UTF-32, which needs iconv")
      decoders = { strict: new TextDecoder(name, { fatal: true }), lenient: new TextDecoder(name) }
    }
    // The strict decoder says whether a chunk is valid, and the lenient one how far.
    const { strict, lenient } = decoders
    const text = lenient.decode(chunk, { stream: true })
    const valid = Either.isRight(Either.try(() => strict.decode(chunk, { stream: true })))
    yield Buffer.from(valid ? text : text.slice(0, text.indexOf("\ufffd")))
    if (!valid) throw new Undecodable(`is not valid ${strict.encoding}`)
  }
  if (decoders?.lenient.decode()) throw new Undecodable(`ends in the middle of a ${decoders.strict.encoding} character`)
}
