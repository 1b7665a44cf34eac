/**
 * X25519 key agreement, from the first of these that is available: `sodium-native`, `node:crypto`, WebCrypto, `@noble`.
 */
import type * as NodeCrypto from "node:crypto"
import { sodium } from "#sodium"
import { after, type Eventually } from "../base/Eventually.js"
import { withFallback } from "./Fallback.js"
import { native } from "./Native.js"
import { jwk, pkcs8, plain, randomBytes, source, subtle } from "./Platform.js"
import type { Sodium } from "./Sodium.js"

/** Computes the secret that we share with the owner of a public key. Throws or rejects if the key is not valid. */
export type Agree = (theirs: Uint8Array) => Eventually<Uint8Array>

export interface AgreementKey {
  readonly publicKey: Uint8Array
  readonly agree: Agree
}

type AgreementBackend = (secretKey: Uint8Array) => Agree

const viaSodium =
  (library: Sodium): AgreementBackend =>
  (secretKey) =>
  (theirs) => {
    const shared = new Uint8Array(32)
    if (theirs === BASE) library.crypto_scalarmult_base(shared, secretKey)
    else library.crypto_scalarmult(shared, secretKey, theirs)
    return shared
  }

const viaNode =
  (node: typeof NodeCrypto): AgreementBackend =>
  (secretKey) => {
    // Node's types require a `Buffer` as the key, but any `Uint8Array` works, so the cast is safe.
    const privateKey = node.createPrivateKey({
      format: "der",
      type: "pkcs8",
      key: pkcs8("X25519", secretKey) as Buffer
    })
    return (theirs) => {
      const publicKey = node.createPublicKey({ format: "jwk", key: jwk("X25519", theirs) })
      return plain(node.diffieHellman({ privateKey, publicKey }))
    }
  }

const viaNoble: AgreementBackend = (secretKey) => (theirs) =>
  withFallback((curve) => curve.getSharedSecret(secretKey, theirs))

/** X25519 through WebCrypto. If the browser lacks the curve, importing the key fails and we use `@noble` instead. */
const viaWeb =
  (web: SubtleCrypto): AgreementBackend =>
  (secretKey) => {
    const imported = web.importKey("pkcs8", pkcs8("X25519", secretKey), "X25519", false, ["deriveBits"]).catch(() => {})
    return async (theirs) => {
      const key = await imported
      if (!key) return viaNoble(secretKey)(theirs)
      const other = await web.importKey("raw", source(theirs), "X25519", false, [])
      return new Uint8Array(await web.deriveBits({ name: "X25519", public: other }, key, 256))
    }
  }

/** The curve's base point. Key agreement between a secret key and this point yields the matching public key. */
const BASE = Uint8Array.from({ length: 32 }, (_, i) => (i === 0 ? 9 : 0))

export const agreeWith: AgreementBackend = sodium
  ? viaSodium(sodium)
  : (native(viaNode, (tried) => tried(new Uint8Array(32))(BASE)) ?? (subtle ? viaWeb(subtle) : viaNoble))

export const agreementKey = (secretKey: Uint8Array = randomBytes(32)): Eventually<AgreementKey> => {
  const agree = agreeWith(secretKey)
  return after(agree(BASE), (publicKey) => ({ publicKey, agree }))
}
