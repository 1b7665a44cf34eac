/**
 * A node's catch-up state for one stream. The stream's messages are numbered by a counter, and the state is a set of
 * positions on that number line. A hole is a range of messages that have not arrived. A Gap is the event that tells the
 * app that messages are lost.
 *
 *     0           floor             next          lost        gone          had.end
 *     |-------------|-----------------|-------------|-----------|--------------|---->
 *      from before    delivered in      holes are     holes wait   holes can
 *      this node's    order, or in      given up      for another  be fetched
 *      time           a Gap                           offer
 *
 * `lost` and `gone` may also lie left of `next`, and then they have no effect.
 *
 * - `floor <= next`. Both move freely until the first delivery or Gap, which sets `anchored`. From then on `floor`
 *   is fixed and `next` only rises, so no message is delivered in order twice.
 * - Once `anchored` is set, only a real packet moves `next`. A neighbour's report is not signed: it can raise `gone`,
 *   and so cause a Gap, but cannot make the node skip a packet that arrives.
 * - `gone`, `lost` and `reported` only rise, unless a newly forwarded packet disproves the report that raised them.
 * - No two machines' clocks are compared. Each packet carries its age, and all messages with lower counters are at
 *   least that old. An age leaves out time in transit, so it can only be too low. A new node may therefore get a
 *   message from just before it started, but a node that was already running never skips a message as too old.
 */

import type { Ranges } from "../../base/Ranges.js"
import type { Remote } from "../../link/Remote.js"
import { fromHex, type PeerId } from "../../wire/Bytes.js"
import { type Holding, MAX_RANGES } from "../../wire/Proto.js"
import { type Age, LONG_AGO, type Moment, type Timeline } from "../time/Timeline.js"
import { Shelf, type Shelved } from "./Shelf.js"

/**
 * The longest time, in milliseconds, that a packet normally spends in transit between nodes. A packet's age does not
 * include time in transit, so the packet can seem to have been published up to this much later than it really was.
 */
const TRANSIT = 500
/**
 * When a neighbour says that it no longer has a message that this node is missing, this node waits this many
 * milliseconds for another neighbour to offer the message.
 */
const GAP_WAIT = 2000

/** A range of a stream's message numbers, from `first` up to but not including `end`. */
export interface Span {
  first: number
  end: number
}

export const widen = (span: Span | undefined, { first, end }: Span): Span => ({
  first: Math.min(first, span?.first ?? first),
  end: Math.max(end, span?.end ?? end)
})

export interface StreamName {
  /** The stream's key in the cache that detects duplicate messages. */
  readonly key: string
  readonly lane: string
  readonly origin: PeerId
  readonly stream: Uint8Array
  readonly unsigned: boolean
}

/** What a stream's catch-up state needs to know about a stored packet. The class `Kept` implements it. */
export interface Stored extends Shelved, Readonly<Span> {
  readonly published: Moment
  /** When the packet was published, on this node's clock. Short for `published.at`. */
  readonly born: number
  /** For how many milliseconds the packet waited at its publisher before a neighbour acknowledged it. */
  readonly delayed: number
  /** True if this node refused one of the packet's messages. The node then forwards the packet to nobody. */
  readonly refused: boolean
  /** True if the publisher sent this packet to withdraw messages that a relay had refused. */
  readonly isWithdrawal: boolean
}

export class Track<E extends Stored> {
  private named: Pick<Holding, "origin" | "stream" | "unsigned"> | undefined
  /** The packets of the stream that are in the store. */
  readonly shelf = new Shelf<E>()
  /**
   * Messages numbered below this are too old for this node, so it neither delivers them nor reports them as lost. They
   * were published before the node started, and are older than anything that its `history` option asks for.
   */
  private floor: number
  /** The number of the next message to deliver to the subscribers that want messages in order. */
  private next: number
  /**
   * Whether a message has been delivered or a loss reported. From then on `floor`, the counter at which delivery
   * starts, is fixed.
   */
  private anchored: boolean
  /** Ordered delivery has stopped waiting for missing messages below this counter. */
  private lost = 0
  /** Missing messages below this counter have been reported in a `Gap` event already. */
  private reported = 0
  /**
   * Missing messages numbered below this are not expected to arrive any more, because this node or a neighbour has
   * evicted that part of the stream from its packet store.
   */
  private gone = 0
  /**
   * When the newest of the messages that can no longer be fetched was published. This is an upper bound: the message
   * may have been published earlier.
   */
  private goneAt = LONG_AGO
  /**
   * The latest packet in which the publisher withdrew messages that a relay had refused. A neighbour that runs an older
   * version of floodmesh cannot read such a packet. So this node tells that neighbour instead that the messages
   * numbered below the packet's `end` can no longer be fetched.
   */
  private withdrawal: Pick<Stored, "end" | "published"> | undefined
  /**
   * When the stream's last known message was published. If the publisher had to wait for a neighbour to acknowledge
   * that message, this is instead the time of the first acknowledgement.
   */
  private lastAt = Number.NEGATIVE_INFINITY
  /**
   * A neighbour reported that the messages numbered below this could no longer be fetched, but then one of them
   * arrived. The number is kept so that this node does not believe other neighbours that repeat the false report.
   */
  private disproved = 0
  /**
   * The time since which a missing message has seemed lost, with no neighbour offering it. Ordered delivery stops
   * waiting for the message `GAP_WAIT` milliseconds after this time.
   */
  private hopelessAt: number | undefined

  constructor(
    readonly name: StreamName,
    /** The counters that have arrived, whether or not the store still holds them. */
    private readonly had: Ranges,
    private readonly timeline: Timeline,
    /**
     * This node may have forgotten receiving messages that were published before this moment. So it cannot tell whether
     * a message that old is a duplicate.
     */
    private readonly horizon: Moment | undefined,
    private readonly retention: number
  ) {
    this.floor = had.bounds[0] ?? 0
    this.next = had.end
    this.anchored = had.end > 0
  }

  // Methods that record what has happened to the stream.

  /** Notes a packet that this node itself has published on the stream. */
  originated(entry: E): void {
    this.shelve(entry)
    this.next = Math.max(this.next, entry.end)
  }

  /**
   * Notes a packet that was forwarded to this node without being requested. Neighbours' reports about the stream are
   * unsigned, so a packet that contradicts them takes precedence. The packet can make delivery start at an earlier
   * message, and can make this node wait again for messages that were reported lost.
   */
  cameLive({ first, born }: E): void {
    if (!this.anchored && first < this.floor) this.floor = this.next = first
    if (first === this.next) this.hopelessAt = undefined
    if (first < this.next || born < this.goneAt.at + TRANSIT) return
    if (first < this.gone) this.disproved = this.gone
    this.gone = Math.min(this.gone, first)
    this.lost = Math.min(this.lost, first)
    this.reported = Math.min(this.reported, first)
  }

  /**
   * Notes a packet that this node asked for. Returns whether it is recent enough to deliver to this node's subscribers.
   */
  cameFetched({ born, end }: E): boolean {
    if (born < this.timeline.since) this.raiseFloor(end)
    return end > this.floor
  }

  /**
   * Notes that the packet is being stored. If this node refused one of the packet's messages, it will never forward the
   * packet. In that case the packet is recorded as one that cannot be fetched here, so that neighbours learn not to
   * wait for it.
   */
  stored(entry: E): void {
    this.had.add(entry.first, entry.end)
    this.had.coarsen(MAX_RANGES)
    this.shelve(entry)
    this.lastAt = Math.max(this.lastAt, entry.born + entry.delayed)
    if (entry.refused) this.raiseGone(entry.end, entry.published)
  }

  /**
   * Notes that the store is about to evict the packet. After that, neighbours can no longer fetch it from this node.
   */
  evicted(entry: E): void {
    this.raiseGone(entry.end, entry.published)
    this.shelf.remove(entry)
  }

  /**
   * Applies a neighbour's report on this stream, which says which messages the neighbour has and which it can no longer
   * supply. Returns true if the report adds to the messages that can no longer be fetched. The caller must then tell
   * the other neighbours.
   */
  heard(holding: Holding, from: PeerId, now: number): boolean {
    const { first = 0, end = 0, floor = 0, gone = 0 } = holding
    const { horizon, timeline } = this
    const goneAt = timeline.ago(holding, now)
    // The messages that the neighbour reports as lost may be so old that this node received them and has since
    // forgotten. In that case this node reports the loss neither to the app nor to its other neighbours.
    const forgotten = horizon !== undefined && timeline.earliest(goneAt) < timeline.earliest(horizon)
    this.raiseFloor(floor)
    if (forgotten || goneAt.at < timeline.since) this.raiseFloor(first < end ? Math.min(gone, first) : gone)
    const credible = gone !== this.disproved || gone <= this.had.end || from === this.name.origin
    if (!credible || gone <= this.gone || this.had.has(this.gone, gone)) return false
    this.raiseGone(gone, goneAt)
    if (forgotten && !this.anchored) return false
    this.lastAt = Math.max(this.lastAt, goneAt.at)
    return true
  }

  /**
   * Notes that the packet is being delivered to ordered subscribers. Returns how many messages at its start to skip,
   * because ordered delivery has already passed them.
   */
  delivered({ first, end }: E): number {
    const had = Math.max(0, this.next - first)
    this.next = end
    this.anchored = true
    return had
  }

  /**
   * Stops waiting for missing messages that seem lost, once no neighbour has offered them for `GAP_WAIT` milliseconds.
   * That delay does not apply to lost messages that were published before the time `historyEnd`. Those predate this
   * node's start, so the app gets them only if they are still available. Returns the time at which to call again.
   */
  waited(fetching: boolean, historyEnd: number, now: number): number {
    const history = this.floorAt(historyEnd)
    const hopeless = Math.max(this.gone, history)
    if (!fetching && this.gone <= history) this.abandon(this.gone)
    if (!fetching && now >= (this.hopelessAt ?? now) + GAP_WAIT) this.abandon(hopeless)
    this.hopelessAt = !fetching && hopeless > this.settled ? (this.hopelessAt ?? now) : undefined
    return (this.hopelessAt ?? Number.POSITIVE_INFINITY) + GAP_WAIT
  }

  /** Makes ordered delivery stop waiting for any missing message below the counter `end`. */
  abandon(end: number): void {
    this.lost = Math.max(this.lost, end)
  }

  /**
   * Notes that ordered delivery skips the missing messages numbered below `end`. Returns the range of messages to
   * report to the app in a `Gap` event, if any. Messages published before the time `historyEnd` are not reported.
   */
  skipped(historyEnd: number, end: number = this.lost): Span | undefined {
    if (end <= this.next) return undefined
    const first = Math.max(this.next, this.reported, this.floorAt(historyEnd))
    if (end <= first) return undefined
    this.reported = end
    this.anchored = true
    return { first, end }
  }

  // Methods that answer questions about the stream.

  /** The number of the next message to deliver to the subscribers that want messages in order. */
  get position(): number {
    return this.next
  }

  /** Ordered delivery is not waiting for any message below this counter. Each was delivered, skipped or given up. */
  get settled(): number {
    return Math.max(this.next, this.lost)
  }

  /** One above the highest counter that has arrived. */
  get end(): number {
    return this.had.end
  }

  get activeAt(): number {
    return this.lastAt
  }

  /** Whether the packet is so old that this node may have received it before, and forgotten that it did. */
  mayHaveHad({ published }: E): boolean {
    return this.horizon !== undefined && this.timeline.earliest(published) < this.horizon.at
  }

  has({ first, end }: Span): boolean {
    return this.had.has(first, end)
  }

  /**
   * Works out what to request from a range of messages that a neighbour offers. In the result, `bounds` holds the
   * ranges to request, and `first` is the number at which the wanted part of the offer starts. Messages that are too
   * old for this node's own subscribers are wanted only if `carrier` is set, which means that other nodes may need to
   * fetch them through this node.
   */
  wanted({ first, end }: Span, carrier: boolean): { readonly first: number; readonly bounds: Array<number> } {
    const from = Math.max(first, carrier ? 0 : this.floor)
    return { first: from, bounds: this.had.lacking(from, end) }
  }

  /**
   * The range of messages that neighbours may fetch from this node. It leaves out packets published more than
   * `retention` ago, even if they are still stored. Otherwise nodes could keep a packet alive for ever by fetching it
   * from each other.
   */
  held(now: number): Span {
    const [stale] = this.shelf.around(({ born, delayed }) => born + delayed < now - this.retention)
    if (stale !== undefined) this.raiseGone(stale.end, stale.published)
    return { first: stale?.end ?? this.shelf.first?.first ?? 0, end: this.shelf.last?.end ?? 0 }
  }

  /**
   * Whether this node can no longer supply a message that the neighbour `to` would want. If so, the neighbour may have
   * to report that message as lost.
   */
  hasLossFor(to: Remote): boolean {
    return this.gone > this.floorAt(to.since)
  }

  /**
   * Builds the report on this stream for the neighbour `to`. The report says which message is the first that is recent
   * enough for the neighbour, and which messages can no longer be fetched. If `span` is given, the report also offers
   * that range of messages.
   */
  holding(to: Remote, now: number, span?: Span): Holding {
    const { withdrawal } = this
    const countsAsGone = withdrawal !== undefined && withdrawal.end > this.gone && !to.supports.refusals
    const [gone, goneAt] = countsAsGone ? [withdrawal.end, withdrawal.published] : [this.gone, this.goneAt]
    const floor = this.floorAt(to.since) || undefined
    const { age, slept }: Age = gone > 0 ? this.timeline.ageOf(goneAt, now) : {}
    const { origin, stream, unsigned } = this.address
    return { origin, stream, unsigned, first: span?.first, end: span?.end, floor, gone: gone || undefined, age, slept }
  }

  /** The fields that name the stream on the wire. */
  get address(): Pick<Holding, "origin" | "stream" | "unsigned"> {
    const { origin, stream, unsigned } = this.name
    this.named ??= { origin: fromHex(origin), stream, unsigned: unsigned || undefined }
    return this.named
  }

  /**
   * Returns the message number below which all of the stream's messages are known to have been published before `time`.
   */
  private floorAt(time: number): number {
    const [older, younger] = this.shelf.around(({ born }) => born < time)
    const claimed = Math.max(
      Math.max(this.timeline.latestSince, this.horizon?.at ?? time - 1) <= time ? this.floor : 0,
      this.goneAt.at < time ? this.gone : 0
    )
    // `claimed` may come from neighbours' reports, which are unsigned and could be false. So keep the result between
    // the last stored packet that was published before `time` and the first that was not.
    return Math.max(Math.min(claimed, younger?.first ?? claimed), older?.end ?? 0)
  }

  private shelve(entry: E): void {
    const { end, published } = entry
    this.shelf.add(entry)
    if (entry.isWithdrawal && end > (this.withdrawal?.end ?? 0)) this.withdrawal = { end, published }
  }

  private raiseGone(end: number, published: Moment): void {
    if (end <= this.gone) return
    this.gone = end
    this.goneAt = published
  }

  private raiseFloor(floor: number): void {
    if (!this.anchored && floor > this.floor) this.floor = this.next = floor
  }
}
