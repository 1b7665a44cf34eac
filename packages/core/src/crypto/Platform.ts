import type * as NodeCrypto from "node:crypto"

/** `node:crypto` where there is one. It is looked up, not imported, so that bundlers have nothing to polyfill. */
export const nodeCrypto: typeof NodeCrypto | undefined = globalThis.process?.getBuiltinModule?.("node:crypto")

/** A result that is a promise only where the platform's crypto is asynchronous. */
export type Eventually<A> = A | Promise<A>

export const after = <A, B>(value: Eventually<A>, next: (value: A) => Eventually<B>): Eventually<B> =>
  value instanceof Promise ? value.then(next) : next(value)

/** Runs `step` for each element, each once the one before has finished. */
export const inTurn = <A>(elements: Iterator<A>, step: (element: A) => Eventually<unknown>): Eventually<undefined> => {
  for (let next = elements.next(); !next.done; next = elements.next()) {
    const result = step(next.value)
    if (result instanceof Promise) return result.then(() => inTurn(elements, step))
  }
  return undefined
}

export const randomBytes = (length: number): Uint8Array => crypto.getRandomValues(new Uint8Array(length))

/** Node gives a `Buffer`, whose `slice` and `toString` differ; the rest of core sees plain arrays. */
export const plain = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)

export const base64url = (bytes: Uint8Array): string =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "")

/** A raw Curve25519 key in the form that Node and WebCrypto import fastest. */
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
