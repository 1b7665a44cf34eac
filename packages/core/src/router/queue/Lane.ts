/**
 * The names of a link's send queues, which are called lanes and are served in rotation. Besides the queues named here,
 * each stream that this node forwards has a queue whose name is the stream's key.
 */
import type { Packet } from "../../wire/Packet.js"
import { seenKey } from "../seen/Form.js"

/** The send queue for short requests and answers, which are sent ahead of everything else. */
export const CONTROL = "control"
/** The send queue for presence records, and for the messages that offer or request them. */
export const PRESENCE = "presence"
/**
 * The send queue for notices that tell a neighbour which messages of a stream this node has. If packets of that stream
 * are waiting, the notice is queued behind them instead.
 */
export const HOLDINGS = "holdings"
/** The send queue for packets that the neighbour missed and has asked for. */
export const FETCHED = "fetched"
/**
 * The send queue for this node's ordinary broadcasts. The queues for this node's other messages have names that begin
 * with the same string.
 */
export const OWN = "own"

export const isOwn = (lane: string): boolean => lane.startsWith(OWN)

/**
 * The name of the send queue for a packet that this node forwards. Each stream has its own queue. Packets with a custom
 * id belong to no stream, and share one queue for each publisher.
 */
export const laneOf = (packet: Packet): string => {
  // Direct messages and their sender's requests for a receipt are on different streams. They share a queue, so that a
  // request cannot overtake the messages that it asks about.
  if (packet.fields.receipt) return `${packet.origin} to ${packet.to}`
  return packet.opaque ? packet.origin : seenKey(packet)
}
