/** Encodes and decodes a peer's state and its other presence values as JSON, and enforces their size limit. */
import * as Either from "effect/Either"
import { type InvalidMessage, LimitExceeded, Malformed, notJson } from "../base/Errors.js"
import { fromUtf8, utf8 } from "../wire/Bytes.js"

export const MAX_STATE_BYTES = 16 * 1024

export const parseJson = (bytes: Uint8Array): unknown => {
  if (bytes.length > MAX_STATE_BYTES) return new Malformed({ message: `it is over ${MAX_STATE_BYTES} bytes` })
  try {
    return bytes.length === 0 ? undefined : JSON.parse(fromUtf8(bytes))
  } catch {
    return new Malformed({ message: "it is not JSON" })
  }
}

export const checkSize = (what: string, { length }: Uint8Array): LimitExceeded | undefined => {
  if (length <= MAX_STATE_BYTES) return undefined
  const message = `${what} takes ${length} bytes and the limit is ${MAX_STATE_BYTES}; publish large data as messages.`
  return new LimitExceeded({ limit: "state size", max: MAX_STATE_BYTES, message })
}

export const toJson = (what: string, value: unknown): Either.Either<Uint8Array, InvalidMessage | LimitExceeded> =>
  Either.flatMap(
    Either.try({
      try: () => utf8(JSON.stringify(value) ?? ""),
      catch: (error) => notJson(what, error)
    }),
    (bytes) => {
      const fault = checkSize(what, bytes)
      return fault ? Either.left(fault) : Either.right(bytes)
    }
  )
