import type { BroadcastEvent } from "./Events.js"

/** Reports a time without links that was so long that the room may have forgotten what this node missed. */
export class Absence {
  /** Set while there is no link. All times here count sleep. */
  private since: number | undefined

  constructor(
    startedAt: number,
    private readonly memory: number,
    private readonly events: Array<BroadcastEvent>
  ) {
    this.since = startedAt
  }

  unlinked(at: number): void {
    this.since = Math.min(at, this.since ?? at)
  }

  linked(at: number): void {
    const millis = Math.round(at - (this.since ?? at))
    // A dead link is noticed late, and ages leave out time on links.
    if (millis > 0.95 * this.memory) this.events.push({ _tag: "Absent", millis })
    this.since = undefined
  }
}
