import { hexToBytes } from "@noble/hashes/utils.js"
import type * as Brand from "effect/Brand"

/** A node's identity in lower-case hex: its public key, or whatever id a `@dxos/broadcast` node chose. */
export type PeerId = string & Brand.Brand<"PeerId">

export const EMPTY: Uint8Array = new Uint8Array(0)

const encoder = new TextEncoder()
const decoder = new TextDecoder("utf-8", { ignoreBOM: true })

export const utf8 = (text: string): Uint8Array => encoder.encode(text)

export const fromUtf8 = (bytes: Uint8Array): string => decoder.decode(bytes)

const digit = (nibble: number): number => nibble + (nibble < 10 ? 48 : 87)

/**
 * Encodes a short id as hex. It builds the string in one call, because a string built with `+=` is stored as a tree of
 * pieces and is slower as a map key.
 */
export const toHex = (bytes: Uint8Array): string => {
  const { length } = bytes
  const codes = new Array<number>(2 * length)
  for (let i = 0; i < length; i++) {
    const byte = bytes[i] ?? 0
    codes[2 * i] = digit(byte >> 4)
    codes[2 * i + 1] = digit(byte & 15)
  }
  return String.fromCharCode.apply(null, codes)
}

export const fromHex = (hex: string): Uint8Array => hexToBytes(hex)

// The one place where bytes are cast to the branded type `PeerId`.
export const toPeerId = (bytes: Uint8Array): PeerId => toHex(bytes) as PeerId

/** Whether text from outside, such as a form or a command line, is the id of a floodmesh node. */
export const isPeerId = (text: string): text is PeerId => /^[0-9a-f]{64}$/.test(text)

export const equalBytes = (a: Uint8Array, b: Uint8Array): boolean => {
  if (a.length !== b.length) return false
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false
  return true
}

/** Copies bytes into new memory. Use this instead of `slice`, which on a Node `Buffer` returns a view, not a copy. */
export const copy = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes)

/** The same bytes, copied if keeping them would pin a much larger buffer. */
export const compact = (bytes: Uint8Array): Uint8Array =>
  bytes.buffer.byteLength > bytes.length + 256 ? copy(bytes) : bytes

/** Whether the value is a `Uint8Array`, including one from another realm, such as an iframe or a test sandbox. */
export const isBytes = (value: unknown): value is Uint8Array =>
  value instanceof Uint8Array || Object.prototype.toString.call(value) === "[object Uint8Array]"
