import { getPublicKey, hashes } from "@noble/ed25519"
import { sha512 } from "@noble/hashes/sha2.js"
import { sodium } from "#sodium"
import type { Eventually } from "../base/Eventually.js"

/**
 * Derives the Ed25519 public key from a seed. This version is synchronous even in a browser, so that a node's Effect
 * `Layer` can be built with `runSync`. The browser bundle of `@floodmesh/client` does not need that, so it replaces
 * this file with the asynchronous `WebPublicKey.ts`.
 */
export const publicKeyOf = (seed: Uint8Array): Eventually<Uint8Array> => {
  hashes.sha512 ??= sha512
  if (sodium === undefined) return getPublicKey(seed)
  const publicKey = new Uint8Array(32)
  sodium.crypto_sign_seed_keypair(publicKey, new Uint8Array(64), seed)
  return publicKey
}
