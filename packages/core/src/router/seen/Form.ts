/**
 * One message can arrive in three forms: signed by its origin, in a floodmesh packet with no signature, or as a
 * `@dxos/broadcast` packet. Anyone can forge the last two, so each form has entries of its own in the seen cache, and a
 * weaker copy never stops a stronger one from being forwarded.
 */
import { Kind, type Packet } from "../../wire/Packet.js"

export const FORMS = ["signed", "unsigned", "legacy"] as const

export type Form = (typeof FORMS)[number]

export const formOf = ({ signature, kind }: Packet): Form =>
  signature !== undefined ? "signed" : kind === Kind.plain ? "legacy" : "unsigned"

/** The seen cache's key for a stream, or for an opaque id, in one form. */
export const keyIn = (form: Form, key: string): string => (form === "signed" ? key : `${form} ${key}`)

/** The seen cache's key for a packet's stream, in the form in which the packet came. */
export const seenKey = (packet: Packet): string => {
  packet.seenKey ??= keyIn(formOf(packet), packet.key)
  return packet.seenKey
}

/** Names one packet in one form. */
export const packetId = (packet: Packet): string => `${seenKey(packet)}#${packet.first}`
