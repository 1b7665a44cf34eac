import * as Data from "effect/Data"

/** An option or argument is not valid. `option` names it, and the message says which values are accepted. */
export class InvalidOption extends Data.TaggedError("InvalidOption")<{
  readonly option: string
  readonly message: string
}> {}

/** A size or a count is over its limit. `limit` is the name of that limit, and `max` is the most that it allows. */
export class LimitExceeded extends Data.TaggedError("LimitExceeded")<{
  readonly limit: string
  readonly max: number
  readonly message: string
}> {}

/** A value does not fit its schema, or a topic's validator refused it. Nothing was sent. */
export class InvalidMessage extends Data.TaggedError("InvalidMessage")<{
  readonly message: string
  readonly cause?: unknown
}> {}

/**
 * The node has stopped permanently: its scope closed, another node is running with the same identity, or every peer
 * that it dials has refused it.
 */
export class NodeStopped extends Data.TaggedError("NodeStopped")<{
  readonly reason: "closed" | "identity-conflict" | "refused"
  readonly message: string
}> {}

/** The node's login does not allow it to publish to `topic`. Nothing was sent. */
export class Forbidden extends Data.TaggedError("Forbidden")<{
  readonly topic: string | undefined
  readonly message: string
}> {}

/** Everything that sending a message can fail with. */
export type PublishError = InvalidOption | LimitExceeded | InvalidMessage | NodeStopped | Forbidden

/**
 * Throw this from the `login` option, or fail with it, when no later attempt to log in can succeed, for example because
 * the user has signed out. The node then stops, and reports this error's message as the reason. After any other error
 * the node tries again.
 */
export class LoginRefused extends Data.TaggedError("LoginRefused")<{ readonly message: string }> {
  constructor(reason: string | { readonly message: string } = "the app has no login") {
    super(typeof reason === "string" ? { message: reason } : reason)
  }
}

/** Bytes from a peer that do not follow the wire format. */
export class Malformed extends Data.TaggedError("Malformed")<{ readonly message: string }> {}

export const invalid = (option: string, expected: string): InvalidOption =>
  new InvalidOption({ option, message: `${option} must be ${expected}.` })

/** Makes a peer's text safe to put in a log or a terminal: short, on one line, with no control characters. */
export const printable = (text: string): string => text.slice(0, 300).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, "\ufffd")

/**
 * Makes the error for a value that does not fit its schema. The schema's error message may quote data from a peer, so
 * it is passed through `printable`, which makes it safe to log.
 */
export const misfit = (
  what: string,
  cause: { readonly message: string },
  fault = "does not fit its schema"
): InvalidMessage =>
  new InvalidMessage({
    message: `${what} ${fault}: ${printable(cause.message.replace(/\s+/g, " "))}`,
    cause
  })

/** Makes the error for a value that cannot be written as JSON, or for bytes that cannot be read as JSON. */
export const notJson = (what: string, error: unknown): InvalidMessage =>
  misfit(what, new Error(String(error)), "is not valid JSON")
