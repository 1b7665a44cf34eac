/**
 * Turns a client's JWT into its access. A JWT that does not get in has one of four outcomes:
 *
 * - It can never work: `false`, which stops the client.
 * - It has expired: access that is over, which the relay reports as such.
 * - The keys cannot be fetched: a failure, so the client tries again for as long as that lasts.
 * - No key fits it, or it is not valid yet: a failure at first, and `false` once `Patience` has run out.
 */
import type { Access, LoginRequest } from "@floodmesh/core"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Redacted from "effect/Redacted"
import * as Runtime from "effect/Runtime"
import { compactVerify, decodeJwt, decodeProtectedHeader } from "jose"
import { type Expected, readClaims } from "./Claims.js"
import { jwksVerifier, KeysUnavailable, NoKeyFits } from "./Jwks.js"
import { Patience } from "./Patience.js"

/** How far the issuer's clock may be ahead of the relay's. */
const LEEWAY = 30_000

/** A decoder takes several spellings of one signature, and a kicked user could come back with another of them. */
const isCanonical = (jwt: string): boolean =>
  jwt.split(".").every((part) => Buffer.from(part, "base64url").toString("base64url") === part)

/** The claims of a JWT, whose signature is still to be checked. */
const decode = (jwt: string): Either.Either<unknown, string> => {
  if (!isCanonical(jwt)) return Either.left("it is not plain base64url")
  const parts = Either.try(() => ({ header: decodeProtectedHeader(jwt), claims: decodeJwt(jwt) }))
  if (Either.isLeft(parts)) return Either.left("it is not a signed JWT")
  // An extension can change what the signature covers.
  return parts.right.header.crit === undefined
    ? Either.right(parts.right.claims)
    : Either.left('it has a "crit" header')
}

const refuse = (why: string): Effect.Effect<false> => Effect.as(Effect.logDebug(`refused a JWT: ${why}`), false)

const verifierOf = (key: Redacted.Redacted<string> | URL): Effect.Effect<(jwt: string) => Promise<unknown>> =>
  Effect.map(Effect.runtime(), (runtime) => {
    if (!(key instanceof URL)) {
      return (jwt) => compactVerify(jwt, Buffer.from(Redacted.value(key)), { algorithms: ["HS256"] })
    }
    const log = Runtime.runFork(runtime)
    return jwksVerifier(key, {
      began: (message) => log(Effect.logWarning(message)),
      ended: () => log(Effect.logInfo("The keys that --jwks names can be fetched again."))
    })
  })

/** Makes a relay's `authorize`, by an HS256 secret or by the keys at a JWKS URL. */
export const authorizeJwt = (
  key: Redacted.Redacted<string> | URL,
  expected: Expected
): Effect.Effect<(request: LoginRequest) => Effect.Effect<Access | false, string>> =>
  Effect.map(verifierOf(key), (verify) => {
    const patience = new Patience()
    return Effect.fnUntraced(function* ({ login, room, id }) {
      if (login === undefined) return false
      const client = `${id} ${room}`
      const notYet = (why: string): Effect.Effect<false, string> =>
        patience.allows(client) ? Effect.fail(why) : refuse(why)

      // The claims come first: if they are wrong no key can help, so there is nothing to fetch or to wait for.
      const claimed = Either.flatMap(decode(login), (claims) => readClaims(claims, room, expected))
      if (Either.isLeft(claimed)) return yield* refuse(claimed.left)
      const verified = yield* Effect.either(Effect.tryPromise({ try: () => verify(login), catch: (error) => error }))
      if (Either.isLeft(verified)) {
        const error = verified.left
        if (error instanceof KeysUnavailable) return yield* Effect.fail(error.message)
        return yield* error instanceof NoKeyFits ? notYet(error.message) : refuse(Object(error).message)
      }
      const { access, notBefore } = claimed.right
      if (notBefore > (yield* Clock.currentTimeMillis) + LEEWAY) {
        return yield* notYet("A JWT is not valid yet; compare the clocks of its issuer and this relay.")
      }
      patience.forget(client)
      return access
    })
  })
