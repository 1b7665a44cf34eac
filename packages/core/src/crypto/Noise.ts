/**
 * The handshake `Noise_XX_25519_ChaChaPoly_BLAKE2b`:
 *
 *     -> e
 *     <- e, ee, s, es
 *     -> s, se
 *
 * A message is written in two steps, first the keys and then the payload, so that the payload can contain a signature
 * of the handshake hash up to that point.
 */
import { blake2b } from "@noble/hashes/blake2.js"
import { hkdf } from "@noble/hashes/hkdf.js"
import { concatBytes } from "@noble/hashes/utils.js"
import { Malformed } from "../base/Errors.js"
import { after, type Eventually, inSequence, isPending } from "../base/Eventually.js"
import { EMPTY, utf8 } from "../wire/Bytes.js"
import * as Aead from "./Aead.js"
import { native } from "./Native.js"
import { plain } from "./Platform.js"
import { type AgreementKey, agreementKey } from "./X25519.js"

/**
 * `digest` is the BLAKE2b hash, and `expand` is an HKDF with BLAKE2b that yields 128 bytes. We take both from
 * `node:crypto` where possible, because their JavaScript versions account for most of a relay's work in a handshake.
 */
const { digest, expand } = native(
  (node) => ({
    digest: (bytes: Uint8Array) => plain(node.createHash("blake2b512").update(bytes).digest()),
    expand: (secret: Uint8Array, salt: Uint8Array): Uint8Array =>
      new Uint8Array(node.hkdfSync("blake2b512", secret, salt, EMPTY, 128))
  }),
  (tried) => tried.expand(EMPTY, tried.digest(EMPTY))
) ?? { digest: blake2b, expand: (secret, salt) => hkdf(blake2b, secret, salt, EMPTY, 128) }

/**
 * All `Cipher` objects use these two buffers for their key and nonce. Sharing them is safe because encryption and
 * decryption are synchronous.
 */
const key = new Uint8Array(32)
const nonce = new Uint8Array(12)
const counter = new DataView(nonce.buffer)

/** One direction of an encrypted link. Frames must be decrypted in the order in which they were encrypted. */
export class Cipher {
  private used = 0
  /**
   * The key, as one character for each byte. A relay keeps two for each link, and a string takes a quarter of the
   * memory of a byte array.
   */
  private readonly secret: string

  constructor(secret: Uint8Array) {
    this.secret = String.fromCharCode(...secret)
  }

  encrypt(bytes: Uint8Array, context: Uint8Array = EMPTY): Uint8Array {
    this.prepare()
    return Aead.encrypt(key, nonce, context, bytes)
  }

  decrypt(bytes: Uint8Array, context: Uint8Array = EMPTY): Uint8Array | undefined {
    this.prepare()
    return Aead.decrypt(key, nonce, context, bytes)
  }

  /** Fills the shared buffers with this cipher's key and its next nonce. */
  private prepare(): void {
    for (let i = 0; i < key.length; i++) key[i] = this.secret.charCodeAt(i)
    counter.setUint32(4, this.used % 2 ** 32, true)
    counter.setUint32(8, Math.floor(this.used++ / 2 ** 32), true)
  }
}

export interface Ciphers {
  readonly send: Cipher
  readonly receive: Cipher
}

type Token = "e" | "s" | "ee" | "es" | "se"
const PATTERN: ReadonlyArray<ReadonlyArray<Token>> = [["e"], ["e", "ee", "s", "es"], ["s", "se"]]

export class Noise {
  /** The handshake hash, which covers everything sent and received so far. */
  hash: Uint8Array = new Uint8Array(64)
  private chain: Uint8Array
  private cipher: Cipher | undefined
  private step = 0
  private readonly ours: Record<"e" | "s", Eventually<AgreementKey>>
  private readonly theirs: Record<"e" | "s", Uint8Array> = { e: EMPTY, s: EMPTY }

  constructor(
    private readonly initiator: boolean,
    prologue: Uint8Array,
    staticKey: Eventually<AgreementKey>
  ) {
    this.ours = { e: agreementKey(), s: staticKey }
    this.hash.set(utf8("Noise_XX_25519_ChaChaPoly_BLAKE2b"))
    this.chain = this.hash
    this.mixHash(prologue)
  }

  /**
   * Writes the keys of the next handshake message. Returns a function that adds a payload and returns the complete
   * message.
   */
  write(): Eventually<((payload: Uint8Array) => Uint8Array) | Malformed> {
    const parts: Array<Uint8Array> = []
    const writeKey = (token: "e" | "s"): Eventually<unknown> =>
      after(this.ours[token], ({ publicKey }) =>
        parts.push(token === "e" ? this.mixHash(publicKey) : this.hide(publicKey))
      )
    return this.next(writeKey, () => (payload: Uint8Array) => concatBytes(...parts, this.hide(payload)))
  }

  /**
   * Reads the next handshake message. Returns its payload, and the handshake hash as it was just before the payload was
   * mixed in. If the payload contains the sender's signature of the handshake, this is the hash that was signed.
   */
  read(message: Uint8Array): Eventually<{ readonly payload: Uint8Array; readonly hash: Uint8Array } | Malformed> {
    let rest = message
    const readKey = (token: "e" | "s"): void => {
      const length = token === "e" ? 32 : 48
      if (rest.length < length) throw new RangeError("short message")
      const key = rest.subarray(0, length)
      this.theirs[token] = token === "e" ? this.mixHash(key) : this.reveal(key)
      rest = rest.subarray(length)
    }
    return this.next(readKey, () => ({ hash: this.hash, payload: this.reveal(rest) }))
  }

  split(): Ciphers {
    const keys = expand(EMPTY, this.chain)
    const [first, second] = [new Cipher(keys.slice(0, 32)), new Cipher(keys.slice(64, 96))]
    return this.initiator ? { send: first, receive: second } : { send: second, receive: first }
  }

  /**
   * Processes the Noise tokens of the next handshake message, and then calls `finish`. The tokens `e` and `s` stand for
   * the sender's ephemeral and static public keys. For each of those it calls `key`, which must write the public key to
   * the message or read it from the message.
   */
  private next<A>(key: (token: "e" | "s") => Eventually<unknown>, finish: () => A): Eventually<A | Malformed> {
    const failed = (): Malformed => new Malformed({ message: "the key exchange failed" })
    const tokens = (PATTERN[this.step++] ?? []).values()
    try {
      const done = inSequence(tokens, (token) => (token === "e" || token === "s" ? key(token) : this.mixKey(token)))
      return isPending(done) ? done.then(finish).catch(failed) : finish()
    } catch {
      return failed()
    }
  }

  private mixHash(bytes: Uint8Array): Uint8Array {
    this.hash = digest(concatBytes(this.hash, bytes))
    return bytes
  }

  private mixKey(token: "ee" | "es" | "se"): Eventually<void> {
    const ourStatic = token === (this.initiator ? "se" : "es")
    const theirStatic = token !== "ee" && !ourStatic
    const shared = after(this.ours[ourStatic ? "s" : "e"], ({ agree }) => agree(this.theirs[theirStatic ? "s" : "e"]))
    return after(shared, (secret) => {
      const keys = expand(secret, this.chain)
      this.chain = keys.slice(0, 64)
      this.cipher = new Cipher(keys.slice(64, 96))
    })
  }

  private hide(bytes: Uint8Array): Uint8Array {
    return this.mixHash(this.cipher?.encrypt(bytes, this.hash) ?? bytes)
  }

  private reveal(bytes: Uint8Array): Uint8Array {
    const text = this.cipher ? this.cipher.decrypt(bytes, this.hash) : bytes
    if (text === undefined) throw new RangeError("wrong tag")
    this.mixHash(bytes)
    return text
  }
}
