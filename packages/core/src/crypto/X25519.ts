import { x25519 } from "@noble/curves/ed25519.js"
import { jwk, nodeCrypto, plain, randomBytes } from "./Platform.js"

export interface AgreementKey {
  readonly publicKey: Uint8Array
  /** The shared secret. Throws if `theirs` is not a usable key. */
  readonly agree: (theirs: Uint8Array) => Uint8Array
}

export const agreementKey = (secretKey: Uint8Array = randomBytes(32)): AgreementKey => {
  const node = nodeCrypto
  const publicKey = x25519.getPublicKey(secretKey)
  if (node === undefined) return { publicKey, agree: (theirs) => x25519.getSharedSecret(secretKey, theirs) }
  const privateKey = node.createPrivateKey({ format: "jwk", key: jwk("X25519", publicKey, secretKey) })
  return {
    publicKey,
    agree: (theirs) =>
      plain(
        node.diffieHellman({
          privateKey,
          publicKey: node.createPublicKey({ format: "jwk", key: jwk("X25519", theirs) })
        })
      )
  }
}
