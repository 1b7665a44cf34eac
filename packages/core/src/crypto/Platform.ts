import type * as NodeCrypto from "node:crypto"

/** `node:crypto` where there is one. It is looked up, not imported, so that bundlers have nothing to polyfill. */
export const nodeCrypto: typeof NodeCrypto | undefined = globalThis.process?.getBuiltinModule?.("node:crypto")

export const randomBytes = (length: number): Uint8Array => crypto.getRandomValues(new Uint8Array(length))

/**
 * Views a Node `Buffer` as a plain `Uint8Array`. The rest of core expects plain arrays, and a `Buffer` behaves
 * differently in `slice` and `toString`.
 */
export const plain = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)

export const base64url = (bytes: Uint8Array): string =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "")

/** Converts a raw Curve25519 key to a JSON Web Key, the format that Node and WebCrypto import fastest. */
export const jwk = (
  crv: "Ed25519" | "X25519",
  publicKey: Uint8Array,
  secretKey?: Uint8Array
): { kty: string; crv: string; x: string; d?: string } => ({
  kty: "OKP",
  crv,
  x: base64url(publicKey),
  ...(secretKey && { d: base64url(secretKey) })
})

/** Wraps a secret key in PKCS #8 (RFC 8410), the only format in which it can be imported without its public key. */
export const pkcs8 = (curve: "Ed25519" | "X25519", secretKey: Uint8Array): Uint8Array<ArrayBuffer> =>
  Uint8Array.of(48, 46, 2, 1, 0, 48, 5, 6, 3, 43, 101, curve === "X25519" ? 110 : 112, 4, 34, 4, 32, ...secretKey)

/** WebCrypto, which a page on plain http does not have. */
export const subtle: SubtleCrypto | undefined = globalThis.crypto?.subtle

// Casts bytes to the type that WebCrypto takes, which excludes views of a `SharedArrayBuffer`. The cast is safe because
// this package never allocates one.
export const source = (bytes: Uint8Array): BufferSource => bytes as BufferSource
