/**
 * Ed25519 from `node:crypto`, WebCrypto or `@noble/curves`, whichever is fastest here.
 *
 * Left alone, the three disagree about crafted signatures, and a packet that one node accepts and the next refuses
 * would split a room. So all follow one rule: the key and R are canonical and not of small order, S is below the group
 * order, and the equation holds without the cofactor.
 */
import type * as NodeCrypto from "node:crypto"
import { ED25519_TORSION_SUBGROUP, ed25519 } from "@noble/curves/ed25519.js"
import { bytesToNumberLE, equalBytes } from "@noble/curves/utils.js"
import { sha512 } from "@noble/hashes/sha2.js"
import { concatBytes } from "@noble/hashes/utils.js"
import { Lru } from "../base/Lru.js"
import { fromHex, toHex } from "../wire/Bytes.js"
import { native } from "./Native.js"
import { type Eventually, jwk, plain } from "./Platform.js"
import { type AgreementKey, agreementKey } from "./X25519.js"

export type Sign = (message: Uint8Array) => Eventually<Uint8Array>
type Verify = (message: Uint8Array, signature: Uint8Array) => Eventually<boolean>

export interface Backend {
  readonly signer: (seed: Uint8Array, publicKey: Uint8Array) => Sign
  readonly verifier: (publicKey: Uint8Array) => Verify
}

export const nobleBackend: Backend = {
  signer: (seed) => (message) => ed25519.sign(message, seed),
  // `ed25519.verify` multiplies by the cofactor, and so accepts signatures that the other two refuse.
  verifier: (publicKey) => (message, signature) => {
    try {
      const { BASE, Fn } = ed25519.Point
      const r = signature.subarray(0, 32)
      const k = Fn.create(bytesToNumberLE(sha512(concatBytes(r, publicKey, message))))
      const sB = BASE.multiplyUnsafe(bytesToNumberLE(signature.subarray(32)))
      return equalBytes(sB.subtract(ed25519.Point.fromBytes(publicKey).multiplyUnsafe(k)).toBytes(), r)
    } catch {
      return false
    }
  }
}

export const nodeBackend = (node: typeof NodeCrypto): Backend => ({
  signer: (seed, publicKey) => {
    const key = node.createPrivateKey({ format: "jwk", key: jwk("Ed25519", publicKey, seed) })
    return (message) => plain(node.sign(null, message, key))
  },
  verifier: (publicKey) => {
    const key = node.createPublicKey({ format: "jwk", key: jwk("Ed25519", publicKey) })
    return (message, signature) => node.verify(null, message, key, signature)
  }
})

// WebCrypto's types exclude shared memory, which core never allocates.
const source = (bytes: Uint8Array): BufferSource => bytes as BufferSource

/** A browser whose WebCrypto lacks Ed25519 fails the import, and falls back. */
export const webBackend = (subtle: SubtleCrypto): Backend => ({
  signer: (seed, publicKey) => {
    const imported = subtle
      .importKey("jwk", jwk("Ed25519", publicKey, seed), "Ed25519", false, ["sign"])
      .catch(() => {})
    return async (message) => {
      const key = await imported
      return key ? new Uint8Array(await subtle.sign("Ed25519", key, source(message))) : ed25519.sign(message, seed)
    }
  },
  verifier: (publicKey) => {
    const imported = subtle.importKey("raw", source(publicKey), "Ed25519", false, ["verify"]).catch(() => {})
    return async (message, signature) => {
      const key = await imported
      if (!key) return nobleBackend.verifier(publicKey)(message, signature)
      return subtle.verify("Ed25519", key, source(signature), source(message)).catch(() => false)
    }
  }
})

/** A point's y in hex, without the sign of x. */
const yOf = (point: Uint8Array): string => toHex(point.map((byte, i) => (i === 31 ? byte & 127 : byte)))
const smallOrder = new Set(ED25519_TORSION_SUBGROUP.map((hex) => yOf(fromHex(hex))))
/**
 * Whether a key or a signature's R is canonical and not of small order. The pattern matches a y of 2^255 - 19 or more.
 */
const isSound = (point: Uint8Array): boolean => {
  const y = yOf(point)
  return point.length === 32 && !smallOrder.has(y) && !/^(e[d-f]|f.)f{60}7f$/.test(y)
}

/** Verifies by the rule at the top of this file, for a public key in hex. The last 4,096 imported keys are kept. */
export const verifyWith = (
  backend: Backend
): ((publicKey: string, message: Uint8Array, signature: Uint8Array | undefined) => Eventually<boolean>) => {
  const verifiers = new Lru<string, Verify>(4096)
  return (publicKey, message, signature) => {
    if (signature?.length !== 64 || !isSound(signature.subarray(0, 32))) return false
    const verifier = verifiers.obtain(publicKey, () => {
      const key = fromHex(publicKey)
      return isSound(key) ? backend.verifier(key) : () => false
    })
    return verifier(message, signature)
  }
}

const subtle: SubtleCrypto | undefined = globalThis.crypto?.subtle
const fallback = subtle ? webBackend(subtle) : nobleBackend

/** The public key whose seed is 32 zeros. */
const TRIAL_KEY = fromHex("3b6a27bcceb6a42d62a3a8d02a6f0d73653215771de243a63ac048a18b59da29")
const { signer } = native(nodeBackend, (tried) => tried.signer(new Uint8Array(32), TRIAL_KEY)(TRIAL_KEY)) ?? fallback
// The signature is well formed and wrong, which a working `verify` answers with `false`.
const { verifier } =
  native(nodeBackend, (tried) => tried.verifier(TRIAL_KEY)(TRIAL_KEY, concatBytes(TRIAL_KEY, new Uint8Array(32)))) ??
  fallback

export const verify: ReturnType<typeof verifyWith> = verifyWith({ signer, verifier })

export interface KeyPair {
  readonly publicKey: Uint8Array
  readonly sign: Sign
  /** The X25519 secret that this key shares with another Ed25519 key. Throws if that is not a usable key. */
  readonly agree: (theirs: Uint8Array) => Uint8Array
}

export const keyPair = (seed: Uint8Array): KeyPair => {
  const publicKey = ed25519.getPublicKey(seed)
  let own: AgreementKey | undefined
  const agree = (theirs: Uint8Array): Uint8Array => {
    own ??= agreementKey(ed25519.utils.toMontgomerySecret(seed))
    return own.agree(ed25519.utils.toMontgomery(theirs))
  }
  return { publicKey, sign: signer(seed, publicKey), agree }
}
