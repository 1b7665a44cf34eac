/**
 * Limits a neighbour that this node neither dialled nor trusts to `maxLinkRate`. Data that comes faster waits
 * unacknowledged, so flow control slows the sender.
 */
import type { Item } from "../wire/Proto.js"

/** The rate limit charges at least this many bytes for a packet, since checking its signature is the main cost. */
const PACKET_COST = 4096
const ITEM_COST = 512
/** The burst that the rate limit allows: a neighbour may send this many milliseconds' worth of data at once. */
const BURST = 1000

export class Allowance {
  /** The time by which all that the neighbour has sent so far would have arrived, had it kept to the allowed rate. */
  private paidAt = 0

  /** The earliest time at which the rate limit lets this node read the neighbour's next batch. */
  get dueAt(): number {
    return this.paidAt - BURST
  }

  charge(items: ReadonlyArray<Item>, bytes: number, rate: number, now: number): void {
    const work = items.reduce((sum, item) => sum + ((item.envelope ?? item.grant) ? PACKET_COST : ITEM_COST), 0)
    this.paidAt = Math.max(this.paidAt, now) + (1000 * Math.max(bytes, work)) / rate
  }
}
