/**
 * The names of a link's lanes: its send queues, which take turns. Besides those named here, each stream that this node
 * forwards has a lane named by the stream's key.
 */
import type { Packet } from "../../wire/Packet.js"
import { seenKey } from "../seen/Form.js"

/** Short requests and answers, which go ahead of all else. */
export const CONTROL = "control"
/** The send queue for presence records, and for the messages that offer or request them. */
export const PRESENCE = "presence"
/** The send queue for notices of what this node holds of a stream, when no packets of that stream are waiting. */
export const HOLDINGS = "holdings"
/** The send queue for packets that the neighbour missed and has asked for. */
export const FETCHED = "fetched"
/**
 * The send queue for this node's ordinary broadcasts. The names of the queues for its other messages begin with this.
 */
export const OWN = "own"

export const isOwn = (lane: string): boolean => lane.startsWith(OWN)

/**
 * The send queue for a packet that this node forwards. Each stream has its own; packets with a custom id belong to no
 * stream, and share one queue for each publisher.
 */
export const laneOf = (packet: Packet): string => {
  // A sender's query about its direct messages is on another stream than they are, and must not overtake them.
  if (packet.fields.receipt) return `${packet.origin} to ${packet.to}`
  return packet.opaque ? packet.origin : seenKey(packet)
}
