/**
 * Has a neighbour confirmed this node's messages? `flush` waits for the answer, and a packet is kept for sending again
 * until the answer is yes.
 *
 * To ask, the node sends a mark: the number of messages that have left its outbox so far. The mark follows those
 * messages on each link. A neighbour echoes the number once it has received all that came before it, and has fetched
 * what it lacked. `Echoes.ts` is that neighbour's side.
 *
 * One echo is enough, if it comes from a neighbour that `Witnesses.ts` accepts. So while nobody is waiting for it, only one neighbour is asked, and the others only if that one
 * is slow to answer.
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

/** How often a mark is sent even if nobody calls `flush`, in milliseconds, so that a closing node seldom has to wait. */
const MARK_EVERY = 250
/** Beyond this many marks that wait for their echo, a new one takes the place of the last. */
const MAX_MARKS = 64

export interface ConfirmationsConfig {
  readonly retention: number
  /**
   * How many bytes of this node's packets may be unconfirmed before the outbox holds back the next. A relay gives none:
   * it asks for no confirmations, and its own packets go straight to the store.
   */
  readonly maxUnconfirmedBytes?: number | undefined
}

/** A question that has been put to the neighbours. */
interface Mark {
  /** The number that was sent: how many messages had left the outbox. */
  readonly number: number
  /**
   * The echo confirms this many of the first messages that the app published. It is less than `number` if some messages
   * left the outbox ahead of earlier ones that had to wait.
   */
  readonly covers: number
}

export class Confirmations {
  /** How many of the first messages that the app published have been confirmed. */
  confirmed = 0
  /**
   * The links on which `Bulk` has paused this node's messages. An echo from there would prove nothing, so they are sent
   * only marks that another neighbour has echoed already.
   */
  readonly paused = new Set<Neighbour>()
  /** The packets that wait for confirmation. A relay has none. */
  readonly unconfirmed: Unconfirmed | undefined
  /** The marks whose echo has not come, oldest first. */
  private readonly marks: Array<Mark> = []
  private last: Mark = { number: 0, covers: 0 }
  private lastAt = Number.NEGATIVE_INFINITY
  /** The neighbour that was sent the last mark, as long as no other has been. */
  private onlyAsked: Neighbour | undefined
  /** The highest number that has been echoed by a neighbour whose word counts. */
  private echoed = 0
  /** The highest number that any neighbour has echoed. */
  private echoedByAny = 0
  /** A `flush` is waiting for this many of the first messages. */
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

  /** Whether a mark was sent that nobody has echoed. */
  get isOutstanding(): boolean {
    return this.last.number > this.echoed
  }

  /** Whether so much is unconfirmed that no further message which catch-up covers may leave the outbox. */
  get isFull(): boolean {
    return this.unconfirmed?.isFull === true
  }

  /** Asks at once about all that has been published. Returns the value that `confirmed` has to reach. */
  flush(): number {
    this.outbox.hurry()
    this.awaited = this.outbox.added
    return this.awaited
  }

  /** Holds one of this node's packets that catch-up covers, until it is confirmed. */
  sentKept(entry: Kept): void {
    this.unconfirmed?.keep(entry)
  }

  /** Holds a direct packet until one of the neighbours `via` has confirmed it, or any neighbour if `via` is unset. */
  sentDirect(packet: Packet, lane: string, mark: number, via: Array<PeerId> | undefined, now: number): void {
    this.unconfirmed?.keepDirect({ packet, lane, mark, at: this.timeline.elapsed(now), via })
  }

  pause(neighbour: Neighbour): void {
    this.paused.add(neighbour)
  }

  resume(neighbour: Neighbour): void {
    if (this.paused.delete(neighbour)) this.sendMark(neighbour)
  }

  /** A link has begun to carry traffic. It is sent the unconfirmed direct packets, and asked about all that is open. */
  open(neighbour: Neighbour, now: number): void {
    this.witnesses.open(neighbour)
    this.release(now)
    if (this.unconfirmed?.resend(neighbour) || this.isOutstanding) this.sendMark(neighbour)
  }

  close(neighbour: Neighbour, now: number): void {
    this.witnesses.close(neighbour, now)
    this.paused.delete(neighbour)
  }

  /** The last link to `gone` has closed. Direct packets that only it was sent go to the other neighbours. */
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

  /** Sends a new mark if one is due, and lets go of what is confirmed. Returns the time at which to call again. */
  tick(now: number): number {
    const { outbox, unconfirmed } = this
    if (unconfirmed === undefined) return Number.POSITIVE_INFINITY
    if (this.echoedByAny > this.echoed && this.witnesses.membersCount(now)) this.count(this.echoedByAny)
    const isDue = now >= this.lastAt + MARK_EVERY
    // A direct packet has to be confirmed by the very neighbour that was sent it.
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

  /** Brings `confirmed` up to date. A legacy link confirms as it is written to, so call this after the links' writes. */
  settle(): void {
    const { marks } = this
    if (marks.length === 0) return
    // A direct packet goes to one neighbour only, so an echo from another does not count for it.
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

  /** A relay if there is one, since it is the likeliest to keep the messages. */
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

  /** Queues a mark behind all of this node's own packets that wait for the link. */
  private sendMark(neighbour: Neighbour): void {
    const mark = this.paused.has(neighbour) ? this.echoed : this.last.number
    // A legacy node confirms nothing, so handing the frames to the transport has to do.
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
    // When too much has piled up, any neighbour's word frees the memory. A slow or absent relay would otherwise stop
    // members from talking over their direct links.
    const number = this.unconfirmed?.isPressing ? this.echoedByAny : this.echoed
    this.unconfirmed?.release(number, this.timeline.elapsed(now) - this.config.retention, now)
  }
}
