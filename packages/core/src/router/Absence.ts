import type { BroadcastEvent } from "./Events.js"

/**
 * Reports a time away that was so long that the room may have forgotten what this node missed. A member of a relay
 * is away while it has no link to one, since its direct links may lead only to others who are cut off with it.
 */
export class Absence {
  /** Set while there is no link. All times here count sleep. */
  private since: number | undefined
  /** The open links to relays that this member dialled, and from when a time without them is yet to be reported. */
  private relays = 0
  private relayLostAt: number

  constructor(
    startedAt: number,
    private readonly memory: number,
    private readonly events: Array<BroadcastEvent>
  ) {
    this.since = this.relayLostAt = startedAt
  }

  unlinked(at: number): void {
    this.since = Math.min(at, this.since ?? at)
  }

  relayClosed(at: number): void {
    if (--this.relays === 0) this.relayLostAt = at
  }

  linked(at: number, isRelay: boolean): void {
    if (isRelay && this.relays++ === 0) this.unlinked(this.relayLostAt)
    const millis = Math.round(at - (this.since ?? at))
    // A dead link is noticed late, and ages leave out time on links.
    if (millis > 0.95 * this.memory) {
      this.events.push({ _tag: "Absent", millis })
      this.relayLostAt = at
    }
    this.since = undefined
  }
}
