/** Reads a JWT's claims as a client's access. It checks neither the signature nor the time. */
import type { Access } from "@floodmesh/core"
import * as Either from "effect/Either"
import * as Predicate from "effect/Predicate"

/** The claims that an issuer may keep under another name. */
export const RENAMEABLE = ["sub", "aud", "rooms", "publish", "info", "spectate"] as const

type Renameable = (typeof RENAMEABLE)[number]

/** What a relay asks of every JWT. */
export interface Expected {
  readonly issuer?: string
  readonly audience?: string
  /** Where the issuer keeps each claim that does not have its usual name. */
  readonly names?: { readonly [Name in Renameable]?: string }
}

/** What a JWT gives its holder, from `notBefore` (in milliseconds since 1970) on. */
export interface Claimed {
  readonly access: Access
  readonly notBefore: number
}

/**
 * The value under a name. A dot steps into an object, as in `app_metadata.rooms`, but may also be part of a key, as in
 * `https://app.example/rooms`. So the whole name is tried first, and then each way to split it at a dot.
 */
const valueAt = (holder: unknown, name: string): unknown => {
  if (!Predicate.isRecord(holder)) return undefined
  // Many serialisers write `null` for a field that is not set.
  if (Object.hasOwn(holder, name)) return holder[name] ?? undefined
  for (const { index } of name.matchAll(/\./g)) {
    const key = name.slice(0, index)
    const value = Object.hasOwn(holder, key) ? valueAt(holder[key], name.slice(index + 1)) : undefined
    if (value !== undefined) return value
  }
  return undefined
}

const matches = (pattern: unknown, room: string): boolean =>
  typeof pattern === "string" && (pattern.endsWith("*") ? room.startsWith(pattern.slice(0, -1)) : pattern === room)

/** The access that the claims give to `room`, or why they give none. The reason quotes nothing from the token. */
export const readClaims = (claims: unknown, room: string, expected: Expected): Either.Either<Claimed, string> => {
  const { issuer, audience, names } = expected
  const nameOf = (claim: Renameable): string => names?.[claim] ?? claim
  const [sub, aud, rooms, publish, info, spectate] = RENAMEABLE.map((claim) => valueAt(claims, nameOf(claim)))
  const [iss, exp, nbf = 0] = ["iss", "exp", "nbf"].map((name) => valueAt(claims, name))
  const fault = (name: string, what: string): Either.Either<never, string> => Either.left(`its "${name}" claim ${what}`)

  if (issuer !== undefined && iss !== issuer) return fault("iss", `is not ${issuer}`)
  if (audience !== undefined && ![aud].flat().includes(audience)) return fault(nameOf("aud"), `lacks ${audience}`)
  if (typeof exp !== "number") return fault("exp", "is missing, or is not a number")
  if (typeof nbf !== "number") return fault("nbf", "is not a number")
  // Some issuers give a user's number in their database.
  const user = Number.isSafeInteger(sub) ? String(sub) : sub
  if (typeof user !== "string") return fault(nameOf("sub"), "is missing, or is not text")
  if (rooms === undefined) return fault(nameOf("rooms"), "is missing; if it has another name, see --jwt-claim")
  if (![rooms].flat().some((pattern) => matches(pattern, room))) return fault(nameOf("rooms"), `lacks ${room}`)
  // Some issuers can only put text in a custom claim. The relay checks the type of whatever else is there.
  const rights = (publish === "true" || publish === "false" ? publish === "true" : publish) as Access["publish"]
  // Any other value is no error, because an app's JWTs may have had a claim of this name before it meant anything here.
  const maySpectate = spectate === true || spectate === "true"
  const access = { user, info, publish: rights, ...(maySpectate && { spectate: true }), expiresAt: exp * 1000 }
  return Either.right({ access, notBefore: nbf * 1000 })
}
