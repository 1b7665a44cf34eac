import type { Remote } from "../../link/Remote.js"
import { type Pace, UNPACED } from "../../link/Session.js"
import type { LinkEnd } from "../../link/Transport.js"
import type { PeerId } from "../../wire/Bytes.js"
import { SHELF_LIFE } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import { type BroadcastEvent, dropped, wentStale } from "../Events.js"
import type { Timeline } from "../time/Timeline.js"
import { FETCHED, HOLDINGS, isOwn, OWN } from "./Lane.js"
import { Lanes, type Parcel } from "./Lanes.js"
import { Entry, type Store } from "./Store.js"

/**
 * The link is closed if more items than this are queued. Otherwise a neighbour that keeps asking and never reads could
 * pile up answers without limit.
 */
const MAX_ITEMS_QUEUED = 500_000
/**
 * A packet's envelope can say how long the packet waited at its publisher for its first acknowledgement (`delayed`). A
 * wait of fewer milliseconds than this is left out, because every packet waits briefly.
 */
const USUAL_DELAY = 1000

/** What all the links of one router share. */
export interface NeighbourHost {
  readonly store: Store
  readonly timeline: Timeline
  readonly events: Array<BroadcastEvent>
  /** The links that have something to send. A link stays in the set until `pull` has emptied its queues. */
  readonly ready: Set<Neighbour>
  /** The links that the router wants its caller to close, each with the reason. */
  readonly cuts: Map<Neighbour, LinkEnd>
}

/** The router's side of one open link: who is there, and what waits to go to them. */
export class Neighbour {
  readonly id: PeerId
  /** True if this link is a spare: a newer link to the same node carries the traffic. */
  standby = false
  closed = false
  /**
   * The shortest round trip measured on the link, in milliseconds, or 0 before the first measurement. The router's
   * caller keeps it up to date.
   */
  roundTrip = 0
  /** If this neighbour is on a broker's channel, the link that sends to every node on that channel at once. */
  bus: Neighbour | undefined
  readonly lanes = new Lanes((entry, lane, next, now) => this.itemOf(entry, lane, next, now))
  /** How many messages were evicted from the store before this link could send them, since the last report of that. */
  private overrun = 0
  /** How many transient messages expired in this link's queue, since that was last reported. */
  private stale = 0
  private origins: { readonly until: number; readonly names: Set<string> } | undefined

  constructor(
    /**
     * A number that identifies this link. Stored packets note their senders by this number, because a reference would
     * keep a closed link in memory.
     */
    readonly serial: number,
    public remote: Remote,
    private readonly host: NeighbourHost
  ) {
    this.id = remote.id
  }

  get waiting(): number {
    return this.lanes.length
  }

  send(lane: string, parcel: Parcel): void {
    if (this.closed) return
    if (parcel instanceof Entry) parcel.queued++
    this.lanes.push(lane, parcel)
    this.host.ready.add(this)
    if (this.waiting > MAX_ITEMS_QUEUED) this.cut("the neighbour does not read what it asked for")
  }

  /**
   * Queues a notice of which messages this node has of a stream, behind that stream's waiting packets. If the notice
   * overtook those packets, the neighbour would ask for them although they are already on their way.
   */
  sendHolding(lane: string, parcel: Parcel): void {
    this.send(lane === OWN || this.lanes.has(lane) ? lane : HOLDINGS, parcel)
  }

  /**
   * Waits until the link has sent all of this node's own packets that are queued now, then calls `last` and sends its
   * result.
   */
  sendAfterOwn(last: () => Item | undefined): void {
    const lanes = [...this.lanes.names].filter(isOwn)
    let left = Math.max(1, lanes.length)
    for (const lane of lanes.length > 0 ? lanes : [OWN]) this.send(lane, () => (--left === 0 ? last() : undefined))
  }

  /**
   * Returns whether to accept traffic on this link from the publisher or stream called `name`. A neighbour that we
   * neither dialled nor trust may forward traffic from at most `max` different publishers or streams in a minute. If it
   * exceeds that limit, its link is closed.
   */
  mayBring(name: string, max: number, now: number): boolean {
    if (!this.remote.isStranger) return true
    if (this.origins === undefined || now >= this.origins.until)
      this.origins = { until: now + 60_000, names: new Set() }
    const { names } = this.origins
    if (names.size <= max && names.add(name).size <= max) return true
    this.cut(`the link brought more than maxOriginsPerLink (${max}) origins in a minute`)
    return false
  }

  cut(reason: string, permanent?: boolean): void {
    this.host.cuts.set(this, { reason, permanent })
  }

  /** Takes the next batch for this link. It can be empty, if everything queued turned out to be no longer needed. */
  pull(now: number, pace: Pace = UNPACED): Array<Item> {
    const items = this.lanes.pull(pace, now)
    if (this.overrun > 0) {
      this.host.events.push(dropped("overrun", `the link was too slow for ${this.overrun} messages`, this.id))
      this.overrun = 0
    }
    if (this.stale > 0) this.host.events.push(wentStale(this.stale, this.id))
    this.stale = 0
    if (this.waiting === 0) this.host.ready.delete(this)
    return items
  }

  close(): void {
    this.closed = true
    for (const entry of this.lanes.clear()) this.host.store.release(entry)
    this.host.ready.delete(this)
  }

  private itemOf(entry: Entry, lane: string, next: Parcel | undefined, now: number): Item | undefined {
    const { packet, ttl } = entry
    this.host.store.release(entry)
    if (entry.isReplaced || (lane !== FETCHED && entry.cameFrom(this.serial))) return undefined
    if (packet === undefined) {
      this.overrun += entry.end - entry.first
      // This packet was evicted from the store, so the neighbour is sent a notice that it is gone. If the next queued
      // packet was evicted too, skip this notice: the notice for the last of several evicted packets covers them all.
      const more = next instanceof Entry && next.packet === undefined && next.lane === entry.lane
      return more && !next.cameFrom(this.serial) ? undefined : entry.notice(this.remote, now)
    }
    const { age, slept } = this.host.timeline.ageOf(entry.published, now)
    if (entry.isPerishable && age > SHELF_LIFE) {
      this.stale += entry.end - entry.first
      return undefined
    }
    const delayed = Math.floor(Math.min(age, entry.delayed))
    const envelope = {
      packet: packet.bytes,
      signature: packet.signature,
      ttl,
      age: age > 0 ? age : undefined,
      fetched: lane === FETCHED || undefined,
      slept,
      delayed: delayed >= USUAL_DELAY ? delayed : undefined
    }
    return { envelope }
  }
}
