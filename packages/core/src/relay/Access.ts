/**
 * The request and the result of an app's `authorize` hook, and the conversion of that result into the terms that the
 * relay signs.
 */
import * as Either from "effect/Either"
import type { Answer } from "../base/Answer.js"
import type { Link } from "../link/Transport.js"
import { type Applicant, isName } from "../node/Options.js"
import { utf8 } from "../wire/Bytes.js"
import { MAX_TOPICS, type Terms } from "../wire/Proto.js"

const MAX_INFO_BYTES = 2048
const MAX_TOPIC_BYTES = 4096

/** The argument of the `authorize` hook. It describes a client that is joining a room or renewing its login. */
export interface LoginRequest extends Applicant {
  /** The text that the client gave as its `login`, or `undefined` for a guest. */
  readonly login: string | undefined
  /** Set if the client asks to join as a spectator. */
  readonly spectator?: true
  /** The headers of the HTTP request that opened the link, with names in lower case. */
  readonly headers: NonNullable<Link["headers"]>
}

/** Who a client is, and what it may do in the room. Every member sees `user` and `info`. */
export interface Access {
  /** The app's name for the user, of up to 255 bytes. A guest may have none. */
  readonly user?: string | undefined
  /** Any data about the user, of up to 2 KiB as JSON. */
  readonly info?: unknown
  /**
   * Whether the client may publish, or the list of topics that it may publish to. Default `true`. Presence and direct
   * messages are always allowed.
   */
  readonly publish?: boolean | ReadonlyArray<string> | undefined
  /** Whether the client may join as a spectator, which hears the room without being seen. Default `false`. */
  readonly spectate?: boolean | undefined
  /**
   * When the access ends, as a date or in milliseconds since 1970. The client is asked for a new login before then.
   * Default: never.
   */
  readonly expiresAt?: Date | number | undefined
}

/**
 * The app's hook that checks a login. It returns the client's access, or `false` to refuse the client permanently. If
 * it throws or fails, the client tries again.
 */
export type Authorize = (request: LoginRequest) => Answer<Access | false>

export const ACCESS_FIELDS: ReadonlyArray<keyof Access> = ["user", "info", "publish", "spectate", "expiresAt"]

/**
 * Validates what `authorize` returned and converts it to the terms that the relay signs, or returns what is wrong with
 * it. `expiresAt` is infinite if the access never ends.
 */
export const termsOf = (access: Access): Either.Either<Terms & { readonly expiresAt: number }, string> => {
  if (typeof access !== "object" || access === null) return Either.left("it must give an object, or false")
  const { user, publish = true } = access
  const expiresAt = Math.floor(Number(access.expiresAt ?? Number.POSITIVE_INFINITY))
  const topics: unknown = typeof publish === "boolean" ? [] : publish
  const info = Either.getOrNull(Either.try((): string | undefined => JSON.stringify(access.info)))
  if (user !== undefined && !isName(user)) return Either.left("user must be text of 1 to 255 bytes")
  if (Number.isNaN(expiresAt)) return Either.left("expiresAt must be a date, or milliseconds since 1970")
  if (info === null || utf8(info ?? "").length > MAX_INFO_BYTES) {
    return Either.left(`info must take at most ${MAX_INFO_BYTES} bytes as JSON`)
  }
  if (
    !(
      Array.isArray(topics) &&
      topics.every(isName) &&
      topics.length <= MAX_TOPICS &&
      utf8(topics.join()).length <= MAX_TOPIC_BYTES
    )
  ) {
    return Either.left(`publish must be true, false, or up to ${MAX_TOPICS} topics of ${MAX_TOPIC_BYTES} bytes in all`)
  }
  return Either.right({ user, info, limited: publish !== true || undefined, topics, expiresAt })
}
