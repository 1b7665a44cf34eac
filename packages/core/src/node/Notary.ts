/**
 * The cryptography of packets: encrypts and signs this node's packets, and verifies and decrypts those of other nodes.
 */
import { concatBytes } from "@noble/hashes/utils.js"
import { Malformed } from "../base/Errors.js"
import { after, type Eventually, isPending } from "../base/Eventually.js"
import { Lru } from "../base/Lru.js"
import { seal, unseal } from "../crypto/Aead.js"
import { type KeyPair, verify } from "../crypto/Ed25519.js"
import { deriveKey } from "../crypto/Secret.js"
import type { Refusal } from "../router/Events.js"
import type { Draft } from "../router/queue/Outbox.js"
import { copy, EMPTY, fromHex, type PeerId, utf8 } from "../wire/Bytes.js"
import { type Grant, signedText } from "../wire/Grant.js"
import {
  type Bundle,
  decodeBundle,
  decodeTrusted,
  type Fields,
  Kind,
  needsSignature,
  type Packet
} from "../wire/Packet.js"
import * as Proto from "../wire/Proto.js"
import { message } from "../wire/Protobuf.js"

/**
 * The associated data (as in AEAD) for encrypting a packet. It ties the ciphertext to the packet's origin and `seqno`,
 * so that no other node can resend the ciphertext in a packet of its own.
 */
const sealingContext = ({ origin = EMPTY, seqno = EMPTY }: Fields): Uint8Array => concatBytes(origin, seqno)

/**
 * Encodes a `Packet` together with the unencrypted `Bundle` of messages in its `data` field. The bytes are the same as
 * from encoding the bundle first and then the packet, but they are written in one pass.
 */
const BundlePacket = message({ ...Proto.PACKET_FIELDS, data: [4, Proto.Bundle] })

/** A reused buffer for the signed bytes of a small packet. Reuse is safe because `verify` does not keep its input. */
const scratch = new Uint8Array(4096)

/** The contents of a packet of messages, before the packet is encoded and signed. */
interface Unsigned
  extends Pick<Draft, "kind" | "seqno" | "topic" | "messages">,
    Pick<Fields, "receipt" | "perishable"> {
  readonly to?: PeerId | undefined
}

export class Notary {
  /**
   * A prefix, derived from the room's name, for the bytes that are signed. It makes a signature valid in one room only.
   */
  private readonly domain: Uint8Array
  private readonly pairKeys = new Lru<PeerId, Eventually<Uint8Array>>(4096)

  constructor(
    private readonly room: string,
    private readonly identity: KeyPair,
    private readonly signing: boolean,
    /** The key that encrypts a private room's packets. */
    private readonly sealing: Uint8Array | undefined,
    private readonly checkSignature: typeof verify = verify
  ) {
    this.domain = concatBytes(utf8("floodmesh packet\0"), deriveKey(utf8(room), "room"))
  }

  bundle({ kind, seqno, topic, to, messages, receipt, perishable }: Unsigned): Eventually<Packet> {
    const count = messages.length > 1 ? messages.length : undefined
    const origin = this.identity.publicKey
    const data = { topic, messages }
    const fields = { kind, seqno, origin, count, to: to && fromHex(to), receipt, perishable, data }
    if (to === undefined && this.sealing === undefined) return this.sign(BundlePacket.borrow(fields))
    return after(to && this.keyFor(to), (key) => this.issue({ ...fields, data: Proto.Bundle.encode(data) }, key))
  }

  /**
   * Makes a packet that withdraws `count` of this node's messages, starting at `seqno`, so that nobody waits for them.
   */
  withdraw(seqno: Uint8Array, count: number): Eventually<Packet> {
    const origin = this.identity.publicKey
    return this.sign(Proto.Packet.borrow({ kind: Kind.kept, seqno, origin, count, withdrawn: true }))
  }

  /**
   * The key for direct messages between this node and `peer`. Only these two nodes have it. Returns undefined if the
   * peer's id is not a usable public key.
   */
  keyFor(peer: PeerId): Eventually<Uint8Array> | undefined {
    const known = this.pairKeys.get(peer)
    const shared = known === undefined ? this.identity.agree(fromHex(peer)) : undefined
    if (shared === undefined) return known
    const key = after(shared, (secret) => {
      const derived = deriveKey(concatBytes(secret, this.sealing ?? EMPTY), "direct")
      this.pairKeys.set(peer, derived)
      return derived
    })
    this.pairKeys.set(peer, key)
    return key
  }

  /**
   * Makes a signed packet with this node as its publisher. If there is a `key`, as in a private room, the packet's data
   * is encrypted first.
   */
  issue(draft: Fields, key: Uint8Array | undefined = this.sealing): Eventually<Packet> {
    const fields = { ...draft, origin: this.identity.publicKey }
    if (key !== undefined) fields.data = seal(key, sealingContext(fields), draft.data ?? EMPTY)
    return this.sign(Proto.Packet.borrow(fields))
  }

  /** Whether the packet's signature was made by its publisher, `origin`. A packet with no signature passes. */
  verify({ origin, bytes, signature }: Packet): Eventually<boolean> {
    return signature === undefined || this.checkSignature(origin, this.signedText(bytes, scratch), signature)
  }

  /**
   * Whether a grant (a relay's proof of a login) was signed for this room, by the key that it names as its `authority`.
   */
  verifyGrant({ authority, signed }: Grant): Eventually<boolean> {
    return this.checkSignature(authority, signedText(this.room, signed.terms), signed.signature)
  }

  /**
   * Returns a packet's decrypted data, or undefined if decryption fails. In a public room nothing is encrypted, and the
   * result shares its memory with the packet.
   */
  reveal(packet: Packet, key: Uint8Array | undefined = this.sealing): Uint8Array | undefined {
    return key === undefined ? packet.data : unseal(key, sealingContext(packet.fields), packet.data)
  }

  /**
   * Decrypts a packet and decodes its messages, which share no memory with the packet. A direct message needs the key
   * shared with its sender, so the caller must first have waited for `keyFor(packet.origin)`.
   */
  open(packet: Packet): Bundle | Refusal {
    const found = packet.to === undefined ? this.sealing : this.keyFor(packet.origin)
    const key = isPending(found) ? undefined : found
    const readable = key === undefined ? packet.to === undefined : packet.kind !== Kind.plain
    const data = readable ? this.reveal(packet, key) : undefined
    if (data === undefined) return { reason: "undecryptable", detail: "a packet was not sealed with the right key" }
    const bundle = decodeBundle(packet, key === undefined ? copy(data) : data)
    return bundle instanceof Malformed ? { reason: "malformed", detail: bundle.message } : bundle
  }

  /**
   * Signs an encoded packet. The buffer that holds `encoded` will be reused, so the bytes have to be copied. They are
   * copied only once: the returned packet is a view of the same array that is passed to the signing function.
   */
  private sign(encoded: Uint8Array): Eventually<Packet> {
    const text = this.signedText(encoded)
    const packet = decodeTrusted({ bytes: text.subarray(this.domain.length), signature: undefined })
    if (!this.signing && !needsSignature(packet.kind)) return packet
    return after(this.identity.sign(text), (signature) => ({ ...packet, signature }))
  }

  /**
   * Returns the bytes that a signature covers: a prefix that identifies this room, followed by `bytes`. The result is
   * written into `buffer` if it fits, and otherwise into a new array.
   */
  private signedText(bytes: Uint8Array, buffer: Uint8Array = EMPTY): Uint8Array {
    const length = this.domain.length + bytes.length
    const text = length <= buffer.length ? buffer.subarray(0, length) : new Uint8Array(length)
    text.set(this.domain)
    text.set(bytes, this.domain.length)
    return text
  }
}
