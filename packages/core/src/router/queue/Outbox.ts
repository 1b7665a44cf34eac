/**
 * Published messages on their way to becoming packets.
 *
 * A message gets its id here at once, and is put in a bundle: a group of messages that will share one packet and one
 * signature. It joins the newest bundle if that bundle has the same stream and topic, and has room. Bundles wait until
 * a link can take them, so messages that are published in one burst, or while links are full or down, share a
 * signature.
 *
 * Each bundle waits in exactly one queue (its lane). Bundles leave in the order published, except that when the links
 * have no room for one queue, the other queues overtake it.
 */

import { Fifo } from "../../base/Fifo.js"
import { Lru } from "../../base/Lru.js"
import { BATCH_BYTES } from "../../link/Session.js"
import type { PeerId } from "../../wire/Bytes.js"
import { Kind, makeSeqno, PORTS, SHELF_LIFE } from "../../wire/Packet.js"
import { MAX_BUNDLE_MESSAGES } from "../../wire/Proto.js"
import { OWN } from "./Lane.js"

/** The bytes counted for each waiting message on top of its payload, so that empty messages also fill the outbox. */
const MESSAGE_BYTES = 64

/**
 * The least time, in milliseconds, between two packets of broadcasts from libraries (`Kind.port`). A message that comes
 * sooner waits, so that later messages can share its packet. Such messages are often a few bytes long, and a packet
 * adds over a hundred bytes.
 */
const PORT_SPACING = 50

export interface Addressing {
  readonly topic?: string | undefined
  readonly seqno?: Uint8Array | undefined
  readonly ttl?: number | undefined
  readonly transient?: boolean | undefined
  /**
   * The id of the peer that a direct message is for. The special value `PORTS` marks a broadcast that a library sends
   * for its own use, and that apps do not see.
   */
  readonly to?: PeerId | undefined
  /**
   * Picks one of several queues to the same peer. Messages in one queue keep their order, and never wait for messages
   * in a different queue.
   */
  readonly line?: number | undefined
  /**
   * Set for a direct message that is resent until it is acknowledged. Also set for the delivery receipt of such a
   * message, and for a request for that receipt.
   */
  readonly receipt?: boolean | undefined
}

/** A group of published messages that will share one packet, before the packet is encrypted and signed. */
export interface Draft {
  readonly kind: number
  readonly seqno: Uint8Array
  readonly topic: string | undefined
  readonly ttl: number | undefined
  readonly to: PeerId | undefined
  readonly messages: Array<Uint8Array>
  readonly lane: string
  readonly receipt: true | undefined
  readonly perishable: true | undefined
  /** When the first of this packet's messages was published. */
  readonly at: number
  /**
   * The total number of messages that have left the outbox, up to and including this packet's messages. It is set when
   * they leave.
   */
  mark: number
}

interface Stream {
  readonly name: Uint8Array
  next: number
}

interface Waiting {
  readonly draft: Draft
  readonly stream: Stream | undefined
  /** How many messages this node had published before the first message in `draft`. */
  readonly before: number
  bytes: number
}

/** The name of the queue in which messages with this addressing wait, in the outbox and on each link. */
export const laneFor = ({ seqno, ttl, transient, to, line }: Addressing): string => {
  if (seqno !== undefined) return `${OWN} ids ${transient === true}`
  if (to !== undefined) return `${OWN} to ${to} ${line ?? "app"}`
  return transient || ttl !== undefined ? `${OWN} ttl ${ttl} ${transient === true}` : OWN
}

/** The kind of packet in which messages with this addressing travel. */
export const kindFor = (addressing: Addressing): number => {
  const { to } = addressing
  if (to !== undefined) return to === PORTS ? Kind.port : Kind.direct
  return laneFor(addressing) === OWN ? Kind.kept : Kind.transient
}

/**
 * Milliseconds after which an unsent delivery receipt, or request for a receipt, is dropped. Sent after a long outage,
 * either could cause a direct message to be resent. Its addressee may by then have received the message and forgotten
 * it, and so would not recognise the duplicate.
 */
const NOTE_LIFE = 60_000

export const isNote = ({ receipt, topic }: Pick<Addressing, "receipt" | "topic">): boolean =>
  receipt === true && topic !== undefined

const staleAt = (draft: Draft | undefined): number => {
  if (draft?.perishable) return draft.at + SHELF_LIFE
  return draft && isNote(draft) ? draft.at + NOTE_LIFE : Number.POSITIVE_INFINITY
}

const byAge = (a: Fifo<Waiting>, b: Fifo<Waiting>): number => (b.peek()?.before ?? 0) - (a.peek()?.before ?? 0)

/**
 * Holds published messages until a link can take them. All times here are on the `Time.elapsed` clock, which keeps
 * counting while the machine sleeps.
 */
export class Outbox {
  bytes = 0
  /** How many messages have ever been added. */
  added = 0
  /** How many messages have ever been taken out or dropped, in whatever order. */
  left = 0
  /**
   * How many transient messages were dropped because they waited too long. The caller reports and resets this count.
   */
  stale = 0
  /** The queues that are not empty, by name. */
  private readonly lanes = new Map<string, Fifo<Waiting>>()
  /**
   * The newest group of messages that will share a packet. The next message is added to this group if possible. Unset
   * once the group has left the outbox.
   */
  private last: Waiting | undefined
  /**
   * Broadcasts from libraries (`Kind.port`) wait briefly, so that several can share a packet. While the newest packet
   * is waiting for that reason, this is the time at which the wait ends.
   */
  private gathersUntil: number | undefined
  /** When a packet of broadcasts from libraries (`Kind.port`) last left the outbox. */
  private portLeftAt = Number.NEGATIVE_INFINITY
  private readonly main: Stream
  /**
   * This node's streams (sequences of message numbers) other than `main`, by queue name. Ordinary broadcasts are
   * numbered in `main`. A message that not every node gets, or that cannot be fetched again, is numbered in one of
   * these other streams. If it were numbered in `main`, the nodes that did not get it would find a number missing
   * there.
   */
  private readonly side = new Lru<string, Stream>(1024)

  constructor(
    private readonly random: (length: number) => Uint8Array,
    keptStream: Uint8Array = random(8)
  ) {
    this.main = { name: keptStream, next: 0 }
  }

  /** The largest n for which the first n messages published have all left the outbox. */
  get taken(): number {
    let taken = this.added
    for (const queue of this.lanes.values()) taken = Math.min(taken, queue.peek()?.before ?? taken)
    return taken
  }

  holds(lane: string): boolean {
    return this.lanes.has(lane)
  }

  /** The id (`seqno`) that the next message with this addressing will get. */
  nextSeqno(addressing: Addressing): Uint8Array {
    const stream = this.streamFor(addressing)
    return stream ? makeSeqno(stream.name, stream.next) : Uint8Array.from(addressing.seqno ?? [])
  }

  /** Queues a message. `data` is not copied, so the caller must not change it afterwards. */
  add(data: Uint8Array, addressing: Addressing, now: number): void {
    const { topic, ttl, to } = addressing
    const stream = this.streamFor(addressing)
    const bytes = data.length + MESSAGE_BYTES
    let last = this.last
    if (
      last === undefined ||
      stream === undefined ||
      last.stream !== stream ||
      last.draft.topic !== topic ||
      (last.draft.perishable && now > last.draft.at + SHELF_LIFE / 8) ||
      last.bytes + bytes > BATCH_BYTES ||
      last.draft.messages.length === MAX_BUNDLE_MESSAGES
    ) {
      const kind = kindFor(addressing)
      const lane = laneFor(addressing)
      const draft = {
        kind,
        seqno: this.nextSeqno(addressing),
        topic,
        ttl,
        to: kind === Kind.direct ? to : undefined,
        messages: [],
        lane,
        receipt: addressing.receipt || undefined,
        perishable: addressing.transient || undefined,
        at: now,
        mark: 0
      }
      last = { draft, stream, before: this.added, bytes: 0 }
      const queue = this.lanes.get(lane) ?? new Fifo()
      queue.push(last)
      this.lanes.set(lane, queue)
      this.last = last
      this.gathersUntil = kind === Kind.port ? this.portLeftAt + PORT_SPACING : undefined
    }
    last.draft.messages.push(data)
    last.bytes += bytes
    this.bytes += bytes
    this.added++
    if (stream !== undefined) stream.next++
  }

  /** If messages are being held back so that later messages can share their packet, lets them leave now. */
  hurry(): void {
    this.gathersUntil = undefined
  }

  /**
   * Uses up the next message id without queuing anything. This is for a direct message that this node sends to itself.
   */
  skip(addressing: Addressing): void {
    const stream = this.streamFor(addressing)
    if (stream !== undefined) stream.next++
  }

  /**
   * Removes and yields the waiting packets for which `hasRoom` is true. `hasRoom` is called for each packet only after
   * the caller has dealt with the previous packet. Packets that have waited too long are dropped.
   */
  *take(hasRoom: (draft: Draft) => boolean, now: number): Generator<Draft> {
    if (now >= (this.gathersUntil ?? now)) this.hurry()
    // The queues that may still have a packet ready, sorted so that `pop` gives the queue with the oldest packet.
    const open = [...this.lanes.values()].sort(byAge)
    for (let queue = open.pop(); queue !== undefined; queue = open.pop()) {
      const next = queue.peek()
      if (next === undefined || this.isGathering(next)) continue
      if (now < staleAt(next.draft) && !hasRoom(next.draft)) continue
      queue.shift()
      if (queue.length === 0) this.lanes.delete(next.draft.lane)
      else open.splice(open.findLastIndex((other) => byAge(other, queue) < 0) + 1, 0, queue)
      if (this.leave(next, now)) yield next.draft
    }
  }

  /** When `take` should next be called: a waiting message expires then, or a delay for batching messages ends. */
  get deadline(): number {
    let deadline = this.gathersUntil ?? Number.POSITIVE_INFINITY
    for (const queue of this.lanes.values()) deadline = Math.min(deadline, staleAt(queue.peek()?.draft))
    return deadline
  }

  /** Whether any waiting packet could be sent now, so that `take` would yield it. */
  isReady(hasRoom: (draft: Draft) => boolean): boolean {
    for (const queue of this.lanes.values()) {
      const next = queue.peek()
      if (next !== undefined && !this.isGathering(next) && hasRoom(next.draft)) return true
    }
    return false
  }

  private isGathering(waiting: Waiting): boolean {
    return waiting === this.last && this.gathersUntil !== undefined
  }

  /**
   * Updates the counts for a packet that leaves the outbox. Returns false if the packet is too old to be worth sending.
   */
  private leave(waiting: Waiting, now: number): boolean {
    const { draft, bytes } = waiting
    if (waiting === this.last) this.last = undefined
    if (draft.kind === Kind.port) this.portLeftAt = now
    this.bytes -= bytes
    this.left += draft.messages.length
    draft.mark = this.left
    if (now < staleAt(draft)) return true
    if (draft.perishable) this.stale += draft.messages.length
    return false
  }

  private streamFor(addressing: Addressing): Stream | undefined {
    if (addressing.seqno !== undefined) return undefined
    const lane = laneFor(addressing)
    // Delivery receipts and requests for receipts share a queue with the direct messages that they are about. They are
    // numbered separately, so that the numbers of the direct messages stay consecutive.
    const name = isNote(addressing) ? `${lane} notes` : lane
    return lane === OWN ? this.main : this.side.obtain(name, () => this.newStream())
  }

  private newStream(): Stream {
    return { name: this.random(8), next: 0 }
  }
}
