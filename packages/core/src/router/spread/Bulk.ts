/**
 * Keeps large packets off a member's direct links while a relay can carry them.
 *
 * All of a member's links share one internet connection, so on a slow line each further copy of a large packet takes as
 * long again. A neighbour that a relay reaches too is therefore only told of such a packet, and fetches it if it does
 * not come.
 *
 * When the large packet is this node's own, all its later messages pause on that link as well. A later message would
 * show the neighbour that it has missed one, and it would fetch the large packet from here after all. The neighbour is
 * told of the paused messages once the relay has had time to pass them on.
 */
import { Fifo } from "../../base/Fifo.js"
import type { Confirmations } from "../confirm/Confirmations.js"
import { OWN } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Entry } from "../queue/Store.js"
import type { Kept } from "../repair/Kept.js"
import type { RelayPaths } from "./RelayPaths.js"

/** A packet is bulk if it makes more than this many bytes of its stream wait for a link, as the store counts bytes. */
const BULKY = 16 * 1024
/** A packet up to this size is never bulk, so that a chat does not wait for a relay's link that has gone silent. */
const SMALL = 4 * 1024
/** After the relay has confirmed a large packet, neighbours get this many milliseconds to receive it from there. */
const HEAD_START = 2000

export const isBulk = ({ cost, lane }: Entry, { lanes }: Neighbour): boolean =>
  cost > SMALL && cost + (lanes.backlog(lane)?.bytes ?? 0) > BULKY

const dueOf = (entry: Kept | undefined): number =>
  entry ? entry.born + entry.delayed + HEAD_START : Number.POSITIVE_INFINITY

export class Bulk {
  /**
   * This node's own large packets that it has not yet mentioned on the paused links. They leave soon after they are
   * confirmed, so the bound on unconfirmed packets bounds this queue too.
   */
  private readonly untold = new Fifo<Kept>()

  constructor(
    private readonly confirmations: Confirmations,
    private readonly paths: RelayPaths
  ) {}

  /** Whether this node's own messages are paused on the link. */
  isPaused(to: Neighbour): boolean {
    return this.confirmations.paused.has(to)
  }

  /** Pauses the links that are to be spared one of this node's own packets. Call it before the packet is queued. */
  originated(entry: Kept, neighbours: ReadonlySet<Neighbour>): void {
    if (entry.cost <= SMALL) return
    let [isForAll, isSpared] = [false, false]
    for (const to of neighbours) isForAll ||= to.remote.role === "to-relay" && isBulk(entry, to)
    for (const to of neighbours) {
      if (!((isForAll || isBulk(entry, to)) && this.paths.carries(to))) continue
      isSpared = true
      this.confirmations.pause(to)
    }
    if (isSpared) this.untold.push(entry)
  }

  /** Tells paused links of what is due, and ends the pauses that are over. Returns the time at which to call again. */
  tick(now: number): number {
    const { untold, confirmations } = this
    const first = untold.peek()
    if (first === undefined) return Number.POSITIVE_INFINITY
    while (dueOf(untold.peek()) <= now) untold.shift()
    const next = untold.peek()
    const { track } = first
    for (const to of confirmations.paused) {
      const isOver = next === undefined || !this.paths.carries(to)
      if (!isOver && next === first) continue
      const held = track.held(now)
      const span = isOver ? held : { first: Math.min(held.first, next.first), end: next.first }
      to.send(OWN, { holding: track.holding(to.remote, now, span) })
      if (isOver) confirmations.resume(to)
    }
    return dueOf(next)
  }
}
