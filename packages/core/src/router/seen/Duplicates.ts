/**
 * Decides whether a copy of a packet is worth delivering or forwarding. It is the only class that reads the cache of
 * messages already seen.
 */
import type { Ranges } from "../../base/Ranges.js"
import type { PeerId } from "../../wire/Bytes.js"
import { Kind, MAX_TTL, type Packet } from "../../wire/Packet.js"
import { FORMS, formOf, keyIn, packetId, seenKey } from "./Form.js"
import type { Seen } from "./Seen.js"

/**
 * A packet's messages, in the order in which the packet holds them. A message that subscribers must not get is replaced
 * by `undefined`.
 */
export type Messages<M> = ReadonlyArray<M | undefined>

/**
 * Ranks a copy of a packet by how many hops it may still travel. A copy with no hop limit ranks highest. So if a
 * forwarding node adds a hop limit to one copy, that copy cannot stop an unlimited copy from being forwarded.
 */
const reach = (ttl: number | undefined): number => (ttl ?? MAX_TTL + 1) + 1

export class Duplicates {
  constructor(private readonly seen: Seen) {}

  /** The number of entries in the seen cache, which records the messages that have arrived. */
  get size(): number {
    return this.seen.size
  }

  /**
   * Whether the packet holds any message that has not arrived before, and so must be passed on. A message can arrive in
   * three forms: signed, unsigned, or in the older protocol of `@dxos/broadcast`. A signed or unsigned packet is
   * compared only with earlier copies in the same form. A `@dxos/broadcast` packet is compared with copies in every
   * form, because whichever came first was already passed on to the neighbours that speak that protocol.
   */
  isNew(packet: Packet, now: number): boolean {
    const { key, opaque, first, end } = packet
    return packet.kind === Kind.plain
      ? !FORMS.toReversed().some((form) => this.seen.has(keyIn(form, key), opaque, first, end, now))
      : !this.seen.has(seenKey(packet), opaque, first, end, now)
  }

  /** Whether every counter of the stream `key`, from `first` up to but not including `end`, has arrived. */
  hasAll(key: string, first: number, end: number, now: number): boolean {
    return this.seen.has(key, false, first, end, now)
  }

  /**
   * Returns the numbers of the messages that have arrived on the stream `key`, as a copy that the caller may change.
   */
  countersOf(key: string): Ranges {
    return this.seen.countersOf(key)
  }

  remember(packet: Packet, now: number): void {
    this.seen.forms.add(formOf(packet))
    this.seen.add(seenKey(packet), packet.opaque, packet.first, packet.end, now)
  }

  /**
   * Returns a new packet's messages, with `undefined` in place of each message that has already been delivered. Such a
   * message may have arrived earlier in another form: signed, unsigned or legacy. It may also have arrived in a
   * different packet, because a publisher puts messages into new packets after a refusal.
   */
  withoutDelivered<M>(packet: Packet, messages: Messages<M>, now: number): Messages<M> {
    const { seen } = this
    const { key, opaque, first, end } = packet
    const hasOneForm = seen.forms.size === 1 && seen.forms.has(formOf(packet))
    if (hasOneForm && (messages.length <= 1 || !seen.overlaps(seenKey(packet), first, end))) return messages
    const others = FORMS.map((form) => keyIn(form, key))
    const had = (counter: number): boolean => others.some((other) => seen.has(other, opaque, counter, counter + 1, now))
    return messages.map((message, i) => (had(first + i) ? undefined : message))
  }

  /**
   * Remembers how many hops a copy of a hop-limited packet had left. The cache of seen messages holds only ranges of
   * numbers, so the hop count is stored as the length of a range that starts at 0, under a key for this packet alone.
   */
  rememberReach(packet: Packet, ttl: number | undefined, now: number): void {
    this.seen.add(packetId(packet), true, 0, reach(ttl), now)
  }

  /**
   * Whether this packet has arrived before with a hop limit, and this copy has more hops left than every earlier copy.
   */
  goesFurther(packet: Packet, ttl: number | undefined, now: number): boolean {
    if (packet.kind === Kind.kept) return false
    const id = packetId(packet)
    return this.seen.has(id, true, 0, 1, now) && !this.seen.has(id, true, 0, reach(ttl), now)
  }

  /**
   * Drops the entries that have expired. Returns how many entries were evicted early, for lack of space, since the last
   * call.
   */
  prune(now: number): number {
    return this.seen.prune(now)
  }

  /** Forgets the streams that have been silent since `before`, if `isOver` holds for their key and their origin. */
  shed(before: number, isOver: (key: string, origin: PeerId) => boolean): void {
    // Extract the publisher's id. A key looks like `<publisher>:<stream>`, with `unsigned ` or `legacy ` in front if
    // the stream is not signed.
    this.seen.shed(before, (key) => isOver(key, key.slice(key.indexOf(" ") + 1, key.indexOf(":")) as PeerId))
  }

  /** The time at which the next entry of the seen cache expires, and so `prune` should be called. */
  get deadline(): number {
    return this.seen.deadline
  }
}
