/** Packets as the router sees them: decoded and validated, with their original bytes kept for forwarding. */
import { Malformed } from "../base/Errors.js"
import { compact, copy, EMPTY, type PeerId, toHex, toPeerId } from "./Bytes.js"
import * as Proto from "./Proto.js"
import type { Type } from "./Protobuf.js"

export const MAX_ID_BYTES = 64
export const MAX_NAME_BYTES = 255
export const MAX_TTL = 65_535
/** The age in milliseconds at which a transient packet marked `perishable` is dropped instead of sent. */
export const SHELF_LIFE = 2000
/** How many bytes a packet may have beyond the largest allowed message, for ids, topic, encryption and framing. */
export const PACKET_OVERHEAD = 8192

/**
 * The kinds of packet. A node forwards a packet of an unknown kind as it would a `transient` one, but does not deliver
 * it.
 */
export const Kind = { plain: 0, kept: 1, transient: 2, record: 3, direct: 4, port: 5 } as const

/**
 * A special value of a message's `to` option, for a library's own broadcasts, such as Yjs updates. The library opens a
 * named port, and every member with that port open gets the message. The app's subscribers do not get it.
 */
export const PORTS = "ports" as PeerId

/**
 * Whether packets of this kind must be signed. Presence records, direct messages and a library's own broadcasts
 * (`port`) must be signed. An app's broadcasts and packets of an unknown kind need not be.
 */
export const needsSignature = (kind: number): boolean => kind >= Kind.record && kind <= Kind.port

/**
 * Whether packets of this kind carry messages for the whole room. In a room with logins, their sender needs the right
 * to publish.
 */
export const isBroadcast = (kind: number): boolean => kind <= Kind.transient || kind === Kind.port

export type Fields = Type<typeof Proto.Packet>

/**
 * The parts of a packet that a node needs in order to forward it. They take a third of the memory of a decoded
 * `Packet`.
 */
export interface Encoded {
  /** The exact bytes that the packet's publisher signed, including any fields that this version does not know. */
  readonly bytes: Uint8Array
  readonly signature: Uint8Array | undefined
}

export interface Packet extends Encoded {
  readonly fields: Fields
  readonly kind: number
  readonly origin: PeerId
  /** The addressee of a direct packet. */
  readonly to: PeerId | undefined
  readonly seqno: Uint8Array
  readonly data: Uint8Array
  /**
   * Identifies the numbered sequence of messages that the packet belongs to. The key is made of the publisher's id and
   * the stream name in `seqno`. If `seqno` is a custom id and has no stream name, the whole `seqno` is used instead.
   */
  readonly key: string
  /**
   * The key under which the router looks this packet up to detect duplicates. `router/seen/Form.ts` caches it here,
   * because the JavaScript engine would have to hash a newly built string on every lookup.
   */
  seenKey?: string | undefined
  /** True if the packet's `seqno` is a custom id chosen by the publisher, instead of a stream name and a counter. */
  readonly opaque: boolean
  /**
   * The sequence number of the packet's first message. For a presence record this field holds the record's version, and
   * for a packet with a custom `seqno` it holds 0.
   */
  readonly first: number
  /** One more than the sequence number of the packet's last message. */
  readonly end: number
}

export const streamKey = (origin: PeerId, stream: Uint8Array): string => `${origin}:${toHex(stream)}`

/** Builds a `seqno` in the default form: 8 bytes of stream name, followed by the counter as 8 big-endian bytes. */
export const makeSeqno = (stream: Uint8Array, counter: number): Uint8Array => {
  const seqno = new Uint8Array(16)
  for (let i = 0; i < 8; i++) seqno[i] = stream[i] ?? 0
  for (let i = 15, rest = counter; rest > 0; i--, rest = Math.floor(rest / 256)) seqno[i] = rest % 256
  return seqno
}

/**
 * Reads the counter from a `seqno`, or returns `undefined` if the `seqno` is a custom id. If the counter would be 2^52
 * or more, we assume that its bytes are random, as in a UUID, and treat the `seqno` as a custom id.
 */
export const counterOf = (seqno: Uint8Array): number | undefined => {
  if (seqno.length !== 16) return undefined
  let counter = 0
  for (let i = 8; i < 16; i++) counter = counter * 256 + (seqno[i] ?? 0)
  return counter < 2 ** 52 ? counter : undefined
}

export const keyOf = (origin: PeerId, seqno: Uint8Array): string =>
  counterOf(seqno) === undefined ? `${origin}/${toHex(seqno)}` : streamKey(origin, seqno.subarray(0, 8))

type Names = Pick<Packet, "origin" | "key">

const namesOf = (originBytes: Uint8Array, seqno: Uint8Array): Names => {
  const origin = toPeerId(originBytes)
  return { origin, key: keyOf(origin, seqno) }
}

/**
 * Caches two strings for each recently seen stream: the publisher's id and the stream's key. The index into this array
 * is the first byte of the stream's name.
 */
const recent = new Array<{ readonly origin: Uint8Array; readonly stream: Uint8Array; readonly names: Names }>(256)

const startsWith = (bytes: Uint8Array, start: Uint8Array): boolean => {
  for (let i = 0; i < start.length; i++) if (bytes[i] !== start[i]) return false
  return true
}

/**
 * Returns the publisher's id and the stream's key as strings, for a packet whose `seqno` has a counter. The result is
 * cached so that all packets of a stream share the two strings. This saves building, hashing and storing them again for
 * each packet.
 */
const streamNames = (origin: Uint8Array, seqno: Uint8Array): Names => {
  const slot = seqno[0] ?? 0
  const known = recent[slot]
  if (known?.origin.length === origin.length && startsWith(origin, known.origin) && startsWith(seqno, known.stream)) {
    return known.names
  }
  const names = namesOf(origin, seqno)
  recent[slot] = { origin: copy(origin), stream: copy(seqno.subarray(0, 8)), names }
  return names
}

const isId = (id: Uint8Array | undefined): id is Uint8Array =>
  id !== undefined && id.length > 0 && id.length <= MAX_ID_BYTES

const badId = (name: string): Malformed =>
  new Malformed({ message: `a packet's ${name} is missing or longer than ${MAX_ID_BYTES} bytes` })

/**
 * The size limit of a presence record, a packet in which a node announces something about itself. The limit must allow
 * for the largest such announcement, which is a full list of the topics that the node has joined. The presence state
 * that an app can set is always smaller than that list.
 */
const MAX_RECORD_BYTES = 40 * 1024

const isRecord = ({ record }: Fields, version: number | undefined): boolean => {
  const { slot = 0, slots = 0, epoch = 0, peer, peerRun, outbids } = record ?? {}
  const ids = peer === undefined || (peer.length === 32 && peerRun?.length === 8)
  return ids && (outbids?.length ?? 8) === 8 && (version ?? 0) > 0 && slot < slots && epoch < 2 ** 52
}

export const decodePacket = (envelope: Proto.Envelope): Packet | Malformed => {
  const bytes = compact(envelope.packet ?? EMPTY)
  const fields = Proto.Packet.decode(bytes)
  if (fields instanceof Malformed) return fields
  const { seqno, kind = Kind.plain, count = 1, data = EMPTY } = fields
  if (!isId(seqno)) return badId("seqno")
  if (!isId(fields.origin)) return badId("origin")
  const counter = counterOf(seqno)
  const most = counter === undefined || kind === Kind.plain ? 1 : Proto.MAX_BUNDLE_MESSAGES
  if (count < 1 || count > most) return new Malformed({ message: `a packet claims to hold ${count} messages` })
  if (kind === Kind.kept && counter === undefined) return new Malformed({ message: "a kept packet has no counter" })
  if (kind === Kind.record && !(isRecord(fields, counter) && bytes.length <= MAX_RECORD_BYTES)) {
    return new Malformed({ message: "a presence record is too large, or its fields do not fit together" })
  }
  if (fields.withdrawn && (kind !== Kind.kept || fields.data !== undefined)) {
    return new Malformed({ message: "a withdrawal has data, or is not for kept messages" })
  }
  const to = kind === Kind.direct ? (fields.to ?? EMPTY) : undefined
  if (to !== undefined && to.length !== 32) return new Malformed({ message: "a direct packet has no addressee" })
  const { signature } = envelope
  if (signature !== undefined && (signature.length !== 64 || kind === Kind.plain)) {
    return new Malformed({ message: "a packet has a signature that cannot be one" })
  }
  const { origin, key } = counter === undefined ? namesOf(fields.origin, seqno) : streamNames(fields.origin, seqno)
  return {
    bytes,
    // The signature is a view into the received frame, and would keep the whole frame in memory. So we copy the
    // signature, unless `bytes` is a view into the same frame anyway.
    signature: signature?.buffer === bytes.buffer ? signature : signature && copy(signature),
    fields,
    kind,
    origin,
    to: to && toPeerId(to),
    seqno,
    data,
    key,
    seenKey: undefined,
    opaque: counter === undefined,
    first: counter ?? 0,
    end: (counter ?? 0) + count
  }
}

/** Builds a packet that this node is publishing. The caller must pass valid fields: invalid ones make it throw. */
export const makePacket = (fields: Fields): Packet =>
  decodeTrusted({ bytes: Proto.Packet.encode(fields), signature: undefined })

/** Decodes a packet that is known to be well formed, because this node has encoded it or has decoded it before. */
export const decodeTrusted = ({ bytes, signature }: Encoded): Packet => {
  const packet = decodePacket({ packet: bytes, signature })
  if (packet instanceof Malformed) throw packet
  return packet
}

/** The `seqno` of the message at `offset` in a packet, as a new array that shares no memory with the packet. */
export const seqnoAt = (packet: Packet, offset: number): Uint8Array =>
  packet.opaque ? Uint8Array.from(packet.seqno) : makeSeqno(packet.seqno, packet.first + offset)

export interface Bundle {
  readonly topic: string | undefined
  readonly messages: ReadonlyArray<Uint8Array>
}

/**
 * Splits a packet's payload into its topic and messages, which are views of `data`. Pass the packet's own `data`, or
 * the decrypted payload if it was encrypted.
 */
export const decodeBundle = (packet: Packet, data: Uint8Array): Bundle | Malformed => {
  if (packet.kind === Kind.plain) return { topic: undefined, messages: [data] }
  const bundle = Proto.Bundle.decode(data)
  if (bundle instanceof Malformed) return bundle
  const { topic, messages = [] } = bundle
  if (messages.length !== packet.end - packet.first) return new Malformed({ message: "a bundle's count is wrong" })
  if ((topic?.length ?? 0) > MAX_NAME_BYTES) return new Malformed({ message: "a bundle's topic is too long" })
  return { topic, messages }
}
