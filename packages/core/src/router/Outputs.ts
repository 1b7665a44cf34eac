import type { LinkEnd } from "../link/Transport.js"
import type { BroadcastEvent } from "./Events.js"
import type { Neighbour } from "./Neighbour.js"

/** All that the router wants done. Its driver empties these after each batch of input. */
export class Outputs<M> {
  /** Messages for subscribers, in the order of arrival. */
  readonly delivered: Array<M> = []
  /** The same, with each kept stream in the order of its counters. */
  readonly ordered: Array<M> = []
  readonly events: Array<BroadcastEvent> = []
  /** The neighbours that have something queued. Each stays here until the driver has taken it all with `pull`. */
  readonly ready = new Set<Neighbour>()
  /** Links to close, each with the reason. */
  readonly cuts = new Map<Neighbour, LinkEnd>()
  /** Running totals, for metrics. */
  readonly counts = { packets: 0, duplicates: 0, repairs: 0 }

  /** Delivers to both lists a message that need not wait for order: this node's own, or one that is not kept. */
  deliver(message: M): void {
    this.delivered.push(message)
    this.ordered.push(message)
  }
}
