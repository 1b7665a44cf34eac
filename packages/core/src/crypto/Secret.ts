/** Generates secrets in text form, and derives keys from them. */
import { hkdf } from "@noble/hashes/hkdf.js"
import { sha256 } from "@noble/hashes/sha2.js"
import * as Redacted from "effect/Redacted"
import { after, type Eventually } from "../base/Eventually.js"
import { toHex, utf8 } from "../wire/Bytes.js"
import { type KeyPair, keyPair } from "./Ed25519.js"
import { base64url, randomBytes } from "./Platform.js"

/**
 * Generates a secret of 256 random bits, as text that is safe in a URL. Use it as a private room's secret, a node's
 * `identity` or a relay token.
 */
export const generateSecret = (): Redacted.Redacted<string> => Redacted.make(`fm1_${base64url(randomBytes(32))}`)

export const isGenerated = (secret: Redacted.Redacted<string>): boolean =>
  /^fm1_[\w-]{43}$/.test(Redacted.value(secret))

export const deriveKey = (material: Uint8Array, purpose: string): Uint8Array =>
  hkdf(sha256, material, utf8("floodmesh"), utf8(purpose), 32)

export const identitySeed = (secret: Redacted.Redacted<string>): Uint8Array =>
  deriveKey(utf8(Redacted.value(secret)), "identity")

export interface SharedKeys {
  /** A key pair derived from a shared secret. A node proves that it knows the secret by signing with this key pair. */
  readonly proof: KeyPair
  readonly sealing: Uint8Array
}

/**
 * Derives a key pair and an encryption key from a private room's secret or from a relay token. Anyone who sees the
 * derived public key can use it to test guesses of the secret. So a secret that did not come from `generateSecret` is
 * first stretched with scrypt, using 32 MiB of memory. The scrypt code is loaded only in that case.
 */
export const sharedKeys = (secret: Redacted.Redacted<string>, purpose: string): Eventually<SharedKeys> => {
  const text = utf8(Redacted.value(secret).normalize("NFKC"))
  const material = isGenerated(secret)
    ? text
    : import("@noble/hashes/scrypt.js").then(({ scryptAsync }) =>
        scryptAsync(text, utf8(`floodmesh ${purpose}`), { N: 2 ** 15, r: 8, p: 1 })
      )
  return after<Uint8Array, SharedKeys>(material, (bytes) =>
    after(keyPair(deriveKey(bytes, `proof ${purpose}`)), (proof) => ({
      proof,
      sealing: deriveKey(bytes, `sealing ${purpose}`)
    }))
  )
}

export const roomKeys = (room: string, secret: Redacted.Redacted<string>): Eventually<SharedKeys> =>
  sharedKeys(secret, `room ${room}`)

/** The name under which transports and relays know a private room. */
export const privateRoomName = (keys: SharedKeys): string => `~${toHex(keys.proof.publicKey)}`

/** Returns the public key, in hex, that a private room's name contains. Returns undefined for any other name. */
export const roomKeyOf = (room: string): string | undefined =>
  /^~[0-9a-f]{64}$/.test(room) ? room.slice(1) : undefined
