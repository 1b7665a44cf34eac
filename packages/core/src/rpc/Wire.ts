/**
 * The wire format of RPC. Each call uses one channel. The caller writes a request, and the server writes any chunks of
 * streamed values and then the handler's result or a failure. Each message is CBOR, preceded by its 32-bit big-endian
 * length. Closing the channel interrupts the call.
 *
 * We do not use the MessagePack serialisation of `@effect/rpc`. Its decoder allocates an array of whatever length the
 * sender claims, which is unsafe with untrusted peers.
 */
import { concatBytes } from "@noble/hashes/utils.js"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import { printable } from "../base/Errors.js"
import type { Channel, ChannelError } from "../channel/Channel.js"
import { decodeMessage, encodeMessage } from "./Cbor.js"

const MAX_BYTES = 4 * 2 ** 20

export const DEFAULT_NAME = "rpc"

/**
 * A call failed for a reason other than an error from its handler. This is the `cause` of the call's `RpcClientError`.
 */
export class CallError extends Data.TaggedError("CallError")<{
  /**
   * Why the call failed. Three of the reasons need explaining:
   *
   * - `undecodable`: the payload does not fit the server's schema, or a message cannot be encoded or is too large.
   * - `unavailable`: the peer has no RPC server with the name that the client asked for, or has too many calls.
   * - `peer-gone`: the peer left or became unreachable. The handler may still have run.
   */
  readonly reason: "timeout" | "unknown-method" | "undecodable" | "unavailable" | "peer-gone"
  readonly message: string
}> {}

export const Request = Schema.Struct({
  tag: Schema.String,
  payload: Schema.Unknown,
  headers: Schema.Array(Schema.mutable(Schema.Tuple(Schema.String, Schema.String))),
  traceId: Schema.optional(Schema.String),
  spanId: Schema.optional(Schema.String),
  sampled: Schema.optional(Schema.Boolean),
  /** Milliseconds that the handler may take for each reply. */
  timeout: Schema.Number,
  /** True if the caller does not wait for a reply. */
  notify: Schema.Boolean
})

export const Reply = Schema.Union(
  Schema.TaggedStruct("Chunk", { values: Schema.NonEmptyArray(Schema.Unknown) }),
  Schema.TaggedStruct("Exit", { exit: Schema.Unknown }),
  Schema.TaggedStruct("Failure", {
    reason: Schema.Literal("timeout", "unknown-method", "undecodable"),
    message: Schema.String
  })
)
export type Reply = typeof Reply.Type

const undecodable = (cause: unknown): CallError =>
  new CallError({ reason: "undecodable", message: `A call's message cannot be carried: ${printable(String(cause))}` })

export const fromChannel = ({ reason, message }: ChannelError): CallError => {
  const unavailable = reason === "refused" || reason === "limit"
  return new CallError({ reason: unavailable ? "unavailable" : reason === "timeout" ? reason : "peer-gone", message })
}

export const frame = (value: typeof Request.Type | Reply): Either.Either<Uint8Array, CallError> =>
  Either.flatMap(Either.try({ try: () => encodeMessage(value), catch: undecodable }), (body) => {
    if (body.length > MAX_BYTES) return Either.left(undecodable(`it is over ${MAX_BYTES} bytes; stream it in parts`))
    const bytes = concatBytes(new Uint8Array(4), body)
    new DataView(bytes.buffer).setUint32(0, body.length)
    return Either.right(bytes)
  })

/** Reads a channel as a stream of length-prefixed CBOR messages, each checked against `schema`. */
export const messagesOn = <A>(channel: Channel, schema: Schema.Schema<A>): Stream.Stream<A, CallError> => {
  const parse = Schema.decodeUnknownSync(schema)
  let pieces: Array<Uint8Array> = []
  let held = 0
  /** The length of the next message, once its 4-byte prefix has been read. */
  let length: number | undefined
  const take = (piece: Uint8Array): Array<A> => {
    const messages: Array<A> = []
    pieces.push(piece)
    held += piece.length
    if (held < (length ?? 4)) return messages
    let rest = concatBytes(...pieces)
    for (let size = length ?? 4; rest.length >= size; size = length ?? 4) {
      if (length !== undefined) messages.push(parse(decodeMessage(rest.subarray(0, size))))
      length = length === undefined ? new DataView(rest.buffer, rest.byteOffset).getUint32(0) : undefined
      if ((length ?? 0) > MAX_BYTES) throw new RangeError(`it is over ${MAX_BYTES} bytes`)
      rest = rest.subarray(size)
    }
    pieces = [rest]
    held = rest.length
    return messages
  }
  return channel.read.pipe(
    Stream.mapError(fromChannel),
    Stream.mapConcatEffect((piece) => Effect.try({ try: () => take(piece), catch: undecodable }))
  )
}
