/**
 * A private conversation is a journal that two people share. Every member of a room can read its journals, so the two
 * encrypt their lines. Each shows a public key in their presence, and from one's own private key and the other's public
 * key both work out the same secret (X25519). The journal's name and its cipher's key come from that secret.
 *
 * Others can see who has written to whom. As anywhere without logins, a name does not prove who holds a key.
 */
import { xchacha20poly1305 } from "@noble/ciphers/chacha.js"
import { bytesToHex, bytesToUtf8, hexToBytes, managedNonce, randomBytes, utf8ToBytes } from "@noble/ciphers/utils.js"
import { x25519 } from "@noble/curves/ed25519.js"
import { hkdf } from "@noble/hashes/hkdf.js"
import { sha256 } from "@noble/hashes/sha2.js"
import * as Either from "effect/Either"
import * as ParseResult from "effect/ParseResult"
import * as Schema from "effect/Schema"
import { Line } from "./Room.js"

/** What to open a journal with. Its schema encrypts each line as it is written, and decrypts it as it is read. */
export interface Pair {
  readonly name: string
  readonly schema: Schema.Schema<Line, string>
}

export const newPrivateKey = (): string => bytesToHex(x25519.utils.randomSecretKey())

export const publicKeyOf = (privateKey: string): string => bytesToHex(x25519.getPublicKey(hexToBytes(privateKey)))

/** The journal in which others leave their `Card`, to tell this person that they have written. */
export const inboxOf = (publicKey: string): string => `inbox/${publicKey}`

const encrypted = (key: Uint8Array): Schema.Schema<string> => {
  const cipher = managedNonce(xchacha20poly1305)(key)
  return Schema.transformOrFail(Schema.Uint8ArrayFromBase64, Schema.String, {
    encode: (text) => ParseResult.succeed(cipher.encrypt(utf8ToBytes(text))),
    decode: (bytes, _options, ast) =>
      ParseResult.try({
        try: () => bytesToUtf8(cipher.decrypt(bytes)),
        catch: () => new ParseResult.Type(ast, bytes, "It was not encrypted with this conversation's key.")
      })
  })
}

/** The conversation between the owners of these two keys. */
export const pairOf = (ownPrivateKey: string, theirPublicKey: string): Pair => {
  // X25519 refuses a few public keys. A peer that shows one of them gets a conversation that it cannot read.
  const shared = Either.try(() => x25519.getSharedSecret(hexToBytes(ownPrivateKey), hexToBytes(theirPublicKey)))
  const secret = Either.getOrElse(shared, () => randomBytes(32))
  const derive = (purpose: string): Uint8Array => hkdf(sha256, secret, undefined, utf8ToBytes(purpose), 32)
  return {
    name: `pair/${bytesToHex(derive("name"))}`,
    schema: Schema.compose(encrypted(derive("lines")), Schema.parseJson(Line))
  }
}
