/** How the seen cache decides whether a copy of a packet is worth delivering or forwarding. */
import { Kind, MAX_TTL, type Packet } from "../wire/Packet.js"
import { FORMS, formOf, keyIn, packetId, seenKey } from "./Form.js"
import type { Seen } from "./Seen.js"

/** A packet's messages by their offset in it, with `undefined` for each that subscribers are not to get. */
export type Messages<M> = ReadonlyArray<M | undefined>

/**
 * Whether the seen cache lacks any of the packet's messages in the packet's own form. A legacy packet is checked
 * against every form, since a message that came in a floodmesh packet has been passed to legacy links already.
 */
export const isUnseen = (seen: Seen, packet: Packet, now: number): boolean => {
  const { key, opaque, first, end } = packet
  return packet.kind === Kind.plain
    ? !FORMS.toReversed().some((form) => seen.has(keyIn(form, key), opaque, first, end, now))
    : !seen.has(seenKey(packet), opaque, first, end, now)
}

export const markSeen = (seen: Seen, packet: Packet, now: number): void => {
  seen.forms.add(formOf(packet))
  seen.add(seenKey(packet), packet.opaque, packet.first, packet.end, now)
}

/** Leaves out the messages of a new packet that were delivered before in another form. */
export const undelivered = <M>(seen: Seen, packet: Packet, messages: Messages<M>, now: number): Messages<M> => {
  const { key, opaque, first } = packet
  if (seen.forms.size === 1 && seen.forms.has(formOf(packet))) return messages
  const others = FORMS.filter((form) => form !== formOf(packet)).map((form) => keyIn(form, key))
  const had = (counter: number): boolean => others.some((other) => seen.has(other, opaque, counter, counter + 1, now))
  return messages.map((message, i) => (had(first + i) ? undefined : message))
}

/**
 * Ranks a copy of a packet by the hops that it has left. One with no hop limit ranks highest, so a node that adds a
 * limit on the way cannot stop the unlimited copy from being forwarded.
 */
const reach = (ttl: number | undefined): number => (ttl ?? MAX_TTL + 1) + 1

/**
 * Remembers how far a copy of a hop-limited packet could go. The seen cache holds only ranges, so this is stored as the
 * range from 0 to the copy's `reach`, under its `packetId`.
 */
export const markReach = (seen: Seen, packet: Packet, ttl: number | undefined, now: number): void =>
  seen.add(packetId(packet), true, 0, reach(ttl), now)

/** Whether a hop-limited packet came before, and this copy has more hops left than any of those. */
export const goesFurther = (seen: Seen, packet: Packet, ttl: number | undefined, now: number): boolean => {
  if (packet.kind === Kind.kept) return false
  const id = packetId(packet)
  return seen.has(id, true, 0, 1, now) && !seen.has(id, true, 0, reach(ttl), now)
}
