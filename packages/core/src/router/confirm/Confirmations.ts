/**
 * Tracks whether a neighbour has acknowledged this node's messages. `flush` waits for the acknowledgement, and until it
 * comes, each packet is kept so that it can be sent again.
 *
 * To ask for an acknowledgement, the node sends a "mark": the number of messages that have left its outbox so far. On
 * each link the mark is sent after those messages. A neighbour sends the same number back (an "echo") once it has
 * received all those messages, fetching any that it missed. `Echoes.ts` is the neighbour's side.
 *
 * One echo is enough, if it comes from a neighbour that `Witnesses.ts` accepts. So unless the answer is urgent, only
 * one neighbour is asked at first. The other neighbours are asked if the first is slow to answer.
 */
import { printable } from "../../base/Errors.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import { type BroadcastEvent, dropped } from "../Events.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Outbox } from "../queue/Outbox.js"
import type { Store } from "../queue/Store.js"
import type { Kept } from "../repair/Kept.js"
import type { Timeline } from "../time/Timeline.js"
import { Unconfirmed } from "./Unconfirmed.js"
import type { Witnesses } from "./Witnesses.js"

/**
 * Milliseconds between requests for an acknowledgement when nobody calls `flush`. Asking regularly means that a closing
 * node seldom has to wait.
 */
const MARK_EVERY = 250
/**
 * Limits the length of the list of unanswered requests for an acknowledgement. Once the list is longer than this, a new
 * request replaces the newest request in the list instead of being appended.
 */
const MAX_MARKS = 64

export interface ConfirmationsConfig {
  readonly retention: number
  /**
   * How many bytes of this node's packets may be unacknowledged before further messages have to wait in the outbox.
   * Unset on a relay, which asks for no acknowledgements and puts its own packets straight into the store.
   */
  readonly maxUnconfirmedBytes?: number | undefined
}

/**
 * A request for an acknowledgement. This node sends a count of its messages, and a neighbour sends the count back once
 * it has received them all.
 */
interface Mark {
  /**
   * The count that the neighbours were asked to acknowledge: how many messages had left the outbox when the request was
   * made.
   */
  readonly number: number
  /**
   * An answer to this request confirms the first `covers` messages that the app published. This is less than `number`,
   * the count of messages sent, if some messages were sent ahead of earlier messages that still waited in the outbox.
   */
  readonly covers: number
}

export class Confirmations {
  /** The largest n for which the first n messages that the app published have all been acknowledged. */
  confirmed = 0
  /**
   * The neighbours to which this node has paused sending its messages, while a relay carries a large packet (see
   * `Bulk`). Such a neighbour has not been sent the latest messages, so its acknowledgement of them would prove
   * nothing. It is asked to acknowledge only messages that another neighbour has acknowledged already.
   */
  readonly paused = new Set<Neighbour>()
  /**
   * This node's packets that no neighbour has acknowledged yet. Unset on a relay, which asks for no acknowledgements.
   */
  readonly unconfirmed: Unconfirmed | undefined
  /** The requests for an acknowledgement that are still unanswered, oldest first. */
  private readonly marks: Array<Mark> = []
  private last: Mark = { number: 0, covers: 0 }
  private lastAt = Number.NEGATIVE_INFINITY
  /**
   * The only neighbour that has been sent the latest request for an acknowledgement. Unset once all neighbours have
   * been asked, or the request has been answered.
   */
  private onlyAsked: Neighbour | undefined
  /**
   * The highest count of this node's messages that is known to have reached the room. Only some neighbours'
   * acknowledgements prove that: `Witnesses` decides whose.
   */
  private echoed = 0
  /** The highest count of this node's messages that any neighbour has acknowledged. */
  private echoedByAny = 0
  /** How many messages the latest call of `flush` waits to have acknowledged, counting from the first published. */
  private awaited = 0

  constructor(
    private readonly config: ConfirmationsConfig,
    private readonly outbox: Outbox,
    private readonly neighbours: Neighbours,
    store: Store,
    private readonly witnesses: Witnesses,
    private readonly timeline: Timeline,
    private readonly events: Array<BroadcastEvent>
  ) {
    const { maxUnconfirmedBytes } = config
    this.unconfirmed = maxUnconfirmedBytes === undefined ? undefined : new Unconfirmed(store, maxUnconfirmedBytes)
  }

  /**
   * Whether this node's latest request for an acknowledgement still lacks an answer that proves delivery to the room.
   */
  get isOutstanding(): boolean {
    return this.last.number > this.echoed
  }

  /** Whether so many bytes are unacknowledged that further ordinary broadcasts have to wait in the outbox. */
  get isFull(): boolean {
    return this.unconfirmed?.isFull === true
  }

  /**
   * Asks for a prompt acknowledgement of every message published so far. Returns the number of those messages: the
   * flush is done when `confirmed` reaches that number.
   */
  flush(): number {
    this.outbox.hurry()
    this.awaited = this.outbox.added
    return this.awaited
  }

  /** Keeps an ordinary broadcast packet that this node has sent, until a neighbour acknowledges it. */
  sentKept(entry: Kept): void {
    this.unconfirmed?.keep(entry)
  }

  /**
   * Keeps a packet that is addressed to one peer until a neighbour acknowledges it. If `via` is set, the
   * acknowledgement must come from one of the neighbours in that list.
   */
  sentDirect(packet: Packet, lane: string, mark: number, via: Array<PeerId> | undefined, now: number): void {
    this.unconfirmed?.keepDirect({ packet, lane, mark, at: this.timeline.elapsed(now), via })
  }

  pause(neighbour: Neighbour): void {
    this.paused.add(neighbour)
  }

  resume(neighbour: Neighbour): void {
    if (this.paused.delete(neighbour)) this.sendMark(neighbour)
  }

  /**
   * Call this when a link begins to carry traffic. Resends the unacknowledged direct messages on it, and asks the
   * neighbour to acknowledge everything that is outstanding.
   */
  open(neighbour: Neighbour, now: number): void {
    this.witnesses.open(neighbour)
    this.release(now)
    if (this.unconfirmed?.resend(neighbour) || this.isOutstanding) this.sendMark(neighbour)
  }

  close(neighbour: Neighbour, now: number): void {
    this.witnesses.close(neighbour, now)
    this.paused.delete(neighbour)
  }

  /**
   * Call this when the last link to the peer `gone` has closed. Unacknowledged direct messages that were sent only
   * through that peer are resent through the other neighbours.
   */
  reroute(gone: PeerId, now: number): void {
    this.release(now)
    const stranded = this.unconfirmed?.stranded(gone, this.neighbours) ?? []
    for (const other of stranded.length > 0 ? this.neighbours.all : []) {
      if (!other.standby && this.unconfirmed?.resend(other, stranded)) this.sendMark(other)
    }
  }

  control(from: Neighbour, { marked, refusal }: Item, now: number): void {
    if (refusal !== undefined) {
      this.events.push(dropped("refused", `the neighbour says: ${printable(refusal)}`, from.id))
    }
    if (marked !== undefined) this.takeEcho(marked, from, now)
  }

  /**
   * Asks for an acknowledgement if a request is due, and releases the packets that have been acknowledged. Returns the
   * time at which to call again.
   */
  tick(now: number): number {
    const { outbox, unconfirmed } = this
    if (unconfirmed === undefined) return Number.POSITIVE_INFINITY
    if (this.echoedByAny > this.echoed && this.witnesses.membersCount(now)) this.count(this.echoedByAny)
    const isDue = now >= this.lastAt + MARK_EVERY
    // Ask all neighbours if an answer is urgent or late, or if a direct message is unacknowledged. Only the neighbour
    // that was sent a direct message can acknowledge it.
    const asksAll =
      this.awaited > this.confirmed ||
      unconfirmed.isPressing ||
      unconfirmed.firstDirectMark !== undefined ||
      (isDue && this.isOutstanding)
    if (outbox.left > this.last.number) {
      const covers = outbox.taken
      const isAwaited = Math.min(this.awaited, covers) > this.last.covers
      if (isAwaited || unconfirmed.isPressing || isDue) this.ask(covers, asksAll, now)
    }
    if (!this.isOutstanding) this.onlyAsked = undefined
    if (asksAll && this.onlyAsked !== undefined) this.askOthers()
    this.release(now)
    const hasWork = outbox.left > this.last.number || this.onlyAsked !== undefined
    const { settledAt } = this.witnesses
    const recountAt = this.echoedByAny > this.echoed && now < settledAt ? settledAt : Number.POSITIVE_INFINITY
    return hasWork ? Math.min(recountAt, this.lastAt + MARK_EVERY) : recountAt
  }

  /**
   * Updates `confirmed`, the count of acknowledged messages. Call this after writing to the links: `@dxos/broadcast`
   * nodes send no acknowledgements, so a message to such a node counts as acknowledged once it is written.
   */
  settle(): void {
    const { marks } = this
    if (marks.length === 0) return
    // Count only the messages that were sent before the oldest unacknowledged direct message. A direct message is not
    // sent to every neighbour, so an acknowledgement from a neighbour that never got it does not cover it.
    const number = Math.min(this.echoed, (this.unconfirmed?.firstDirectMark ?? Number.POSITIVE_INFINITY) - 1)
    for (; marks[0] !== undefined && marks[0].number <= number; marks.shift()) this.confirmed = marks[0].covers
  }

  private ask(covers: number, asksAll: boolean, now: number): void {
    this.last = { number: this.outbox.left, covers }
    this.lastAt = now
    this.marks[Math.min(this.marks.length, MAX_MARKS)] = this.last
    this.onlyAsked = asksAll ? undefined : this.firstToAsk()
    if (this.onlyAsked === undefined) this.askOthers()
    else this.sendMark(this.onlyAsked)
  }

  /**
   * Picks the neighbour to ask first for an acknowledgement. A relay is preferred, as the likeliest to keep messages.
   */
  private firstToAsk(): Neighbour | undefined {
    let first: Neighbour | undefined
    for (const neighbour of this.neighbours.all) {
      if (neighbour.standby || this.paused.has(neighbour)) continue
      if (neighbour.remote.role === "to-relay") return neighbour
      first ??= neighbour
    }
    return first
  }

  private askOthers(): void {
    for (const neighbour of this.neighbours.all) {
      if (!neighbour.standby && neighbour !== this.onlyAsked) this.sendMark(neighbour)
    }
    this.onlyAsked = undefined
  }

  /** Queues a request for an acknowledgement, behind all of this node's own packets that are waiting for the link. */
  private sendMark(neighbour: Neighbour): void {
    const mark = this.paused.has(neighbour) ? this.echoed : this.last.number
    // A `@dxos/broadcast` node sends no acknowledgements. Messages to it count as acknowledged once they have been
    // handed to the transport.
    neighbour.sendAfterOwn(() =>
      neighbour.remote.supports.control ? { mark } : this.takeEcho(mark, neighbour, this.lastAt)
    )
  }

  private takeEcho(echo: number, { id, remote }: Neighbour, now: number): undefined {
    const number = Math.min(echo, this.last.number)
    this.echoedByAny = Math.max(this.echoedByAny, number)
    if (remote.role === "to-relay" || this.witnesses.membersCount(now)) this.count(number)
    this.unconfirmed?.echoed(number, id)
    return undefined
  }

  private count(number: number): void {
    if (number <= this.echoed) return
    this.echoed = number
    for (const neighbour of this.paused) this.sendMark(neighbour)
  }

  private release(now: number): void {
    // Normally this node holds its packets as unacknowledged until an acknowledgement proves that they have reached the
    // room, as a relay's does. When many bytes are unacknowledged, an acknowledgement from any neighbour will do.
    // Otherwise a slow or absent relay would stop members from talking over their direct links.
    const number = this.unconfirmed?.isPressing ? this.echoedByAny : this.echoed
    this.unconfirmed?.release(number, this.timeline.elapsed(now) - this.config.retention, now)
  }
}
