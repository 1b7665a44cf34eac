import { withFallback } from "./Fallback.js"
import { pkcs8 } from "./Platform.js"

/**
 * Derives the Ed25519 public key from a seed with WebCrypto. The browser bundle of `@floodmesh/client` uses this in
 * place of `PublicKey.ts`, so that most browsers never download the JavaScript implementation of the curve.
 */
export const publicKeyOf = async (seed: Uint8Array): Promise<Uint8Array> => {
  try {
    const key = await crypto.subtle.importKey("pkcs8", pkcs8("Ed25519", seed), "Ed25519", true, ["sign"])
    const { x = "" } = await crypto.subtle.exportKey("jwk", key)
    const publicKey = Uint8Array.from(atob(x.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0))
    if (publicKey.length === 32) return publicKey
  } catch {
    // WebCrypto is missing or does not support Ed25519, so fall back to JavaScript.
  }
  return withFallback(({ getPublicKey }) => getPublicKey(seed))
}
