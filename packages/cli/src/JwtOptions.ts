/** The relay's flags and variable that make it ask for a JWT. */
import * as Options from "@effect/cli/Options"
import type { RelayOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Record from "effect/Record"
import * as Redacted from "effect/Redacted"
import { checked, holding, secretIn } from "./Arguments.js"
import { type Expected, RENAMEABLE } from "./Claims.js"
import { type Failure, misuse } from "./Failure.js"
import { blame } from "./Words.js"

interface JwtOptions {
  readonly jwks: Option.Option<URL>
  readonly issuer: Option.Option<string>
  readonly audience: Option.Option<string>
  readonly names: NonNullable<Expected["names"]>
}

/** RFC 7518 asks for a key as long as the hash. */
const SECRET_BYTES = 32

const isJwksUrl = (text: string): boolean => /^https?:\/\/[^/@]+(\/|$)/i.test(text) && URL.canParse(text)

const claim = (name: string, description: string): Options.Options<Option.Option<string>> =>
  checked(name, "text that is not empty", (text) => text !== "").pipe(
    Options.withDescription(description),
    Options.optional
  )

const RENAMING = new RegExp(`^(${RENAMEABLE.join("|")})=(\\S+)$`)

/** Of two names for one claim, the later holds. */
const names = Options.text("jwt-claim").pipe(
  Options.withPseudoName("CLAIM=NAME"),
  Options.withDescription(
    `Where a JWT has one of ${RENAMEABLE.join(", ")}, such as aud=client_id or rooms=app_metadata.rooms.`
  ),
  Options.repeated,
  holding("jwt-claim", `one of ${RENAMEABLE.join(", ")} and its name in the JWT, as in aud=client_id`, (texts) =>
    texts.every((text) => RENAMING.test(text))
  ),
  Options.map((texts): JwtOptions["names"] => Object.fromEntries(texts.map((text) => text.split(/=(.*)/, 2))))
)

const NO_AUDIENCE =
  "--jwks has no --jwt-audience, so a JWT that these keys signed for any other app gets in. At a provider whose keys " +
  "serve many tenants, such as Firebase, Google or Microsoft, that is any tenant's JWT; set --jwt-audience."

/** `--jwks`, `--jwt-issuer`, `--jwt-audience` and `--jwt-claim`. */
export const jwt = {
  jwks: checked("jwks", "an https:// or http:// URL with no user or password", isJwksUrl).pipe(
    Options.withPseudoName("URL"),
    Options.withDescription("Ask clients for a JWT signed by a key at this URL. For HS256, set FLOODMESH_JWT_SECRET."),
    Options.map((text) => new URL(text)),
    Options.optional
  ),
  issuer: claim("jwt-issuer", "The iss claim that a JWT must have."),
  audience: claim("jwt-audience", "The aud claim that a JWT must have."),
  names
}

const doubtAbout = (key: Redacted.Redacted<string> | URL): string | undefined => {
  if (key instanceof URL) {
    const isSafe = key.protocol === "https:" || /^(localhost|127\.[\d.]+|\[::1\])$/.test(key.hostname)
    return isSafe ? undefined : "--jwks is plain HTTP, so anyone on the way can swap the keys; use https://."
  }
  const text = Redacted.value(key)
  if (Buffer.byteLength(text) < SECRET_BYTES) {
    return `FLOODMESH_JWT_SECRET is short, and any JWT lets its holder guess at it; use ${SECRET_BYTES} random bytes or more.`
  }
  if (text !== text.trim()) return "FLOODMESH_JWT_SECRET starts or ends with white space, which is part of it; trim it."
}

/** The `authorize` that these ask for, if any. Only then is jose loaded. */
export const authorizeBy = (options: JwtOptions): Effect.Effect<RelayOptions["authorize"], Failure> =>
  Effect.gen(function* () {
    const secret = yield* secretIn("FLOODMESH_JWT_SECRET")
    const jwks = Option.getOrUndefined(options.jwks)
    const expected = Record.getSomes({ issuer: options.issuer, audience: options.audience })
    if (secret && jwks) return yield* misuse("--jwks and FLOODMESH_JWT_SECRET exclude each other; keep one.")
    if (secret && Redacted.value(secret).includes("-----BEGIN ")) {
      return yield* misuse("FLOODMESH_JWT_SECRET holds a PEM key, but is for HS256; serve public keys for --jwks.")
    }
    const key = secret ?? jwks
    if (key === undefined) {
      const [stray] = [...Object.keys(expected), ...Object.keys(options.names).map(() => "claim")]
      return stray === undefined ? undefined : yield* misuse(`--jwt-${stray} needs FLOODMESH_JWT_SECRET or --jwks.`)
    }
    if (options.names.aud !== undefined && expected.audience === undefined) {
      return yield* misuse("--jwt-claim names the audience's claim, so it needs --jwt-audience.")
    }
    if (jwks && expected.audience === undefined) yield* Effect.logWarning(blame(NO_AUDIENCE))
    const doubt = doubtAbout(key)
    if (doubt !== undefined) yield* Effect.logWarning(blame(doubt))
    const { authorizeJwt } = yield* Effect.promise(() => import("./Jwt.js"))
    return yield* authorizeJwt(key, { ...expected, names: options.names })
  })
