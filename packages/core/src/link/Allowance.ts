/**
 * Enforces the rate limit `maxLinkRate` on a neighbour that this node neither dialled nor trusts. Data that arrives too
 * fast is queued and not yet acknowledged, so flow control slows the sender.
 */
import type { Item } from "../wire/Proto.js"

/**
 * For the rate limit, a packet counts as at least this many bytes. Checking a packet's signature is the main cost of
 * receiving it, however small the packet is.
 */
const PACKET_COST = 4096
const ITEM_COST = 512
/** The burst that the rate limit allows: a neighbour may send this many milliseconds' worth of data at once. */
const BURST = 1000

export class Allowance {
  /** The time at which the neighbour would finish sending the data received so far, if it sent at the allowed rate. */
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
