/**
 * Keeps large packets off a member's direct links while a relay can carry them.
 *
 * All of a member's links share one internet connection, so if that connection is slow, every extra copy of a large
 * packet adds a long delay. A neighbour that a relay also reaches is therefore only told that the packet exists. It
 * fetches the packet from this node if the relay's copy does not arrive.
 *
 * If this node published the large packet, it also stops sending its later messages to that neighbour. A later message
 * would show the neighbour that it has missed a packet, and it would fetch the large packet from this node after all.
 * The neighbour is told about the withheld messages once the relay has had time to forward them.
 */
import { Fifo } from "../../base/Fifo.js"
import type { Confirmations } from "../confirm/Confirmations.js"
import { OWN } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Entry } from "../queue/Store.js"
import type { Kept } from "../repair/Kept.js"
import type { RelayPaths } from "./RelayPaths.js"

/**
 * The most bytes of one stream that should be queued on a direct link. A packet that would take the queue over this
 * size is left for a relay to carry. Sizes include the store's overhead for each packet.
 */
const BULKY = 16 * 1024
/**
 * A packet of up to this many bytes is never left for a relay to carry, so that small messages such as chat are not
 * held up when the link to the relay stops responding.
 */
const SMALL = 4 * 1024
/**
 * Once a relay has confirmed a large packet, neighbours get this many milliseconds to receive the relay's copy before
 * this node announces the packet to them.
 */
const HEAD_START = 2000

export const isBulk = ({ cost, lane }: Entry, { lanes }: Neighbour): boolean =>
  cost > SMALL && cost + (lanes.backlog(lane)?.bytes ?? 0) > BULKY

const dueOf = (entry: Kept | undefined): number =>
  entry ? entry.born + entry.delayed + HEAD_START : Number.POSITIVE_INFINITY

export class Bulk {
  /**
   * The large packets that this node has published but not sent to some neighbours, because a relay carries them there.
   * Each waits here until it is announced to those neighbours. That happens soon after the packet is acknowledged, so
   * the limit on unacknowledged packets also bounds this queue.
   */
  private readonly untold = new Fifo<Kept>()

  constructor(
    private readonly confirmations: Confirmations,
    private readonly paths: RelayPaths
  ) {}

  /** Whether this node has stopped sending its own messages on the link while a relay carries a large packet. */
  isPaused(to: Neighbour): boolean {
    return this.confirmations.paused.has(to)
  }

  /**
   * Call this before queuing a packet that this node publishes. If the packet is large, this pauses the node's own
   * messages to each neighbour that can get them through a relay instead.
   */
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

  /**
   * Announces the large packets that were left for a relay to carry, once the relay has had time to deliver them. This
   * node paused its own messages to the neighbours that get those packets through the relay, and the announcements go
   * to those neighbours. A neighbour's pause ends when nothing is left to announce, or when no relay reaches that
   * neighbour any more. Returns the time at which to call again.
   */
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
