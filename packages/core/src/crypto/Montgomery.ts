/**
 * Converts an Ed25519 signing key to the X25519 key-agreement key that has the same secret scalar. We do this ourselves
 * because neither `node:crypto` nor WebCrypto can convert a public key.
 */
import { after, type Eventually } from "../base/Eventually.js"
import { copy, fromHex, toHex } from "../wire/Bytes.js"
import { withFallback } from "./Fallback.js"
import { native } from "./Native.js"
import { plain, source, subtle } from "./Platform.js"

/** The prime of Ed25519's field, and the constant d in its curve equation, from RFC 8032. */
const P = 2n ** 255n - 19n
const D = 0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3n

/** Modular exponentiation. It is not constant-time, which is safe because it is used only on public keys. */
const power = (base: bigint, exponent: bigint): bigint =>
  [...exponent.toString(2)].reduce((result, bit) => (result * result * (bit === "1" ? base : 1n)) % P, 1n)

/**
 * Converts an Ed25519 public key to X25519, or returns `undefined` if it is not a point on the curve. The caller must
 * have checked that the key is canonical and not of small order.
 */
export const toAgreementKey = (publicKey: Uint8Array): Uint8Array | undefined => {
  const y = BigInt(`0x${toHex(copy(publicKey).reverse())}`) % 2n ** 255n
  // The curve has a point with this y if (y² - 1) / (d y² + 1) is a square modulo P. We multiply the two terms instead
  // of dividing them, because the product is a square exactly when the quotient is.
  if (power(((y * y - 1n) * (D * y * y + 1n)) % P, (P - 1n) / 2n) !== 1n) return undefined
  const u = ((1n + y) * power(P + 1n - y, P - 2n)) % P
  return fromHex(u.toString(16).padStart(64, "0")).reverse()
}

const sha512: (bytes: Uint8Array) => Eventually<Uint8Array> =
  native(
    (node) => (bytes: Uint8Array) => plain(node.createHash("sha512").update(bytes).digest()),
    (tried) => tried(new Uint8Array(1))
  ) ??
  ((bytes) =>
    subtle?.digest("SHA-512", source(bytes)).then((hash) => new Uint8Array(hash)) ??
    withFallback((curve) => curve.sha512(bytes)))

export const toAgreementSecret = (seed: Uint8Array): Eventually<Uint8Array> =>
  after(sha512(seed), (hash) => hash.slice(0, 32))
