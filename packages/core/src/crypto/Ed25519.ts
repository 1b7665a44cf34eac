/**
 * Ed25519 from `sodium-native`, `node:crypto`, WebCrypto or `@noble`, whichever is fastest on this platform.
 *
 * By default, these libraries disagree about whether some specially crafted signatures are valid. A packet that one
 * node accepts and the next refuses would split a room, so we make every library follow the same rules. In the terms of
 * RFC 8032, where a signature is a point R followed by a scalar S:
 *
 * - The public key and R are encoded canonically, and are not of small order.
 * - S is below the group order.
 * - The verification equation holds without multiplying by the cofactor.
 */
import type * as NodeCrypto from "node:crypto"
import { concatBytes } from "@noble/hashes/utils.js"
import { sodium } from "#sodium"
import { after, type Eventually } from "../base/Eventually.js"
import { Lru } from "../base/Lru.js"
import { copy, fromHex } from "../wire/Bytes.js"
import { withFallback } from "./Fallback.js"
import { toAgreementKey, toAgreementSecret } from "./Montgomery.js"
import { native } from "./Native.js"
import { jwk, plain, source, subtle } from "./Platform.js"
import { publicKeyOf } from "./PublicKey.js"
import type { Sodium } from "./Sodium.js"
import { type Agree, agreeWith } from "./X25519.js"

export type Sign = (message: Uint8Array) => Eventually<Uint8Array>
/**
 * Checks a signature of `message`. The caller may reuse the memory of `message` as soon as the call returns, even if
 * the result is a promise that is still pending.
 */
type Verify = (message: Uint8Array, signature: Uint8Array) => Eventually<boolean>

export interface Backend {
  readonly signer: (seed: Uint8Array, publicKey: Uint8Array) => Sign
  readonly verifier: (publicKey: Uint8Array) => Verify
}

export const nobleBackend: Backend = {
  signer: (seed) => (message) => withFallback(({ sign }) => sign(message, seed)),
  verifier: (publicKey) => (borrowed, signature) => {
    const message = copy(borrowed)
    return withFallback(({ holds }) => holds(publicKey, message, signature))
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

export const sodiumBackend = (library: Sodium): Backend => ({
  signer: (seed, publicKey) => {
    const secretKey = concatBytes(seed, publicKey)
    return (message) => {
      const signature = new Uint8Array(64)
      library.crypto_sign_detached(signature, message, secretKey)
      return signature
    }
  },
  verifier: (publicKey) => (message, signature) => library.crypto_sign_verify_detached(signature, message, publicKey)
})

/** Ed25519 through WebCrypto. If the browser lacks the curve, importing the key fails and we use `@noble` instead. */
export const webBackend = (subtle: SubtleCrypto): Backend => ({
  signer: (seed, publicKey) => {
    const imported = subtle
      .importKey("jwk", jwk("Ed25519", publicKey, seed), "Ed25519", false, ["sign"])
      .catch(() => {})
    return async (message) => {
      const key = await imported
      if (!key) return nobleBackend.signer(seed, publicKey)(message)
      return new Uint8Array(await subtle.sign("Ed25519", key, source(message)))
    }
  },
  verifier: (publicKey) => {
    const imported = subtle.importKey("raw", source(publicKey), "Ed25519", false, ["verify"]).catch(() => {})
    return async (borrowed, signature) => {
      const message = copy(borrowed)
      const key = await imported
      try {
        if (!key) return await nobleBackend.verifier(publicKey)(message, signature)
        return await subtle.verify("Ed25519", key, source(signature), source(message))
      } catch {
        // If WebCrypto cannot import a peer's key, we download the JavaScript fallback, and that download can fail. We
        // then treat the signature as invalid, because throwing would let a peer stop this node by sending such a key.
        return false
      }
    }
  }
})

/**
 * The y coordinates of the curve's points of small order, as little-endian bytes. The list has 0, then 1, then the two
 * y coordinates of the points of order 8, and last -1 (that is, p - 1, where p is the field's prime).
 */
const SMALL_ORDER = [
  "00".repeat(32),
  "01".padEnd(64, "0"),
  "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
  "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
  `ec${"ff".repeat(30)}7f`
].map(fromHex)

/**
 * Whether the first 32 bytes of `point` are the canonical encoding of a point that is not of small order. `point` is
 * either a public key or a signature. In a signature, the first 32 bytes are the point that RFC 8032 calls R.
 */
const isSound = (point: Uint8Array): boolean =>
  !SMALL_ORDER.some((y) => {
    // Compare `point` with this entry of `SMALL_ORDER`. A point is encoded as its y coordinate, in little-endian order.
    // The top bit holds the sign of x, and is ignored here. The same comparison also catches non-canonical encodings,
    // in which y is at least the field's prime p. They differ from the entry for p - 1 only in the first byte: the
    // entry has 0xec, and they have more. So for that entry we cap the first byte of `point` at 0xec, which makes every
    // non-canonical encoding match.
    const first = y[0] === 0xec ? Math.min(point[0] ?? 0, 0xec) : point[0]
    return first === y[0] && y.every((byte, i) => i === 0 || byte === (point[i] ?? 0) % (i === 31 ? 128 : 256))
  })

/**
 * Makes a function that verifies a signature against a public key in hex. Crypto libraries disagree about keys and
 * signatures whose curve point is of small order or is not encoded canonically, so the function rejects those before it
 * calls the library. `cached` is how many imported public keys it keeps for reuse.
 */
export const verifyWith = (
  backend: Backend,
  cached = 4096
): ((publicKey: string, message: Uint8Array, signature: Uint8Array | undefined) => Eventually<boolean>) => {
  const verifiers = new Lru<string, Verify>(cached)
  return (publicKey, message, signature) => {
    if (signature?.length !== 64 || !isSound(signature)) return false
    const verifier = verifiers.obtain(publicKey, () => {
      const key = fromHex(publicKey)
      return key.length === 32 && isSound(key) ? backend.verifier(key) : () => false
    })
    return verifier(message, signature)
  }
}

const fallback = subtle ? webBackend(subtle) : nobleBackend

/** The public key for a seed of 32 zero bytes. It is used to test whether `node:crypto` supports Ed25519. */
const TRIAL_KEY = fromHex("3b6a27bcceb6a42d62a3a8d02a6f0d73653215771de243a63ac048a18b59da29")
const { signer } = native(nodeBackend, (tried) => tried.signer(new Uint8Array(32), TRIAL_KEY)(TRIAL_KEY)) ?? fallback
// Test `node:crypto` with a well-formed but wrong signature: a working `verify` returns `false` and does not throw.
const { verifier } =
  native(nodeBackend, (tried) => tried.verifier(TRIAL_KEY)(TRIAL_KEY, concatBytes(TRIAL_KEY, new Uint8Array(32)))) ??
  fallback

const backend = sodium ? sodiumBackend(sodium) : { signer, verifier }

export const verify: ReturnType<typeof verifyWith> = verifyWith(backend)

/**
 * Verifies the signatures in handshakes, using a small key cache of its own. In a large room most clients sign nothing
 * but their handshake, and their keys would push the publishers' keys out of the main cache.
 */
export const verifyProof: typeof verify = verifyWith(backend, 16)

export interface KeyPair {
  readonly publicKey: Uint8Array
  readonly sign: Sign
  /**
   * Computes the X25519 secret that this key pair shares with another Ed25519 public key. If that key is not valid, it
   * returns `undefined` synchronously.
   */
  readonly agree: (theirs: Uint8Array) => Eventually<Uint8Array> | undefined
}

export const keyPair = (seed: Uint8Array): Eventually<KeyPair> => {
  let own: Eventually<Agree> | undefined
  const agree: KeyPair["agree"] = (theirs) => {
    const key = theirs.length === 32 && isSound(theirs) ? toAgreementKey(theirs) : undefined
    if (key === undefined) return undefined
    own ??= after(toAgreementSecret(seed), agreeWith)
    return after(own, (agree) => agree(key))
  }
  return after(publicKeyOf(seed), (publicKey) => ({ publicKey, sign: backend.signer(seed, publicKey), agree }))
}
