/** Turns drafts into sealed, signed packets, and checks and opens the packets of others. */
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
 * The associated data for encrypting a packet. It binds the data to its origin and `seqno`, so nobody can resend it as
 * a packet of their own.
 */
const sealingContext = ({ origin = EMPTY, seqno = EMPTY }: Fields): Uint8Array => concatBytes(origin, seqno)

/** A `Packet` whose data is a `Bundle` in the clear. The bytes are the same, but they are written in one pass. */
const BundlePacket = message({ ...Proto.PACKET_FIELDS, data: [4, Proto.Bundle] })

/** A reused buffer for the signed bytes of a small packet. Reuse is safe because `verify` does not keep its input. */
const scratch = new Uint8Array(4096)

/** What goes into a packet of messages. */
interface Unsigned
  extends Pick<Draft, "kind" | "seqno" | "topic" | "messages">,
    Pick<Fields, "receipt" | "perishable"> {
  readonly to?: PeerId | undefined
}

export class Notary {
  /** Goes in front of all that is signed, so that a packet is valid in one room only. */
  private readonly domain: Uint8Array
  private readonly pairKeys = new Lru<PeerId, Eventually<Uint8Array>>(4096)

  constructor(
    private readonly room: string,
    private readonly identity: KeyPair,
    private readonly signing: boolean,
    /** The key of a private room. */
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

  /** The packet that takes back `count` of this node's messages, the first of which has this `seqno`. */
  withdraw(seqno: Uint8Array, count: number): Eventually<Packet> {
    const origin = this.identity.publicKey
    return this.sign(Proto.Packet.borrow({ kind: Kind.kept, seqno, origin, count, withdrawn: true }))
  }

  /** The key that only this node and `peer` have. An id that is not a usable public key has none. */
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

  /** Adds this node as the origin, seals `data` if the room is private, and signs. */
  issue(draft: Fields, key: Uint8Array | undefined = this.sealing): Eventually<Packet> {
    const fields = { ...draft, origin: this.identity.publicKey }
    if (key !== undefined) fields.data = seal(key, sealingContext(fields), draft.data ?? EMPTY)
    return this.sign(Proto.Packet.borrow(fields))
  }

  /** Whether the signature, if there is one, is the origin's. */
  verify({ origin, bytes, signature }: Packet): Eventually<boolean> {
    return signature === undefined || this.checkSignature(origin, this.signedText(bytes, scratch), signature)
  }

  /** Whether the grant's authority signed it, for this room. */
  verifyGrant({ authority, signed }: Grant): Eventually<boolean> {
    return this.checkSignature(authority, signedText(this.room, signed.terms), signed.signature)
  }

  /** A packet's data in the clear. In a public room that is a view of the packet. */
  reveal(packet: Packet, key: Uint8Array | undefined = this.sealing): Uint8Array | undefined {
    return key === undefined ? packet.data : unseal(key, sealingContext(packet.fields), packet.data)
  }

  /**
   * Unseals a packet, and decodes its messages into memory of their own. A direct packet needs the pair's key, so the
   * caller must have waited for `keyFor`.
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
   * Signs an encoded packet. `encoded` is in a buffer that will be reused, so it is copied, once: the packet and the
   * signed bytes share the copy.
   */
  private sign(encoded: Uint8Array): Eventually<Packet> {
    const text = this.signedText(encoded)
    const packet = decodeTrusted({ bytes: text.subarray(this.domain.length), signature: undefined })
    if (!this.signing && !needsSignature(packet.kind)) return packet
    return after(this.identity.sign(text), (signature) => ({ ...packet, signature }))
  }

  /**
   * The bytes that a signature covers: this room's prefix, then `bytes`. They are written into the buffer `room` if
   * they fit, and otherwise into a new one.
   */
  private signedText(bytes: Uint8Array, room: Uint8Array = EMPTY): Uint8Array {
    const length = this.domain.length + bytes.length
    const text = length <= room.length ? room.subarray(0, length) : new Uint8Array(length)
    text.set(this.domain)
    text.set(bytes, this.domain.length)
    return text
  }
}
