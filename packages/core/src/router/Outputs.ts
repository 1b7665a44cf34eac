import type { BroadcastEvent } from "./Events.js"

/** What the router has for the app. Its driver empties these lists after each batch of input. */
export class Outputs<M> {
  /** Messages for subscribers, in the order of arrival. */
  readonly delivered: Array<M> = []
  /** Messages for subscribers that asked for order: each origin's are in the order in which it published them. */
  readonly ordered: Array<M> = []
  readonly events: Array<BroadcastEvent> = []
  /** Running totals, for metrics. */
  readonly counts = { packets: 0, duplicates: 0, repairs: 0, wants: 0 }

  /** Delivers a message that never waits for an earlier one: this node's own, or one that catch-up does not cover. */
  deliver(message: M): void {
    this.delivered.push(message)
    this.ordered.push(message)
  }
}
