/**
 * Keeps bulk off a member's direct links while a relay can carry it.
 *
 * All of a member's links share one line, so each further copy of a large packet costs a slow member as long again. A
 * neighbour that relays lead to as well is therefore not sent a kept packet that would make its stream's backlog bulky.
 * A forwarded packet is announced to it, as on a pruned link. This node's own stream pauses on that link: any word of a
 * later packet would have the neighbour fetch the bulk. When the relay has it all, or is lost, a holding ends the pause.
 */
import { OWN } from "./Lane.js"
import type { Marks } from "./Marks.js"
import type { Neighbour } from "./Neighbour.js"
import type { Kept } from "./repair/Kept.js"

const BULKY = 16 * 1024
/** After the relay has confirmed, neighbours get this long to hear from it, even if they have pruned its link. */
const HEAD_START = 2000

const isBulky = ({ cost, lane }: Kept, { lanes }: Neighbour): boolean =>
  cost + (lanes.backlog(lane)?.bytes ?? 0) > BULKY

export class Bulk {
  /** The latest of this node's own bulky packets, until no link is paused for it. */
  private last: Kept | undefined

  constructor(
    /** Its `lagging` neighbours are those for which the stream is paused. */
    private readonly marks: Marks,
    /** Whether a neighbour is a member that relays lead to as well. */
    private readonly isBeside: (neighbour: Neighbour) => boolean
  ) {}

  /** Called before one of this node's own packets is queued. */
  originated(entry: Kept, neighbours: ReadonlySet<Neighbour>): void {
    let isForAll = false
    for (const to of neighbours) isForAll ||= to.remote.chosen !== undefined && isBulky(entry, to)
    for (const to of neighbours) {
      if (!((isForAll || isBulky(entry, to)) && this.isBeside(to))) continue
      this.last = entry
      this.marks.lagging.add(to)
    }
  }

  /** Whether the packet is left to the relay, and not sent to this neighbour. */
  spares(entry: Kept, to: Neighbour): boolean {
    return entry.lane === OWN ? this.marks.lagging.has(to) : isBulky(entry, to) && this.isBeside(to)
  }

  /** Ends the pauses that are over, and returns the time at which to call again. */
  tick(now: number): number {
    const { last, marks } = this
    if (last === undefined) return Number.POSITIVE_INFINITY
    const { track, born, delayed } = last
    const endsAt = born + delayed + HEAD_START
    for (const to of marks.lagging) {
      if (now < endsAt && this.isBeside(to)) continue
      marks.lagging.delete(to)
      to.send(OWN, { holding: track.holding(to.remote, now, track.held(now)) })
      marks.send(to)
    }
    if (marks.lagging.size > 0) return endsAt
    this.last = undefined
    return Number.POSITIVE_INFINITY
  }
}
