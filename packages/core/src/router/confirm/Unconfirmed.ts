/**
 * This node's own packets that no neighbour has acknowledged yet.
 *
 * Broadcasts that are kept for catch-up stay here, outside the store, however long that takes, and their `retention`
 * starts at the acknowledgement. When they reach the byte limit, the outbox holds back further ones. Direct packets are
 * sent again on each new link, and when the link that took them closes, as long as `retention` and the limit allow.
 */
import { Fifo } from "../../base/Fifo.js"
import { equalBytes, type PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Entry, Store } from "../queue/Store.js"
import type { Kept } from "../repair/Kept.js"

export interface DirectPacket {
  readonly packet: Packet
  readonly lane: string
  readonly mark: number
  /** When it was sent, counting sleep. */
  readonly at: number
  /** The neighbours that were sent it, and so can confirm it. Unset if any can. */
  readonly via: Array<PeerId> | undefined
}

/** One of this node's own packets, as it is remembered in case a neighbour refuses it. */
export interface OwnPacket {
  readonly packet: Packet
  /** What the links have queued for it. */
  readonly entry: Entry
  /** How many messages this node had sent up to the end of the packet. */
  readonly mark: number
  /** Set for a direct packet, which this node cannot decrypt to look the topic up. */
  readonly topic?: string | undefined
}

export class Unconfirmed {
  /** The packets that catch-up does not cover. They are not sent again, unless a relay refuses a part of one. */
  private readonly passing = new Set<OwnPacket>()
  private passingBytes = 0
  private kept = new Fifo<Kept>()
  private keptBytes = 0
  private readonly direct = new Set<DirectPacket>()
  private directBytes = 0

  constructor(
    private readonly store: Store,
    private readonly maxBytes: number
  ) {}

  get isFull(): boolean {
    return this.keptBytes >= this.maxBytes
  }

  /** Whether to ask for an acknowledgement now, so that it arrives before the byte limit stops the publisher. */
  get isPressing(): boolean {
    return this.keptBytes >= this.maxBytes / 4
  }

  /** How many messages this node had sent up to the end of its oldest unacknowledged direct packet, if it has one. */
  get firstDirectMark(): number | undefined {
    return this.direct.values().next().value?.mark
  }

  /** The direct packets that were sent to the departed neighbour `gone`, and to no node that is still a neighbour. */
  stranded(gone: PeerId, neighbours: Neighbours): Array<DirectPacket> {
    return [...this.direct].filter(({ via }) => via?.includes(gone) && !via.some((id) => neighbours.to(id)))
  }

  /** Sends a neighbour direct packets, and returns whether there were any. */
  resend(to: Neighbour, packets: ReadonlyArray<DirectPacket> = [...this.direct]): boolean {
    if (!to.remote.supports.control) return false
    for (const { packet, lane, via } of packets) {
      if (via?.includes(to.id) === false) via.push(to.id)
      to.send(lane, { envelope: { packet: packet.bytes, signature: packet.signature } })
    }
    return packets.length > 0
  }

  keep(entry: Kept): void {
    entry.delayed = Number.POSITIVE_INFINITY
    this.kept.push(entry)
    this.keptBytes += entry.cost
  }

  /** Puts other packets in the place of a refused one. Returns false if that one had been confirmed already. */
  replace(old: Kept, replacements: ReadonlyArray<Kept>): boolean {
    if (Number.isFinite(old.delayed)) return false
    const entries = this.kept
    this.kept = new Fifo()
    this.keptBytes = 0
    for (let entry = entries.shift(); entry !== undefined; entry = entries.shift()) {
      for (const kept of entry === old ? replacements : [entry]) this.keep(kept)
    }
    old.delayed = 0
    return true
  }

  keepPassing(sent: OwnPacket): void {
    this.passing.add(sent)
    this.passingBytes += sent.entry.cost
    this.forgetPassing(() => this.passingBytes > this.maxBytes)
  }

  findPassing(seqno: Uint8Array): OwnPacket | undefined {
    for (const sent of this.passing) if (equalBytes(sent.packet.seqno, seqno)) return sent
    return undefined
  }

  /** A relay has refused the packet for good, so it is not sent again. */
  dropRefused(refused: OwnPacket): void {
    if (this.passing.delete(refused)) this.passingBytes -= refused.entry.cost
    for (const sent of this.direct) if (sent.packet === refused.packet) this.drop(sent)
  }

  keepDirect(sent: DirectPacket): void {
    this.direct.add(sent)
    this.directBytes += sent.packet.bytes.length
    this.forget(() => this.directBytes > this.maxBytes)
  }

  /**
   * The neighbour `by` has acknowledged this node's first `mark` messages. Drops the direct packets among them that it
   * was sent.
   */
  echoed(mark: number, by: PeerId): void {
    for (const sent of this.direct) {
      if (sent.mark > mark) return
      if (sent.via?.includes(by) !== false) this.drop(sent)
    }
  }

  /**
   * Moves the broadcasts among this node's first `confirmed` messages to the store, now that they are acknowledged.
   * Also gives up on direct packets that were sent before the time `oldest`.
   */
  release(confirmed: number, oldest: number, now: number): void {
    for (let entry = this.kept.peek(); entry !== undefined && entry.mark <= confirmed; entry = this.kept.peek()) {
      this.kept.shift()
      this.keptBytes -= entry.cost
      entry.delayed = now - entry.born
      this.store.add(entry, now)
    }
    if (this.direct.size > 0) this.forget(({ at }) => at < oldest)
    if (this.passing.size > 0) this.forgetPassing(({ mark }) => mark <= confirmed)
  }

  private forgetPassing(test: (sent: OwnPacket) => boolean): void {
    for (const sent of this.passing) {
      if (!test(sent)) return
      this.passing.delete(sent)
      this.passingBytes -= sent.entry.cost
    }
  }

  /** Forgets direct packets, oldest first, for as long as `test` holds. */
  private forget(test: (sent: DirectPacket) => boolean): void {
    for (const sent of this.direct) {
      if (!test(sent)) return
      this.drop(sent)
    }
  }

  private drop(sent: DirectPacket): void {
    this.direct.delete(sent)
    this.directBytes -= sent.packet.bytes.length
  }
}
