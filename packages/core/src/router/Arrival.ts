/** The first checks on an arriving packet: those that need neither the router's state nor cryptography. */
import { Malformed } from "../base/Errors.js"
import { BATCH_BYTES } from "../link/Session.js"
import { decodePacket, Kind, MAX_TTL, needsSignature, PACKET_OVERHEAD, type Packet } from "../wire/Packet.js"
import type { Envelope } from "../wire/Proto.js"
import type { Refusal } from "./Events.js"
import type { Moment, Timeline } from "./time/Timeline.js"

/** A received packet, with the fields that travel beside it, which are not signed and change from hop to hop. */
export interface Arrival {
  readonly packet: Packet
  readonly ttl: number | undefined
  /**
   * The latest time at which the packet can have been published. The true time may be earlier, because the age that
   * comes with a packet leaves out the time spent in transit.
   */
  readonly published: Moment
  /** For how many milliseconds the packet waited at its publisher before a neighbour acknowledged it. */
  readonly delayed: number
  /** True if this node asked for the packet because it had missed it; false if it came by ordinary forwarding. */
  readonly fetched: boolean
}

export interface ArrivalConfig {
  readonly maxMessageBytes: number
  readonly acceptUnsigned: boolean
}

export const arrivalOf = (
  envelope: Envelope,
  { maxMessageBytes, acceptUnsigned }: ArrivalConfig,
  timeline: Timeline,
  now: number
): Arrival | Refusal => {
  if ((envelope.packet?.length ?? 0) > Math.max(maxMessageBytes, BATCH_BYTES) + PACKET_OVERHEAD) {
    return { reason: "too-large", detail: `a packet is over maxMessageBytes (${maxMessageBytes})` }
  }
  const packet = decodePacket(envelope)
  if (packet instanceof Malformed) return { reason: "malformed", detail: packet.message }
  if (packet.signature === undefined && (!acceptUnsigned || needsSignature(packet.kind))) {
    return { reason: "unsigned", detail: "a packet has no signature; acceptUnsigned lets such packets in" }
  }
  // Publishers set no hop limit on a packet that is stored for nodes that miss it (`Kind.kept`). A limit on such a
  // packet was added by a forwarder, and is ignored.
  const ttl = envelope.ttl === undefined || packet.kind === Kind.kept ? undefined : Math.min(envelope.ttl, MAX_TTL)
  const published = timeline.ago(envelope, now)
  const delayed = Math.min(envelope.delayed ?? 0, now - published.at)
  return { packet, ttl, published, delayed, fetched: envelope.fetched === true }
}
