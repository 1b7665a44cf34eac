/**
 * Converts to and from the wire format of `@dxos/broadcast`, which we call legacy. Each of its frames holds one
 * message, in the first four fields of our `Packet`.
 */
import { Malformed } from "../base/Errors.js"
import { decodeBundle, decodePacket, Kind, MAX_ID_BYTES, seqnoAt } from "./Packet.js"
import * as Proto from "./Proto.js"

/**
 * Turns a frame from a `@dxos/broadcast` node into an envelope. Any field that is not in the `@dxos/broadcast` format
 * is dropped, just as such a node would drop it.
 */
export const fromLegacy = (frame: Uint8Array): Proto.Envelope | Malformed => {
  const fields = Proto.Packet.decode(frame)
  if (fields instanceof Malformed) return fields
  if ((fields.from?.length ?? 0) > MAX_ID_BYTES) return new Malformed({ message: "a packet's from is too long" })
  return { packet: Proto.Packet.encode({ seqno: fields.seqno, origin: fields.origin, data: fields.data }) }
}

/**
 * Converts a packet to `@dxos/broadcast` frames, one for each message. Returns no frames unless the packet is an app's
 * broadcast with neither a topic nor a hop limit. A `@dxos/broadcast` node would strip the topic and the hop limit when
 * it forwards the message.
 */
export const toLegacy = (envelope: Proto.Envelope, from: Uint8Array): Array<Uint8Array> => {
  const packet = decodePacket(envelope)
  if (packet instanceof Malformed || packet.kind > Kind.transient || envelope.ttl !== undefined) return []
  const { seqno, origin, data } = packet.fields
  if (packet.kind === Kind.plain) return [Proto.Packet.encode({ seqno, origin, from, data })]
  const bundle = decodeBundle(packet, packet.data)
  if (bundle instanceof Malformed || bundle.topic !== undefined) return []
  return bundle.messages.map((data, i) => Proto.Packet.encode({ seqno: seqnoAt(packet, i), origin, from, data }))
}
