/**
 * Encodes RPC messages as CBOR that every version of floodmesh can read.
 *
 * Version 0.1.0 rejects CBOR tags, but ignores unknown fields. So a bigint, `Date`, `Map` or `Set` is written without
 * its tag, as a plain integer, string, map or array. The omitted tags are listed in the message's first field, `hints`,
 * which is a byte string holding a CBOR list.
 *
 * The list has two numbers for each tag. The first is the tag's position, as a count of CBOR tokens since the previous
 * tag or the start of the message. The second is the tag's number.
 */
import {
  type DecodeOptions,
  decode,
  decodeFirst,
  type EncodeOptions,
  encode,
  objectToTokens,
  Token,
  Tokenizer,
  Type
} from "cborg"
import {
  mapDecoder,
  mapEncoder,
  setDecoder,
  setEncoder,
  TAG_BIGINT_POS,
  TAG_DATE_STRING,
  TAG_MAP,
  TAG_SET
} from "cborg/taglib"
import * as Schema from "effect/Schema"

type TypeEncoder = NonNullable<EncodeOptions["typeEncoders"]>[string]

/**
 * Makes an encoder that writes `convert(value)` in place of the value. The receiver gets the converted value, not the
 * original type.
 */
const substitute =
  <A>(convert: (value: A) => unknown): TypeEncoder =>
  (value, _, options, parents) =>
    objectToTokens(convert(value), options, parents)

// These options omit `cborg`'s `mapSorter`, so an object's keys are written in their original order.
const ENCODING: EncodeOptions = {
  typeEncoders: {
    bigint: (value: bigint) => [
      new Token(Type.tag, TAG_BIGINT_POS),
      new Token(value < 0n ? Type.negint : Type.uint, value)
    ],
    Date: (date: Date) => [new Token(Type.tag, TAG_DATE_STRING), new Token(Type.string, date.toJSON() ?? "")],
    Map: mapEncoder,
    Set: setEncoder,
    // Convert `Error`, `RegExp` and `URL` to the same plain values that the MessagePack encoder of `@effect/rpc` uses.
    Error: substitute(({ name, message, cause }: Error) => [name, message, cause]),
    RegExp: substitute(({ source, flags }: RegExp) => [source, flags]),
    URL: substitute(({ href }: URL) => href)
  }
}

const integer = Schema.decodeUnknownSync(Schema.Union(Schema.Number, Schema.BigIntFromSelf))
const text = Schema.decodeUnknownSync(Schema.String)
const numbers = Schema.decodeUnknownSync(Schema.Array(Schema.Number))

const TAGS: NonNullable<DecodeOptions["tags"]> = {
  [TAG_BIGINT_POS]: (content) => BigInt(integer(content())),
  [TAG_DATE_STRING]: (content) => new Date(text(content())),
  [TAG_MAP]: mapDecoder,
  [TAG_SET]: setDecoder
}

/**
 * Encodes a request or reply. Throws if it contains something that CBOR cannot represent, such as a function or a
 * cycle.
 */
export const encodeMessage = (message: object): Uint8Array => {
  const tokens: Array<Token> = []
  const hints: Array<number> = []
  let hinted = 0
  const gather = (token: ReturnType<typeof objectToTokens>): void => {
    if (Array.isArray(token)) token.forEach(gather)
    else if (token.type !== Type.tag) tokens.push(token)
    else {
      hints.push(tokens.length - hinted, token.value)
      hinted = tokens.length
    }
  }
  gather(objectToTokens({ hints: null, ...message }, ENCODING))
  // Replace the `null` in the message's first field, `hints`, with the real value. That `null` is token 2, after the
  // header of the CBOR map and the key "hints".
  tokens[2] = new Token(Type.bytes, encode(hints))
  // `cborg` cannot encode a list of tokens directly, so pass it a custom encoder for objects that returns our tokens.
  return encode(message, { typeEncoders: { Object: () => tokens } })
}

/**
 * Reads a message's `hints` field, which lists the CBOR tags that the encoder took out and where they belong. If the
 * field is present, it comes first in the message and starts at byte 1. Byte 0 is the message's CBOR map header, which
 * takes only one byte for a map with fewer than 24 fields.
 */
const hintsOf = (bytes: Uint8Array): ReadonlyArray<number> => {
  const [key, rest] = decodeFirst(bytes.subarray(1))
  return key === "hints" ? numbers(decode(decodeFirst(rest)[0])) : []
}

/** Decodes a request or reply, restoring the tags listed in its `hints` field. Throws if the bytes are not valid. */
export const decodeMessage = (bytes: Uint8Array): unknown => {
  const hints = hintsOf(bytes).values()
  const tokens = new Tokenizer(bytes, { allowBigInt: true })
  let untilTag = hints.next().value ?? Number.POSITIVE_INFINITY
  const next = (): Token => {
    if (untilTag-- > 0) return tokens.next()
    const tag = new Token(Type.tag, hints.next().value)
    untilTag = hints.next().value ?? Number.POSITIVE_INFINITY
    return tag
  }
  return decode(bytes, { tags: TAGS, tokenizer: { next, done: () => tokens.done(), pos: () => tokens.pos() } })
}
