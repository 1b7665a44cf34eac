import type * as NodeCrypto from "node:crypto"
import { x25519 } from "@noble/curves/ed25519.js"
import { sodium } from "#sodium"
import { fromHex } from "../wire/Bytes.js"
import { native } from "./Native.js"
import { jwk, plain, randomBytes } from "./Platform.js"
import type { Sodium } from "./Sodium.js"

export interface AgreementKey {
  readonly publicKey: Uint8Array
  /** The shared secret. Throws if `theirs` is not a usable key. */
  readonly agree: (theirs: Uint8Array) => Uint8Array
}

type Backend = (secretKey: Uint8Array, publicKey: Uint8Array) => AgreementKey["agree"]

const viaNode =
  (node: typeof NodeCrypto): Backend =>
  (secretKey, publicKey) => {
    const privateKey = node.createPrivateKey({ format: "jwk", key: jwk("X25519", publicKey, secretKey) })
    return (theirs) =>
      plain(
        node.diffieHellman({
          privateKey,
          publicKey: node.createPublicKey({ format: "jwk", key: jwk("X25519", theirs) })
        })
      )
  }

const viaSodium = (library: Sodium, secretKey: Uint8Array): AgreementKey => {
  const publicKey = new Uint8Array(32)
  library.crypto_scalarmult_base(publicKey, secretKey)
  const agree = (theirs: Uint8Array): Uint8Array => {
    const shared = new Uint8Array(32)
    library.crypto_scalarmult(shared, secretKey, theirs)
    return shared
  }
  return { publicKey, agree }
}

const viaNoble: Backend = (secretKey) => (theirs) => x25519.getSharedSecret(secretKey, theirs)

/** The public key whose secret is 32 zeros. */
const TRIAL_KEY = fromHex("2fe57da347cd62431528daac5fbb290730fff684afc4cfc2ed90995f58cb3b74")
const backend = native(viaNode, (tried) => tried(new Uint8Array(32), TRIAL_KEY)(TRIAL_KEY)) ?? viaNoble

export const agreementKey = (secretKey: Uint8Array = randomBytes(32)): AgreementKey => {
  if (sodium !== undefined) return viaSodium(sodium, secretKey)
  const publicKey = x25519.getPublicKey(secretKey)
  return { publicKey, agree: backend(secretKey, publicKey) }
}
