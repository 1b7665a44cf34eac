/**
 * One message can arrive in three forms: signed by its publisher, in a floodmesh packet with no signature, or as a
 * `@dxos/broadcast` packet. Anyone can forge the last two, so duplicates are detected separately for each form. That
 * way a forged copy can never stop the signed copy from being forwarded.
 */
import { Kind, type Packet } from "../../wire/Packet.js"

export const FORMS = ["signed", "unsigned", "legacy"] as const

export type Form = (typeof FORMS)[number]

export const formOf = ({ signature, kind }: Packet): Form =>
  signature !== undefined ? "signed" : kind === Kind.plain ? "legacy" : "unsigned"

/**
 * The duplicate cache's key for a stream, or for a message id that belongs to no stream. Signed, unsigned and legacy
 * copies get different keys.
 */
export const keyIn = (form: Form, key: string): string => (form === "signed" ? key : `${form} ${key}`)

/** The duplicate cache's key for a packet's stream. It differs for signed, unsigned and legacy copies of the packet. */
export const seenKey = (packet: Packet): string => {
  packet.seenKey ??= keyIn(formOf(packet), packet.key)
  return packet.seenKey
}

/** An id for a packet. Signed, unsigned and legacy copies of the same packet get different ids. */
export const packetId = (packet: Packet): string => `${seenKey(packet)}#${packet.first}`
