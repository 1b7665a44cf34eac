/**
 * Curve25519 in JavaScript, for platforms that have no native version: older browsers, and pages on plain http.
 * `Fallback.ts` loads this file on demand. It uses the two smallest parts of `@noble` that do the job, because
 * `@noble/curves/ed25519` would add twice as much to a page.
 */
import { montgomery } from "@noble/curves/abstract/montgomery.js"
import { bytesToNumberLE } from "@noble/curves/utils.js"
import { etc, getPublicKey, hashes, Point, sign } from "@noble/ed25519"
import { sha512 } from "@noble/hashes/sha2.js"
import { concatBytes } from "@noble/hashes/utils.js"
import { equalBytes } from "../wire/Bytes.js"

hashes.sha512 ??= sha512

const { p: P, n: ORDER } = Point.CURVE()

export { getPublicKey, sha512, sign }

/**
 * Checks an Ed25519 signature with the cofactorless form of RFC 8032's verification equation. We do not use `verify`
 * from `@noble`, because it multiplies by the cofactor and so accepts signatures that our other crypto libraries
 * reject.
 */
export const holds = (publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean => {
  try {
    const r = signature.subarray(0, 32)
    const k = bytesToNumberLE(sha512(concatBytes(r, publicKey, message))) % ORDER
    const sB = Point.BASE.multiplyUnsafe(bytesToNumberLE(signature.subarray(32)))
    return equalBytes(sB.subtract(Point.fromBytes(publicKey).multiplyUnsafe(k)).toBytes(), r)
  } catch {
    return false
  }
}

export const { getSharedSecret }: ReturnType<typeof montgomery> = montgomery({
  P,
  type: "x25519",
  powPminus2: (x) => etc.invert(x, P),
  // Clamps the secret scalar, as RFC 7748 requires.
  adjustScalarBytes: (bytes) => bytes.map((byte, i) => (i === 0 ? byte & 248 : i === 31 ? (byte & 127) | 64 : byte))
})
