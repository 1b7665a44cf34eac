import type { BroadcastEvent } from "./Events.js"

/**
 * The messages and events that the router has produced for the app. The router's caller empties these lists after each
 * batch of input.
 */
export class Outputs<M> {
  /** Messages for subscribers, in the order of arrival. */
  readonly delivered: Array<M> = []
  /** Messages for subscribers that asked for ordered delivery. Each publisher's messages appear in publishing order. */
  readonly ordered: Array<M> = []
  readonly events: Array<BroadcastEvent> = []
  /** Running totals, for metrics. */
  readonly counts = { packets: 0, duplicates: 0, repairs: 0, wants: 0 }

  /**
   * Delivers a message at once, even to subscribers that asked for ordered delivery. This is for messages that never
   * wait for an earlier message: those that this node published, and those that cannot be fetched again if missed.
   */
  deliver(message: M): void {
    this.delivered.push(message)
    this.ordered.push(message)
  }
}
