/**
 * ChaCha20-Poly1305, from `sodium-native`, `node:crypto` or `@noble/ciphers`. All three are synchronous, which is
 * required for encrypting a link's frames.
 */
import type * as NodeCrypto from "node:crypto"
import { chacha20poly1305 } from "@noble/ciphers/chacha.js"
import { concatBytes } from "@noble/hashes/utils.js"
import { sodium } from "#sodium"
import { native } from "./Native.js"
import { plain, randomBytes } from "./Platform.js"
import type { Sodium } from "./Sodium.js"

type Operation = (key: Uint8Array, nonce: Uint8Array, context: Uint8Array, bytes: Uint8Array) => Uint8Array

const TAG = 16
const NONCE = 12

const viaNode = (node: typeof NodeCrypto): readonly [Operation, Operation] => [
  (key, nonce, context, bytes) => {
    const cipher = node.createCipheriv("chacha20-poly1305", key, nonce, { authTagLength: TAG })
    if (context.length > 0) cipher.setAAD(context, { plaintextLength: bytes.length })
    const body = cipher.update(bytes)
    cipher.final()
    return concatBytes(body, cipher.getAuthTag())
  },
  (key, nonce, context, bytes) => {
    const decipher = node.createDecipheriv("chacha20-poly1305", key, nonce, { authTagLength: TAG })
    if (context.length > 0) decipher.setAAD(context, { plaintextLength: bytes.length - TAG })
    decipher.setAuthTag(bytes.subarray(-TAG))
    const body = decipher.update(bytes.subarray(0, -TAG))
    decipher.final()
    return plain(body)
  }
]

const SLAB = 16 * 1024
let slab = new Uint8Array(0)

/**
 * Allocates space for a ciphertext. A small ciphertext gets a slice of a shared buffer, because allocating a buffer for
 * it would take longer than encrypting it. Plaintext is never put in the shared buffer.
 */
const carve = (length: number): Uint8Array => {
  if (length > SLAB / 8) return new Uint8Array(length)
  if (length > slab.length) slab = new Uint8Array(SLAB)
  const space = slab.subarray(0, length)
  slab = slab.subarray(length)
  return space
}

const viaSodium = (library: Sodium): readonly [Operation, Operation] => [
  (key, nonce, context, bytes) => {
    const out = carve(bytes.length + TAG)
    library.crypto_aead_chacha20poly1305_ietf_encrypt(out, bytes, context.length > 0 ? context : null, null, nonce, key)
    return out
  },
  (key, nonce, context, bytes) => {
    const out = new Uint8Array(bytes.length - TAG)
    library.crypto_aead_chacha20poly1305_ietf_decrypt(out, null, bytes, context.length > 0 ? context : null, nonce, key)
    return out
  }
]

const viaNoble: readonly [Operation, Operation] = [
  (key, nonce, context, bytes) => chacha20poly1305(key, nonce, context).encrypt(bytes),
  (key, nonce, context, bytes) => chacha20poly1305(key, nonce, context).decrypt(bytes)
]

// In Electron and Bun, `node:crypto` lacks ChaCha20-Poly1305, so we try the cipher on these inputs before relying on
// it.
const trial = [new Uint8Array(32), new Uint8Array(NONCE), new Uint8Array(1)] as const
const forLarge: readonly [Operation, Operation] = [
  (native(viaNode, ([tried]) => tried(...trial, new Uint8Array(1))) ?? viaNoble)[0],
  (native(viaNode, ([, tried]) => tried(...trial, viaNoble[0](...trial, new Uint8Array(1)))) ?? viaNoble)[1]
]

const forAll = sodium && viaSodium(sodium)

/** Below a kilobyte, setting up a cipher of `node:crypto` costs more than doing the work in JavaScript. */
const fastestFor = (bytes: Uint8Array): readonly [Operation, Operation] =>
  forAll ?? (bytes.length < 1024 ? viaNoble : forLarge)

export const encrypt: Operation = (key, nonce, context, bytes) => fastestFor(bytes)[0](key, nonce, context, bytes)

/** Returns the plaintext, or `undefined` if the key or context is wrong or the bytes were altered. */
export const decrypt = (...[key, nonce, context, bytes]: Parameters<Operation>): Uint8Array | undefined => {
  try {
    return fastestFor(bytes)[1](key, nonce, context, bytes)
  } catch {
    return undefined
  }
}

/**
 * Encrypts with a random nonce and puts the nonce in front of the result. Use it when a counter cannot serve as the
 * nonce, because several nodes share the key or the key outlives a restart.
 */
export const seal = (key: Uint8Array, context: Uint8Array, bytes: Uint8Array): Uint8Array => {
  const nonce = randomBytes(NONCE)
  return concatBytes(nonce, encrypt(key, nonce, context, bytes))
}

export const unseal = (key: Uint8Array, context: Uint8Array, bytes: Uint8Array): Uint8Array | undefined =>
  decrypt(key, bytes.subarray(0, NONCE), context, bytes.subarray(NONCE))
