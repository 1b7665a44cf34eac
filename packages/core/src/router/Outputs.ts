import type { BroadcastEvent } from "./Events.js"
import type { Neighbour } from "./Neighbour.js"

/** All that the router wants done. Its driver empties these after each batch of input. */
export class Outputs<M> {
  /** Messages for subscribers, in the order of arrival. */
  readonly delivered: Array<M> = []
  /** The same, with each kept stream in the order of its counters. */
  readonly ordered: Array<M> = []
  readonly events: Array<BroadcastEvent> = []
  /** Neighbours with something to `pull`. They stay here until all is pulled. */
  readonly ready = new Set<Neighbour>()
  /** Links to close, each with the reason. */
  readonly cuts = new Map<Neighbour, string>()
  /** Running totals, for metrics. */
  readonly counts = { packets: 0, duplicates: 0, repairs: 0 }

  /** Delivers a message that waits for no other. */
  deliver(message: M): void {
    this.delivered.push(message)
    this.ordered.push(message)
  }
}
