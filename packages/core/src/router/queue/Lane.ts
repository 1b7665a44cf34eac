/** The names of a link's lanes. The live packets of another node's stream have the stream's key for a name. */
import type { Packet } from "../../wire/Packet.js"
import { seenKey } from "../seen/Form.js"

/** Short requests and answers, which go ahead of all else. */
export const CONTROL = "control"
/** Presence records, and the offers and asks about them. */
export const PRESENCE = "presence"
/** Holdings of streams that have no packets waiting. */
export const HOLDINGS = "holdings"
/** The answers to wants. */
export const FETCHED = "fetched"
/** This node's own kept messages. The names of its other streams begin with this. */
export const OWN = "own"

export const isOwn = (lane: string): boolean => lane.startsWith(OWN)

/** The lane of a packet that this node forwards. Packets with an opaque id are on no stream, and share one by origin. */
export const laneOf = (packet: Packet): string => {
  // A probe must not pass the direct messages that it asks about, which are on another stream.
  if (packet.fields.receipt) return `${packet.origin} to ${packet.to}`
  return packet.opaque ? packet.origin : seenKey(packet)
}
