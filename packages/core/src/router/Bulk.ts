/**
 * Keeps bulk off a member's direct links while a relay can carry it.
 *
 * A member's links share one line, so each further copy of a large packet costs a slow member as long again. A neighbour
 * that is `beside` a relay is therefore not sent a kept packet that would make its stream's backlog bulky, and is only
 * told of it. Of a forwarded packet it is told as on a pruned link. This node's own stream pauses on that link, since a
 * later packet would have the neighbour fetch the bulk. Holdings follow what the relay has had time to pass on.
 */
import { Fifo } from "../base/Fifo.js"
import { OWN } from "./Lane.js"
import type { Marks } from "./Marks.js"
import type { Neighbour } from "./Neighbour.js"
import type { Kept } from "./repair/Kept.js"

/** By `Entry.cost`. A small packet is never bulk, so chat does not wait for a relay's link that has gone silent. */
const BULKY = 16 * 1024
const SMALL = 4 * 1024
/** After the relay has confirmed, neighbours get this long to hear from it, even if they have pruned its link. */
const HEAD_START = 2000

const isBulky = ({ cost, lane }: Kept, { lanes }: Neighbour): boolean =>
  cost > SMALL && cost + (lanes.backlog(lane)?.bytes ?? 0) > BULKY

const dueOf = (entry: Kept | undefined): number =>
  entry ? entry.born + entry.delayed + HEAD_START : Number.POSITIVE_INFINITY

export class Bulk {
  /** This node's own bulk of which paused links have not been told. `Unconfirmed` bounds it. */
  private readonly untold = new Fifo<Kept>()

  constructor(
    /** Its `lagging` neighbours are those for which the stream is paused. */
    private readonly marks: Marks,
    private readonly isBeside: (neighbour: Neighbour) => boolean
  ) {}

  /** Called before one of this node's own packets is queued. */
  originated(entry: Kept, neighbours: ReadonlySet<Neighbour>): void {
    let [isForAll, isSpared] = [false, false]
    for (const to of neighbours) isForAll ||= to.remote.chosen !== undefined && isBulky(entry, to)
    for (const to of neighbours) {
      if (!((isForAll || isBulky(entry, to)) && this.isBeside(to))) continue
      isSpared = true
      this.marks.lagging.add(to)
    }
    if (isSpared) this.untold.push(entry)
  }

  /** Whether the packet is left to the relay, and not sent to this neighbour. */
  spares(entry: Kept, to: Neighbour): boolean {
    return entry.lane === OWN ? this.marks.lagging.has(to) : isBulky(entry, to) && this.isBeside(to)
  }

  /** Tells paused links of what is due, and ends the pauses that are over. Returns the time at which to call again. */
  tick(now: number): number {
    const { untold, marks } = this
    const first = untold.peek()
    if (first === undefined) return Number.POSITIVE_INFINITY
    while (dueOf(untold.peek()) <= now) untold.shift()
    const next = untold.peek()
    const { track } = first
    for (const to of marks.lagging) {
      const isOver = next === undefined || !this.isBeside(to)
      if (!isOver && next === first) continue
      const held = track.held(now)
      const span = isOver ? held : { first: Math.min(held.first, next.first), end: next.first }
      to.send(OWN, { holding: track.holding(to.remote, now, span) })
      if (isOver && marks.lagging.delete(to)) marks.send(to)
    }
    return dueOf(next)
  }
}
