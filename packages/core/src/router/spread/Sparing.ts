/**
 * Cuts down duplicates of the packets that catch-up does not cover: changes of a node's presence state, and transient
 * packets. Apps use these for frequent updates such as cursor positions. With plain flooding, a node would get a copy
 * of every update on each of its links.
 *
 * A node that gets two duplicates in a row of one publisher's packets on a link sends `spare` to that neighbour. The
 * neighbour then holds back that publisher's packets. Twice a second, it sends the node a list of the packets that it
 * has held back. If the node lacks a listed packet, or loses the link on which the publisher's packets were arriving,
 * it sends `resume`. The neighbour then forwards the packets again, starting with those of the last 2 seconds. Both
 * ends forget a publisher that has been silent for an hour.
 */
import { Fifo } from "../../base/Fifo.js"
import { Lru } from "../../base/Lru.js"
import { EMPTY, fromHex, type PeerId, toHex, toPeerId } from "../../wire/Bytes.js"
import { Kind, type Packet, SHELF_LIFE, streamKey } from "../../wire/Packet.js"
import type { Item, Spared } from "../../wire/Proto.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Graph } from "../records/Graph.js"
import { isState, recordOf } from "../records/Table.js"
import type { Duplicates } from "../seen/Duplicates.js"
import { STREAM_AGE } from "../seen/Seen.js"
import { beatOf } from "./Tree.js"

const NAME_EVERY = 500
const MAX_ORIGINS = 4096
/**
 * The most bytes of transient packets that this node holds back from one neighbour, which has asked not to be sent
 * duplicates. Each packet counts as its length plus 256 bytes. Packets that do not fit are sent as usual.
 */
const MAX_HELD_BYTES = 2 ** 20
/**
 * If a neighbour keeps sending duplicates after it was asked to stop, it is asked again each time this many more have
 * arrived. It may have forgotten the request, and a neighbour that runs version 0.1.0 ignores it.
 */
const REMIND_EVERY = 64

/**
 * Which links bring one publisher's packets to this node: the link that brings them first, and those that bring
 * duplicates.
 */
interface Source {
  /** The link that brought this publisher's last new packet. */
  parent: Neighbour | undefined
  /**
   * For each link, how many duplicates of this publisher's packets it has brought in a row. Duplicates on `parent`, the
   * link that brought the last new packet, are not counted.
   */
  readonly repeats: Map<Neighbour, number>
  /** When the last packet from this publisher arrived, whether it was new or a duplicate. */
  at: number
}

interface Held {
  readonly packet: Packet
  readonly born: number
}

/** The packets that this node holds back from one neighbour, which has asked not to be sent duplicates. */
interface Outlet {
  /**
   * The publishers whose packets the neighbour has asked this node to hold back. `at` is when the neighbour last asked,
   * or when a packet of that publisher was last held back.
   */
  readonly origins: Lru<PeerId, { readonly at: number }>
  /**
   * The held-back packets that the neighbour has not yet been told about. There is one map entry for each stream of
   * transient packets, and one for each presence value.
   */
  readonly unnamed: Map<string, { readonly packet: Packet; end: number }>
  /** When this node held back the oldest packet that the neighbour has not yet been told about. */
  since: number
  readonly held: Fifo<Held>
  bytes: number
}

const costOf = ({ bytes }: Packet): number => bytes.length + 256

const isSparable = (packet: Packet): boolean =>
  packet.kind === Kind.record
    ? isState(recordOf(packet))
    : (packet.kind === Kind.transient || packet.kind === Kind.port) && !packet.opaque && packet.signature !== undefined

const forgetOld = (table: Lru<PeerId, { readonly at: number }>, now: number): void => {
  while (table.oldest !== undefined && now - table.oldest.value.at > STREAM_AGE) table.delete(table.oldest.key)
}

export class Sparing {
  private readonly sources = new Lru<PeerId, Source>(MAX_ORIGINS)
  private readonly outlets = new Map<Neighbour, Outlet>()
  /**
   * Packets that this node lacks and that a neighbour says it has held back. If they have not arrived another way by
   * `due`, about a round trip later, this node asks for them. The wait is short, so the list stays small.
   */
  private lacking: Array<{ readonly due: number; readonly from: Neighbour; readonly spared: Spared }> = []

  constructor(
    /** Whether this node asks neighbours to stop sending it duplicates. It honours their requests either way. */
    private readonly enabled: boolean,
    private readonly graph: Graph,
    private readonly duplicates: Duplicates,
    /**
     * Sends a neighbour the transient packet `held`, which was held back from it. If `held` is undefined, sends the
     * publisher's current presence state instead.
     */
    private readonly resend: (to: Neighbour, origin: PeerId, held: Held | undefined, now: number) => void
  ) {}

  /**
   * Roughly how many bytes of memory this object uses. A packet that is held back from several neighbours is in memory
   * only once. So packets are counted only for the neighbour from which the most bytes are held back.
   */
  get bytes(): number {
    let origins = this.sources.size
    let held = 0
    for (const outlet of this.outlets.values()) {
      origins += outlet.origins.size
      held = Math.max(held, outlet.bytes)
    }
    return origins * 256 + held
  }

  /** Forgets the origins that have been silent since `before`, and for which `hasLeft` holds. */
  shed(before: number, hasLeft: (origin: PeerId) => boolean): void {
    for (const table of [this.sources, ...Array.from(this.outlets.values(), ({ origins }) => origins)]) {
      for (const [origin, { at }] of table.entries()) if (at <= before && hasLeft(origin)) table.delete(origin)
    }
  }

  /**
   * Notes that the link `from` was the first to deliver a packet, and from now on relies on that link for the
   * publisher's packets. Call it only for packets with no hop limit.
   */
  brought(packet: Packet, from: Neighbour, now: number): void {
    const source = this.sources.get(packet.origin)
    if (source === undefined || !isSparable(packet)) return
    source.at = now
    this.sources.set(packet.origin, source)
    if (source.parent === from) return
    source.parent = from
    this.resume(packet.origin, source, from)
  }

  /**
   * Notes a duplicate of a packet that has no hop limit. After two duplicates in a row, asks the neighbour to hold back
   * that publisher's packets. The publisher itself is never asked, because its `flush` relies on its neighbours
   * receiving its packets.
   */
  repeated(packet: Packet, from: Neighbour, now: number): void {
    if (!this.enabled || from.bus !== undefined || from.id === packet.origin || !isSparable(packet)) return
    const source = this.sources.obtain(packet.origin, () => ({ parent: undefined, repeats: new Map(), at: now }))
    source.at = now
    const { parent, repeats } = source
    if (parent === undefined || parent === from) return
    const count = (repeats.get(from) ?? 0) + 1
    repeats.set(from, count)
    if (count % REMIND_EVERY === 2) from.send(CONTROL, { spare: fromHex(packet.origin) })
  }

  /**
   * Whether to hold a packet back from the neighbour `to`, because that neighbour has said that it gets this
   * publisher's packets another way. Returns false if too many bytes are already held back from that neighbour.
   */
  isSpared(packet: Packet, to: Neighbour): boolean {
    const outlet = this.outlets.size > 0 ? this.outlets.get(to) : undefined
    if (outlet?.origins.get(packet.origin) === undefined || !isSparable(packet)) return false
    return packet.kind === Kind.record || outlet.bytes + costOf(packet) <= MAX_HELD_BYTES
  }

  /** Holds back a packet for which `isSpared` is true. The neighbour is told of it later, and may then ask for it. */
  hold(packet: Packet, born: number, to: Neighbour, now: number): void {
    const outlet = this.outlets.get(to)
    if (outlet === undefined) return
    outlet.origins.set(packet.origin, { at: now })
    if (packet.kind !== Kind.record) {
      outlet.held.push({ packet, born })
      outlet.bytes += costOf(packet)
    }
    if (outlet.unnamed.size === 0) outlet.since = now
    const key = packet.kind === Kind.record ? `${packet.key} ${recordOf(packet).slot}` : packet.key
    const span = outlet.unnamed.get(key)
    if (span === undefined) outlet.unnamed.set(key, { packet, end: packet.end })
    else span.end = Math.max(span.end, packet.end)
  }

  control(from: Neighbour, { spare, spared, resume }: Item, now: number): void {
    if (spare?.length === 32) {
      const fresh = { unnamed: new Map(), since: 0, bytes: 0 }
      const outlet: Outlet = this.outlets.get(from) ?? { ...fresh, origins: new Lru(MAX_ORIGINS), held: new Fifo() }
      outlet.origins.set(toPeerId(spare), { at: now })
      this.outlets.set(from, outlet)
    }
    if (spared?.origin?.length === 32 && this.lacks(spared, now)) {
      this.lacking.push({ due: now + beatOf(from), from, spared })
    }
    const outlet = resume?.length === 32 ? this.outlets.get(from) : undefined
    const origin = outlet && toPeerId(resume ?? EMPTY)
    if (origin === undefined || outlet?.origins.get(origin) === undefined) return
    outlet.origins.delete(origin)
    this.resend(from, origin, undefined, now)
    for (let i = 0, held = outlet.held.peek(); held !== undefined; held = outlet.held.peek(++i)) {
      // Do not send a held-back packet that is about to expire. If it expired in the send queue it would be reported as
      // lost, although the neighbour has most likely received it on another link.
      if (held.packet.origin === origin && now - held.born < SHELF_LIFE - NAME_EVERY / 2)
        this.resend(from, origin, held, now)
    }
  }

  close(neighbour: Neighbour): void {
    this.outlets.delete(neighbour)
    for (const [origin, source] of this.sources.entries()) {
      source.repeats.delete(neighbour)
      if (source.parent !== neighbour) continue
      source.parent = undefined
      for (const other of source.repeats.keys()) this.resume(origin, source, other)
    }
  }

  tick(now: number): number {
    let deadline = Number.POSITIVE_INFINITY
    if (this.sources.size + this.outlets.size + this.lacking.length === 0) return deadline
    forgetOld(this.sources, now)
    if (this.lacking.some(({ due }) => due <= now)) {
      for (const { due, from, spared } of this.lacking) {
        if (due > now || !this.lacks(spared, now)) continue
        const source = this.sources.get(toPeerId(spared.origin ?? EMPTY))
        if (source !== undefined && !from.closed) source.parent = from
        source?.repeats.delete(from)
        from.send(CONTROL, { resume: spared.origin })
      }
      this.lacking = this.lacking.filter(({ due }) => due > now)
    }
    for (const { due } of this.lacking) deadline = Math.min(deadline, due)
    for (const [to, outlet] of this.outlets) {
      const { held, unnamed } = outlet
      forgetOld(outlet.origins, now)
      for (let old = held.peek(); old !== undefined && now - old.born > SHELF_LIFE; old = held.peek()) {
        outlet.bytes -= costOf(old.packet)
        held.shift()
      }
      if (unnamed.size === 0) continue
      if (now < outlet.since + NAME_EVERY) {
        deadline = Math.min(deadline, outlet.since + NAME_EVERY)
        continue
      }
      for (const { packet, end } of unnamed.values()) {
        const slot = packet.kind === Kind.record ? (recordOf(packet).slot ?? 0) : undefined
        const stream = packet.seqno.subarray(0, 8)
        to.send(CONTROL, { spared: { origin: packet.fields.origin, stream, first: packet.first, end, slot } })
      }
      unnamed.clear()
    }
    return deadline
  }

  private resume(origin: PeerId, { repeats }: Source, to: Neighbour): void {
    if ((repeats.get(to) ?? 0) >= 2) to.send(CONTROL, { resume: fromHex(origin) })
    repeats.delete(to)
  }

  private lacks({ origin = EMPTY, stream = EMPTY, first = 0, end = 0, slot }: Spared, now: number): boolean {
    const id = toPeerId(origin)
    if (stream.length !== 8 || first >= end) return false
    if (slot === undefined) return !this.duplicates.hasAll(streamKey(id, stream), first, end, now)
    const table = this.graph.tables.get(id)
    return table?.run !== toHex(stream) || table.lacks(slot, end - 1)
  }
}
