/**
 * Published messages on their way to becoming packets.
 *
 * A message gets its id here at once, and joins the last bundle if that is of the same stream and topic and has room.
 * Bundles wait until a link can take them, so whatever is published within one turn, or while links are full or down,
 * shares a signature. A bundle waits in one queue only, that of its lane. Bundles leave in the order published, except
 * that a lane which the links have no room for is passed by the others.
 */

import { Fifo } from "../../base/Fifo.js"
import { Lru } from "../../base/Lru.js"
import { BATCH_BYTES } from "../../link/Session.js"
import type { PeerId } from "../../wire/Bytes.js"
import { Kind, makeSeqno, PORTS, SHELF_LIFE } from "../../wire/Packet.js"
import { MAX_BUNDLE_MESSAGES } from "../../wire/Proto.js"
import { OWN } from "./Lane.js"

/** What a waiting message costs besides its payload, so that empty ones are bounded too. */
const MESSAGE_BYTES = 64

/**
 * A port's broadcast that follows the last one within this many milliseconds waits out the rest of that time, so that
 * later ones can share its packet. Such messages are often a few bytes, and a packet costs over a hundred.
 */
const PORT_SPACING = 50

export interface Addressing {
  readonly topic?: string | undefined
  readonly seqno?: Uint8Array | undefined
  readonly ttl?: number | undefined
  readonly transient?: boolean | undefined
  /** The one peer that the message is for, or `PORTS` for a library's broadcast that apps do not see. */
  readonly to?: PeerId | undefined
  /**
   * Picks one of several queues to the same peer. Messages keep their order in a queue, and do not wait for another.
   */
  readonly line?: number | undefined
  /**
   * Set for a direct message that is resent until it is acknowledged, and for receipts and queries about such messages.
   */
  readonly receipt?: boolean | undefined
}

/** A bundle that is yet to be sealed and signed. */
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
  /** When the bundle's first message was published. */
  readonly at: number
  /** How many messages had left the outbox in all, once this bundle had. It is set when the bundle leaves. */
  mark: number
}

interface Stream {
  readonly name: Uint8Array
  next: number
}

interface Waiting {
  readonly draft: Draft
  readonly stream: Stream | undefined
  /** How many messages had been published before its first one. */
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
 * Milliseconds after which an unsent receipt or query about direct messages is dropped. Sent after a long outage, it
 * could cause a message to be repeated that its addressee has had and forgotten.
 */
const NOTE_LIFE = 60_000

export const isNote = ({ receipt, topic }: Pick<Addressing, "receipt" | "topic">): boolean =>
  receipt === true && topic !== undefined

const staleAt = (draft: Draft | undefined): number => {
  if (draft?.perishable) return draft.at + SHELF_LIFE
  return draft && isNote(draft) ? draft.at + NOTE_LIFE : Number.POSITIVE_INFINITY
}

const byAge = (a: Fifo<Waiting>, b: Fifo<Waiting>): number => (b.peek()?.before ?? 0) - (a.peek()?.before ?? 0)

/** Holds published messages until a link can take them. All times here are on `Time.elapsed`, which counts sleep. */
export class Outbox {
  bytes = 0
  /** How many messages have ever been added. */
  added = 0
  /** How many messages have ever been taken out or dropped, in whatever order. */
  left = 0
  /** How many transient messages were dropped for their age. The driver reports and resets it. */
  stale = 0
  /** The queue of each lane that has anything waiting. */
  private readonly lanes = new Map<string, Fifo<Waiting>>()
  /** The newest bundle, while it is still here. The next message joins it if it can. */
  private last: Waiting | undefined
  /** Set while `last` is a port's bundle that waits for more messages: the time at which it stops waiting. */
  private gathersUntil: number | undefined
  /** When a port's bundle last left. */
  private portLeftAt = Number.NEGATIVE_INFINITY
  private readonly main: Stream
  /**
   * The streams other than `main`, by queue name. Messages that not every node gets, or that cannot be fetched again,
   * are numbered separately, or receivers would see them as missing from `main`.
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

  /** The `seqno` that the next message so addressed will get. */
  nextSeqno(addressing: Addressing): Uint8Array {
    const stream = this.streamFor(addressing)
    return stream ? makeSeqno(stream.name, stream.next) : Uint8Array.from(addressing.seqno ?? [])
  }

  /** Takes `data` without copying it. */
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

  /** Lets a bundle that waits for more messages leave now. */
  hurry(): void {
    this.gathersUntil = undefined
  }

  /** Uses up the next `seqno` for a direct message to this node itself. */
  skip(addressing: Addressing): void {
    const stream = this.streamFor(addressing)
    if (stream !== undefined) stream.next++
  }

  /**
   * Takes out the bundles for which `hasRoom` holds. It is asked anew for each, after the one before was dealt with.
   * Those that have waited too long are dropped.
   */
  *take(hasRoom: (draft: Draft) => boolean, now: number): Generator<Draft> {
    if (now >= (this.gathersUntil ?? now)) this.hurry()
    // The queues that may still have a bundle to give, sorted so that the one with the oldest bundle is last.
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

  /** When `take` next has something to drop, or a bundle stops waiting for more messages. */
  get deadline(): number {
    let deadline = this.gathersUntil ?? Number.POSITIVE_INFINITY
    for (const queue of this.lanes.values()) deadline = Math.min(deadline, staleAt(queue.peek()?.draft))
    return deadline
  }

  /** Whether `take` would give anything. */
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

  /** Returns whether the bundle is still worth sending. */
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
    // Receipts and queries share a queue with the direct messages that they are about. They are numbered separately, so
    // that those messages' counters stay consecutive.
    const name = isNote(addressing) ? `${lane} notes` : lane
    return lane === OWN ? this.main : this.side.obtain(name, () => this.newStream())
  }

  private newStream(): Stream {
    return { name: this.random(8), next: 0 }
  }
}
