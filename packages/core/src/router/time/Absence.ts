import type { Role } from "../../link/Remote.js"
import type { BroadcastEvent } from "../Events.js"
import type { Timeline } from "./Timeline.js"

/**
 * Reports an `Absent` event when this node was disconnected for so long that the room may no longer know which messages
 * the node missed. A member that uses relays counts as disconnected while it has no link to a relay, because its direct
 * links may lead only to members that are cut off too. The times stored here include time that the machine spent
 * asleep.
 */
export class Absence {
  /** When this node lost its last link. Unset while any link is open. */
  private since: number | undefined
  /** How many links are open to relays that this member dialled. */
  private relays = 0
  /**
   * When this member lost its last link to a relay. It is reset to the current time whenever an `Absent` event is
   * reported.
   */
  private relayLostAt: number

  constructor(
    startedAt: number,
    /** For how many milliseconds a room remembers a stream after its last message. */
    private readonly memory: number,
    private readonly timeline: Timeline,
    private readonly events: Array<BroadcastEvent>
  ) {
    this.since = this.relayLostAt = startedAt
  }

  /** Records that this node has heard from no other node since the time `at`. */
  cutOff(at: number): void {
    this.cutOffSince(this.timeline.elapsed(at))
  }

  closed(role: Role, wasLast: boolean, now: number): void {
    if (wasLast) this.cutOff(now)
    if (role === "to-relay" && --this.relays === 0) this.relayLostAt = this.timeline.elapsed(now)
  }

  opened(role: Role, now: number): void {
    const at = this.timeline.elapsed(now)
    if (role === "to-relay" && this.relays++ === 0) this.cutOffSince(this.relayLostAt)
    const millis = Math.round(at - (this.since ?? at))
    // `memory` is how long the room remembers a stream. Report the absence once it exceeds 95% of that time, because a
    // dead link is noticed late, and so the true absence is a little longer than `millis`.
    if (millis > 0.95 * this.memory) {
      this.events.push({ _tag: "Absent", millis })
      this.relayLostAt = at
    }
    this.since = undefined
  }

  private cutOffSince(elapsed: number): void {
    this.since = Math.min(elapsed, this.since ?? elapsed)
  }
}
