/**
 * What a node knows of one kept stream: which counters it has had, which it still holds, and how far back they matter.
 *
 * Clocks are never compared. A packet's age gives a point, "all counters below this were published before that time",
 * and ages err only towards young, so a point can keep a message from a newcomer but never from one who was there.
 */
import type { Ranges } from "../../base/Ranges.js"
import type { Remote } from "../../link/Session.js"
import { fromHex, type PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Holding, Item } from "../../wire/Proto.js"
import type { Neighbour } from "../Neighbour.js"
import { Entry } from "../Store.js"

/** A usual bound on the time that a packet spends on links, which its age leaves out. */
const TRANSIT = 500

/** The counters from `first` up to, and without, `end`. */
export interface Span {
  first: number
  end: number
}

export const widen = (span: Span | undefined, { first, end }: Span): Span => ({
  first: Math.min(first, span?.first ?? first),
  end: Math.max(end, span?.end ?? end)
})

/** A packet of a track, in the store. */
export class Kept extends Entry {
  /** The offsets of the messages that subscribers are not to get from it. */
  omit: ReadonlyArray<number> | undefined
  /** This node refused one of its messages, and so passes it to nobody. */
  refused = false
  /** For one of this node's own, the mark that confirms it. */
  mark = 0

  constructor(
    readonly track: Track,
    packet: Packet,
    born: number,
    owner: string,
    readonly from: PeerId
  ) {
    super(packet, born, undefined, true, owner)
  }

  /** A stream gives up its oldest packet first, in whatever order they came. */
  override get victim(): Entry {
    const { lowest } = this.track
    return lowest?.owner === this.owner ? lowest : this
  }

  override notice(to: Remote, now: number): Item {
    return { holding: this.track.holding(to, now) }
  }
}

export interface StreamName {
  /** As in the seen cache. */
  readonly key: string
  readonly origin: PeerId
  readonly stream: Uint8Array
  readonly unsigned: boolean
}

export class Track {
  /** The counters below it are from before this node's time. */
  floor: number
  /** Below it, what is not held will not be held again. The last of those was published before `goneBorn`. */
  gone = 0
  goneBorn = Number.NEGATIVE_INFINITY
  /** A claim of `gone` that a live packet has shown to be false, and that may still echo round the mesh. */
  disproved = 0
  /** Ordered delivery has come this far. */
  next: number
  /** Something was delivered or reported, so `floor` is final. */
  anchored: boolean
  /** Holes below it are given up, and those below `reported` have had their event. */
  lost = 0
  reported = 0
  /** Since when `gone` has covered a hole that no neighbour offers to fill. */
  hopelessAt: number | undefined
  /** Where neighbours may have what this node lacks. */
  readonly offers = new Map<Neighbour, Span>()
  asked: { readonly neighbour: Neighbour; at: number } | undefined
  /** By counter. Evicted ones stay until they are half of all, which keeps eviction cheap. */
  private entries: Array<Kept> = []
  private evicted = 0
  /** No entry before this place is held. */
  private head = 0

  constructor(
    readonly name: StreamName,
    readonly had: Ranges,
    /** From when on this node wants its messages. */
    readonly since: number,
    private readonly retention: number,
    public touchedAt: number
  ) {
    this.floor = had.bounds[0] ?? 0
    this.next = had.end
    this.anchored = had.end > 0
  }

  add(entry: Kept): void {
    const place = entry.end > (this.entries.at(-1)?.end ?? 0) ? this.entries.length : this.placeOf(entry.end)
    this.entries.splice(place, 0, entry)
    this.head = Math.min(this.head, place)
  }

  /** The first entry that is still held. */
  get lowest(): Kept | undefined {
    while (this.head < this.entries.length && this.entries[this.head]?.packet === undefined) this.head++
    return this.entries[this.head]
  }

  /** Called just before an entry loses its packet. */
  remove(entry: Kept): void {
    this.giveUp(entry.end, entry.born)
    if (++this.evicted * 2 < this.entries.length) return
    this.entries = this.entries.filter((other) => other !== entry && other.packet !== undefined)
    this.evicted = this.head = 0
  }

  giveUp(end: number, born: number): void {
    if (end <= this.gone) return
    this.gone = end
    this.goneBorn = born
  }

  raiseFloor(floor: number): void {
    if (!this.anchored && floor > this.floor) this.floor = this.next = floor
  }

  /** A live packet disproves a claim that it is too early; and one that it is gone, if it was born well after that. */
  sawLive({ first, born }: Kept): void {
    if (!this.anchored && first < this.floor) this.floor = this.next = first
    if (first === this.next) this.hopelessAt = undefined
    if (first < this.next || born < this.goneBorn + TRANSIT) return
    if (first < this.gone) this.disproved = this.gone
    this.gone = Math.min(this.gone, first)
    this.lost = Math.min(this.lost, first)
    this.reported = Math.min(this.reported, first)
  }

  /** The entries that reach beyond `counter`, in order. Some may be evicted. */
  *from(counter: number): Generator<Kept> {
    const { entries } = this
    for (let at = this.placeOf(counter), entry = entries[at]; entry !== undefined; entry = entries[++at]) yield entry
  }

  /** The counters that may be fetched from here. Age limits it too, or packets would live on by being handed round. */
  held(now: number): Span {
    const stale = this.entries[this.search(({ born }) => born < now - this.retention) - 1]
    if (stale !== undefined) this.giveUp(stale.end, stale.born)
    return { first: stale?.end ?? this.entries[0]?.first ?? 0, end: this.entries.at(-1)?.end ?? 0 }
  }

  /** How many of the first counters are known to be from before `since`. */
  floorAt(since: number): number {
    const young = this.search(({ born }) => born < since)
    const claimed = Math.max(this.since <= since ? this.floor : 0, this.goneBorn < since ? this.gone : 0)
    // What neighbours have claimed does not count against a packet that is here.
    return Math.max(Math.min(claimed, this.entries[young]?.first ?? claimed), this.entries[young - 1]?.end ?? 0)
  }

  holding(to: Remote, now: number, span?: Span): Holding {
    const { gone } = this
    const floor = this.floorAt(to.since) || undefined
    const age = gone > 0 ? Math.floor(now - this.goneBorn) : undefined
    return { ...this.address, first: span?.first, end: span?.end, floor, gone: gone || undefined, age }
  }

  get address(): Pick<Holding, "origin" | "stream" | "unsigned"> {
    const { origin, stream, unsigned } = this.name
    return { origin: fromHex(origin), stream, unsigned: unsigned || undefined }
  }

  private placeOf(counter: number): number {
    return this.search(({ end }) => end <= counter)
  }

  /** How many of the first entries pass `test`. Births rise with the counters, give or take time in transit. */
  private search(test: (entry: Kept) => boolean): number {
    let low = 0
    for (let high = this.entries.length; low < high; ) {
      const middle = (low + high) >>> 1
      const entry = this.entries[middle]
      if (entry !== undefined && test(entry)) low = middle + 1
      else high = middle
    }
    return low
  }
}
