/**
 * Converts bytes and packets to the Buffers that a program written for `@dxos/broadcast` expects. It also adds and
 * removes the envelope that `@wirelineio/broadcast` puts around each packet. That envelope holds a type name, and has
 * nothing to do with floodmesh's `Envelope`.
 */
import { Malformed } from "../base/Errors.js"
import { copy, fromUtf8, utf8 } from "../wire/Bytes.js"
import * as Proto from "../wire/Proto.js"
import { message } from "../wire/Protobuf.js"

/** A `Buffer` where the platform has one, and otherwise a `Uint8Array`. */
export type Bytes = typeof globalThis extends { Buffer: { concat(list: never): infer B } } ? B : Uint8Array

/**
 * A message, as returned by `publish` and `onData` and passed to `packet` listeners. Its bytes are copies, which the
 * program may keep or change.
 */
export interface Packet {
  /** The id that the publisher gave the message. */
  seqno: Bytes
  /** The id of the message's publisher. It is not verified. */
  origin: Bytes
  /** The id of the peer that this node received the message from. */
  from: Bytes
  /** The payload. */
  data: Bytes
}

const TYPE_NAME = "broadcast.Packet"
const Wireline = message({ type: [1, "bytes"], packet: [2, "bytes"] })

// The cast is safe because the type `Bytes` is `Buffer` on exactly those platforms that have a global `Buffer`.
export const toBytes = (bytes: Uint8Array): Bytes => (globalThis.Buffer?.from(bytes) ?? copy(bytes)) as Bytes

/**
 * Copies a decoded packet's fields for the program. As in `@dxos/broadcast`, a field that was absent on the wire stays
 * absent, although the type says that it is required.
 */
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
 * Removes the envelope that `@wirelineio/broadcast` puts around a packet. A frame with no envelope is returned as is.
 * To detect an envelope, we decode the frame as if it were a packet. An envelope then shows its type name in `seqno`
 * and the inner packet in `origin`, and has no `from` or `data`.
 */
export const unwrap = (frame: Uint8Array): Uint8Array => {
  const fields = Proto.Packet.decode(frame)
  if (fields instanceof Malformed || fields.from !== undefined || fields.data !== undefined) return frame
  return fields.origin && fields.seqno && fromUtf8(fields.seqno) === TYPE_NAME ? fields.origin : frame
}
