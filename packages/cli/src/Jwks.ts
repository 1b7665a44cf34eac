/** The public keys at a JWKS URL, fetched again when they are old or do not fit a token. */
import { setTimeout as sleep } from "node:timers/promises"
import { createRemoteJWKSet, errors, type JWTVerifyOptions, type JWTVerifyResult, jwtVerify } from "jose"

/** The least time between two fetches, whatever clients send and however the fetches end. */
const PAUSE = 1000
/** How long a key is believed after the issuer has withdrawn it. */
const MAX_AGE = 300_000

/** No HMAC, whose key would be public here. A key fits only the algorithms of its type, or the one that it names. */
const ALGORITHMS = "RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519".split(" ")

const isWrongKey = (error: unknown): boolean =>
  error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed

/** Verifies tokens by the keys at `url`. It rejects with a `JOSEError` only if the token is at fault. */
export const jwksVerifier = (url: URL, options: JWTVerifyOptions): ((jwt: string) => Promise<JWTVerifyResult>) => {
  // jose's own refetching is off: it turns a new key down during its cooldown, and has none after a failed fetch.
  const keys = createRemoteJWKSet(url, { cooldownDuration: Infinity, cacheMaxAge: Infinity })
  const checks = { ...options, algorithms: ALGORITHMS }
  let fetchedAt = -Infinity
  let mayFetch: Promise<unknown> = Promise.resolve()
  let next: Promise<void> | undefined

  /** Waits for a fetch that starts after this call. All who wait share it. */
  const refresh = (): Promise<void> => {
    next ??= mayFetch.then(async () => {
      next = undefined
      const fetched = keys.reload()
      mayFetch = Promise.allSettled([fetched, sleep(PAUSE)])
      await fetched.catch((error: Error) => {
        throw new Error(`Cannot get the keys that --jwks names: ${Object(error.cause).code ?? error.message}.`)
      })
      fetchedAt = performance.now()
    })
    return next
  }

  const verify = (jwt: string): Promise<JWTVerifyResult> =>
    jwtVerify(jwt, keys, checks).catch(async (error: unknown) => {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error
      // A token with no `kid` may be from any of them.
      for await (const key of error) {
        const result = await jwtVerify(jwt, key, checks).catch((error) =>
          isWrongKey(error) ? undefined : Promise.reject(error)
        )
        if (result !== undefined) return result
      }
      throw new errors.JWSSignatureVerificationFailed()
    })

  return (jwt) => {
    const verifyAfresh = (): Promise<JWTVerifyResult> => refresh().then(() => verify(jwt))
    if (performance.now() - fetchedAt > MAX_AGE) return verifyAfresh()
    return verify(jwt).catch((error) => (isWrongKey(error) ? verifyAfresh() : Promise.reject(error)))
  }
}
