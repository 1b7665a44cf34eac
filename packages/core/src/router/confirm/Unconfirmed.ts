/**
 * This node's own packets that no neighbour has acknowledged yet.
 *
 * Ordinary broadcasts stay here until they are acknowledged, however long that takes. Only then do they move to the
 * store and begin their `retention` time. When the broadcasts here add up to `maxBytes`, further broadcasts wait in the
 * outbox.
 *
 * Packets addressed to one peer (direct packets) are sent again on each new link, and also when the link that carried
 * them closes. This node gives up on a direct packet that is older than `retention`. It also gives up on the oldest
 * direct packets when together the direct packets exceed `maxBytes`.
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
  /** When the packet was sent, on a clock that includes the time that the machine slept. */
  readonly at: number
  /** The neighbours that were sent the packet, and so can acknowledge it. Unset if any neighbour's answer will do. */
  readonly via: Array<PeerId> | undefined
}

/** One of this node's own packets, as it is remembered in case a neighbour refuses it. */
export interface OwnPacket {
  readonly packet: Packet
  /** The object that stands for the packet in the links' send queues. */
  readonly entry: Entry
  /** The total number of messages that this node had sent, up to and including the messages in this packet. */
  readonly mark: number
  /**
   * The topic of the packet's messages, if the packet is addressed to one peer. It is kept here because such a packet
   * is encrypted for that peer, so this node cannot read the topic back from the packet.
   */
  readonly topic?: string | undefined
}

export class Unconfirmed {
  /**
   * The packets that neighbours cannot fetch if they miss them, such as transient messages. They are remembered only so
   * that, if a relay refuses some of a packet's messages, the rest can be sent again.
   */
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

  /**
   * True once the unacknowledged broadcasts fill a quarter of the byte limit. An acknowledgement should then be
   * requested without delay, so that it arrives before the limit is reached and further broadcasts have to wait.
   */
  get isPressing(): boolean {
    return this.keptBytes >= this.maxBytes / 4
  }

  /**
   * The total number of messages that this node had sent, up to and including its oldest unacknowledged direct packet.
   * `undefined` if there is no such packet.
   */
  get firstDirectMark(): number | undefined {
    return this.direct.values().next().value?.mark
  }

  /**
   * The unacknowledged direct messages that were sent through the departed neighbour `gone`, and through no node that
   * is still a neighbour.
   */
  stranded(gone: PeerId, neighbours: Neighbours): Array<DirectPacket> {
    return [...this.direct].filter(({ via }) => via?.includes(gone) && !via.some((id) => neighbours.to(id)))
  }

  /** Resends unacknowledged direct messages through the neighbour `to`. Returns whether any were sent. */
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

  /**
   * Replaces a packet that a relay refused, in the queue of packets that wait for an acknowledgement. Returns false,
   * and changes nothing, if the refused packet was already acknowledged.
   */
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
   * Call this when the neighbour `by` has acknowledged this node's first `mark` messages. Stops retrying those of them
   * that are direct messages and were sent through that neighbour.
   */
  echoed(mark: number, by: PeerId): void {
    for (const sent of this.direct) {
      if (sent.mark > mark) return
      if (sent.via?.includes(by) !== false) this.drop(sent)
    }
  }

  /**
   * Call this when this node's first `confirmed` messages have been acknowledged. Moves the ordinary broadcasts among
   * them to the store. Also gives up on direct packets that were sent before the time `oldest`.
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
