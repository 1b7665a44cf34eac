/**
 * Bytes as a `@dxos/broadcast` program expects them: in Buffers. `@wirelineio/broadcast` also wraps each packet in an
 * envelope with a type name, which has nothing to do with floodmesh's `Envelope`.
 */
import { Malformed } from "../base/Errors.js"
import { copy, fromUtf8, utf8 } from "../wire/Bytes.js"
import * as Proto from "../wire/Proto.js"
import { message } from "../wire/Protobuf.js"

/** A `Buffer` where the platform has one, and otherwise a `Uint8Array`. */
export type Bytes = typeof globalThis extends { Buffer: { concat(list: never): infer B } } ? B : Uint8Array

/** A message as `publish`, `onData` and the packet event give it. Its bytes are the caller's own. */
export interface Packet {
  /** Its id at its origin. */
  seqno: Bytes
  /** The id of its publisher, which nothing proves. */
  origin: Bytes
  /** The id of the neighbour that handed it over. */
  from: Bytes
  /** The payload. */
  data: Bytes
}

const TYPE_NAME = "broadcast.Packet"
const Wireline = message({ type: [1, "bytes"], packet: [2, "bytes"] })

// The cast holds because the type `Bytes` is `Buffer` just where the platform has a global `Buffer`.
export const toBytes = (bytes: Uint8Array): Bytes => (globalThis.Buffer?.from(bytes) ?? copy(bytes)) as Bytes

/** A field that was absent on the wire stays absent, as it does in `@dxos/broadcast`, whatever the type says. */
export const toPacket = ({
  seqno,
  origin,
  from,
  data
}: Partial<Record<keyof Packet, Uint8Array | undefined>>): Packet =>
  ({
    ...(seqno && { seqno: toBytes(seqno) }),
    ...(origin && { origin: toBytes(origin) }),
    ...(from && { from: toBytes(from) }),
    ...(data && { data: toBytes(data) })
  }) as Packet

export const wrap = (packet: Uint8Array): Uint8Array => Wireline.encode({ type: utf8(TYPE_NAME), packet })

/**
 * The packet inside a wireline envelope, or else the frame as it is. Decoded as a packet, an envelope has the type name
 * for its `seqno`, the inner packet for its `origin`, and no other field.
 */
export const unwrap = (frame: Uint8Array): Uint8Array => {
  const fields = Proto.Packet.decode(frame)
  if (fields instanceof Malformed || fields.from !== undefined || fields.data !== undefined) return frame
  return fields.origin && fields.seqno && fromUtf8(fields.seqno) === TYPE_NAME ? fields.origin : frame
}
