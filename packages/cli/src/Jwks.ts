/** The public keys at a JWKS URL, fetched again when they are old or do not fit a token. */
import { setTimeout as sleep } from "node:timers/promises"
import { compactVerify, createRemoteJWKSet, errors } from "jose"

/** The least time between two fetches, whatever clients send and however the fetches end. */
const PAUSE = 1000
/** How long a key is believed after the issuer has withdrawn it, as long as the URL answers. */
const MAX_AGE = 5 * 60_000
/** While the URL does not answer, the last keys that it gave are used until they are this old. */
const MAX_AGE_IN_OUTAGE = 24 * 3_600_000
/** How long a login waits for new keys when there are old ones. A URL that hangs must not use up the handshake's time. */
const WAIT_FOR_NEW_KEYS = 2000

/** No HMAC, whose key would be public here. A key fits only the algorithms of its type, or the one that it names. */
const CHECKS = { algorithms: "RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519".split(" ") }

/** The keys could not be fetched, so nothing is known about the token. */
export class KeysUnavailable extends Error {}

/** The keys were just fetched, and none verifies the token. The issuer may be about to publish one that does. */
export class NoKeyFits extends Error {}

/** Told when fetches begin to fail while old keys still serve, and when they work again. */
export interface OutageListener {
  readonly began: (message: string) => void
  readonly ended: () => void
}

/** Whether a token failed for a reason that other keys could mend. A key that cannot be imported gives no `JOSEError`. */
const isAboutKeys = (error: unknown): boolean =>
  !(error instanceof errors.JOSEError) ||
  error instanceof errors.JWKSNoMatchingKey ||
  error instanceof errors.JWKSInvalid ||
  error instanceof errors.JWSSignatureVerificationFailed

/** Checks signatures by the keys at `url`. It rejects with one of the two errors above, unless the token is at fault. */
export const jwksVerifier = (url: URL, outage: OutageListener): ((jwt: string) => Promise<unknown>) => {
  // jose's own refetching is off: it turns a new key down during its cooldown, and has none after a failed fetch.
  const keys = createRemoteJWKSet(url, { cooldownDuration: Infinity, cacheMaxAge: Infinity })
  let fetchedAt = -Infinity
  let isInOutage = false
  let mayFetch: Promise<unknown> = Promise.resolve()
  let next: Promise<void> | undefined
  const age = (): number => performance.now() - fetchedAt

  /** Waits for a fetch that starts after this call. All who wait share it. */
  const refresh = (): Promise<void> => {
    next ??= mayFetch.then(async () => {
      next = undefined
      const fetched = keys.reload()
      mayFetch = Promise.allSettled([fetched, sleep(PAUSE)])
      await fetched.catch((error: Error) => {
        const cause = error.cause instanceof Error ? Object(error.cause).code : undefined
        const message = `Cannot get the keys that --jwks names: ${typeof cause === "string" ? cause : error.message}.`
        if (!isInOutage && age() < MAX_AGE_IN_OUTAGE) {
          isInOutage = true
          outage.began(`${message} The last good keys are used until they are 24 hours old.`)
        }
        throw new KeysUnavailable(message)
      })
      fetchedAt = performance.now()
      if (isInOutage) outage.ended()
      isInOutage = false
    })
    return next
  }

  const verify = (jwt: string): Promise<unknown> =>
    compactVerify(jwt, keys, CHECKS).catch(async (error: unknown) => {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error
      // A token with no `kid` may be from any of them.
      for await (const key of error) {
        const result = await compactVerify(jwt, key, CHECKS).catch((error) =>
          isAboutKeys(error) ? undefined : Promise.reject(error)
        )
        if (result !== undefined) return result
      }
      throw new errors.JWSSignatureVerificationFailed()
    })

  const verifyAfter = async (fetched: Promise<void>, jwt: string): Promise<unknown> => {
    await fetched
    return verify(jwt).catch((error) => {
      throw isAboutKeys(error) ? new NoKeyFits(`No key that --jwks names verifies a JWT: ${error.message}.`) : error
    })
  }

  return async (jwt) => {
    if (age() > MAX_AGE_IN_OUTAGE) return verifyAfter(refresh(), jwt)
    const fetched = age() > MAX_AGE ? refresh() : undefined
    if (fetched)
      await Promise.race([Promise.allSettled([fetched]), sleep(WAIT_FOR_NEW_KEYS, undefined, { ref: false })])
    return verify(jwt).catch((error) =>
      isAboutKeys(error) ? verifyAfter(fetched ?? refresh(), jwt) : Promise.reject(error)
    )
  }
}
