/**
 * The values of a call, as CBOR that every version can read.
 *
 * Version 0.1.0 refuses CBOR tags, but ignores a field that it does not know. So a bigint, a `Date`, a `Map` and a `Set`
 * are written as a plain integer, string, map and array, and their tags travel apart, in the message's first field,
 * `hints`. That is a byte string with a CBOR list of numbers, two for each tag: how many tokens lie between the tag
 * before (or the start of the message) and this one, and the tag's number.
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

/** Writes another value in place of one, with no way back. */
const substitute =
  <A>(convert: (value: A) => unknown): TypeEncoder =>
  (value, _, options, parents) =>
    objectToTokens(convert(value), options, parents)

// With no `mapSorter`, keys keep their order.
const ENCODING: EncodeOptions = {
  typeEncoders: {
    bigint: (value: bigint) => [
      new Token(Type.tag, TAG_BIGINT_POS),
      new Token(value < 0n ? Type.negint : Type.uint, value)
    ],
    Date: (date: Date) => [new Token(Type.tag, TAG_DATE_STRING), new Token(Type.string, date.toJSON() ?? "")],
    Map: mapEncoder,
    Set: setEncoder,
    // These three arrive as they do through the MessagePack of `@effect/rpc`.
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

/** Throws if the message holds what cannot be carried, such as a function or a cycle. */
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
  // The message's head and the key come first.
  tokens[2] = new Token(Type.bytes, encode(hints))
  // A type's encoder is the only way to hand `cborg` ready tokens.
  return encode(message, { typeEncoders: { Object: () => tokens } })
}

/** A message has fewer than 24 fields, so its head is one byte. */
const hintsOf = (bytes: Uint8Array): ReadonlyArray<number> => {
  const [key, rest] = decodeFirst(bytes.subarray(1))
  return key === "hints" ? numbers(decode(decodeFirst(rest)[0])) : []
}

/** Throws if the bytes are not a message. */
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
