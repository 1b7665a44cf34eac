/** The checks on an envelope that need neither the router's state nor cryptography. */
import { Malformed } from "../base/Errors.js"
import { BATCH_BYTES } from "../link/Session.js"
import { decodePacket, Kind, MAX_TTL, needsSignature, PACKET_OVERHEAD, type Packet } from "../wire/Packet.js"
import type { Envelope } from "../wire/Proto.js"
import type { Refusal } from "./Events.js"

/** Keeps a made-up age from overflowing as it grows. */
export const MAX_AGE = 2 ** 40

/** A packet with the unsigned fields of its envelope, which change from hop to hop. */
export interface Arrival {
  readonly packet: Packet
  readonly ttl: number | undefined
  /** Milliseconds that it has spent inside nodes. */
  readonly age: number
  /** As in `Envelope`. */
  readonly slept: number
  readonly delayed: number
  /** This node asked for it, in catch-up. Otherwise it is live. */
  readonly fetched: boolean
}

export interface ArrivalConfig {
  readonly maxMessageBytes: number
  readonly acceptUnsigned: boolean
}

export const arrivalOf = (
  envelope: Envelope,
  { maxMessageBytes, acceptUnsigned }: ArrivalConfig
): Arrival | Refusal => {
  if ((envelope.packet?.length ?? 0) > Math.max(maxMessageBytes, BATCH_BYTES) + PACKET_OVERHEAD) {
    return { reason: "too-large", detail: `a packet is over maxMessageBytes (${maxMessageBytes})` }
  }
  const packet = decodePacket(envelope)
  if (packet instanceof Malformed) return { reason: "malformed", detail: packet.message }
  if (packet.signature === undefined && (!acceptUnsigned || needsSignature(packet.kind))) {
    return { reason: "unsigned", detail: "a packet has no signature; acceptUnsigned lets such packets in" }
  }
  // A kept packet has no hop limit, so one that shows a limit was given it on the way.
  const ttl = envelope.ttl === undefined || packet.kind === Kind.kept ? undefined : Math.min(envelope.ttl, MAX_TTL)
  const age = Math.min(envelope.age ?? 0, MAX_AGE)
  const slept = Math.min(envelope.slept ?? 0, MAX_AGE)
  return { packet, ttl, age, slept, delayed: Math.min(envelope.delayed ?? 0, age), fetched: envelope.fetched === true }
}
