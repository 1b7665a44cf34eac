import { getPublicKey, hashes } from "@noble/ed25519"
import { sha512 } from "@noble/hashes/sha2.js"
import { sodium } from "#sodium"
import type { Eventually } from "../base/Eventually.js"

/**
 * The Ed25519 public key of a seed. It answers at once in a browser too, so that a node's layer can be built with
 * `runSync`. The plain client has no such need, and is bundled with `WebPublicKey.ts` in its place.
 */
export const publicKeyOf = (seed: Uint8Array): Eventually<Uint8Array> => {
  hashes.sha512 ??= sha512
  if (sodium === undefined) return getPublicKey(seed)
  const publicKey = new Uint8Array(32)
  sodium.crypto_sign_seed_keypair(publicKey, new Uint8Array(64), seed)
  return publicKey
}
