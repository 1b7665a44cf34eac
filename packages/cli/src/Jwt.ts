/** Turns a client's JWT into its access. */
import type { Access, LoginRequest } from "@floodmesh/core"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Redacted from "effect/Redacted"
import { errors, type JWTVerifyResult, jwtVerify } from "jose"
import { jwksVerifier } from "./Jwks.js"

/** A decoder takes several spellings of one signature, and a kicked user could come back with another of them. */
const isCanonical = (jwt: string): boolean =>
  jwt.split(".").every((part) => Buffer.from(part, "base64url").toString("base64url") === part)

const matches = (pattern: unknown, room: string): boolean =>
  typeof pattern === "string" && (pattern.endsWith("*") ? room.startsWith(pattern.slice(0, -1)) : pattern === room)

const refuse = (why: string): Effect.Effect<false> => Effect.as(Effect.logDebug(`refused a JWT: ${why}`), false)

/** A relay's `authorize`, by an HS256 secret or by the keys at a JWKS URL. */
export const authorizeJwt = (
  key: Redacted.Redacted<string> | URL,
  expected: { readonly issuer?: string; readonly audience?: string }
): ((request: LoginRequest) => Effect.Effect<Access | false, string>) => {
  // jose is not to judge the times: they lead to another try, and only for a token that is good in every other way.
  const options = { ...expected, requiredClaims: ["exp", "sub"], clockTolerance: Number.MAX_SAFE_INTEGER }
  const verify: (jwt: string) => Promise<JWTVerifyResult> =
    key instanceof URL
      ? jwksVerifier(key, options)
      : (jwt) => jwtVerify(jwt, Buffer.from(Redacted.value(key)), { ...options, algorithms: ["HS256"] })

  return Effect.fnUntraced(function* ({ login, room }) {
    if (login === undefined) return false
    if (!isCanonical(login)) return yield* refuse("it is not plain base64url")
    const result = yield* Effect.either(Effect.tryPromise({ try: () => verify(login), catch: (error) => error }))
    if (Either.isLeft(result)) {
      const { message } = Object(result.left)
      return yield* result.left instanceof errors.JOSEError ? refuse(message) : Effect.fail<string>(message)
    }
    const { sub, exp = 0, nbf = 0, rooms, publish, info } = result.right.payload
    if (!Array.isArray(rooms)) return yield* refuse('its "rooms" claim is not a list')
    if (!rooms.some((pattern) => matches(pattern, room))) return yield* refuse(`its "rooms" claim lacks ${room}`)
    if (nbf * 1000 > (yield* Clock.currentTimeMillis)) {
      return yield* Effect.fail("A JWT is not valid yet; compare the clocks of its issuer and this relay.")
    }
    // The relay checks the types of `user` and `publish`, and that `expiresAt` is still ahead.
    return { user: sub, info, publish: publish as Access["publish"], expiresAt: exp * 1000 }
  })
}
