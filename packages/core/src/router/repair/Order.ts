/**
 * Delivers each stream's messages in order. A packet that arrives while earlier messages are missing waits in the
 * packet store. It is read from there once those messages have arrived, or this node has stopped waiting for them.
 */

import type { PeerId } from "../../wire/Bytes.js"
import type { Encoded } from "../../wire/Packet.js"
import type { Outputs } from "../Outputs.js"
import type { Messages } from "../seen/Duplicates.js"
import type { Timeline } from "../time/Timeline.js"
import type { Kept, KeptTrack } from "./Kept.js"

/**
 * The most held-up messages to deliver in one pass of the main loop, so that subscribers can keep up. A held-up message
 * is one that had to wait for a missing earlier message.
 */
const PER_TURN = 8192

/**
 * Decodes the messages of a packet that was accepted earlier. Returns an empty list if no subscriber wants them in
 * order.
 */
export type Read<M> = (packet: Encoded, from: PeerId) => ReadonlyArray<M>

export class Order<M> {
  /**
   * How many more held-up messages may be delivered in the current pass of the main loop. A held-up message is one that
   * had to wait for an earlier message.
   */
  private budget = 0

  constructor(
    private readonly outputs: Outputs<M>,
    private readonly read: Read<M>,
    private readonly timeline: Timeline
  ) {}

  newTurn(): void {
    this.budget = PER_TURN
  }

  /**
   * Delivers a stored packet's messages to the subscribers that want messages in order. The packet must be the next one
   * in its stream.
   */
  deliver(entry: Kept, messages: Messages<M>): void {
    for (let offset = entry.track.delivered(entry); offset < messages.length; offset++) {
      const message = messages[offset]
      if (message !== undefined && !entry.omit?.includes(offset)) this.outputs.ordered.push(message)
    }
  }

  /**
   * Stops waiting for the stream's missing messages that no neighbour can supply, and delivers the packets that no
   * longer wait for an earlier one. Returns the time at which to call again.
   */
  advance(track: KeptTrack, fetching: boolean, now: number): number {
    const deadline = track.waited(fetching, this.timeline.historyEnd, now)
    return this.release(track, 0) ? deadline : now
  }

  /**
   * Stops waiting for missing messages numbered below `end`, and at once delivers the packets that they were holding
   * up.
   */
  force(track: KeptTrack, end: number): void {
    if (end <= track.position) return
    track.abandon(end)
    this.release(track, end)
  }

  /**
   * Delivers the stream's stored packets that no longer wait for an earlier message. Returns false if it stopped early
   * because the limit on messages per pass of the main loop was reached. Packets numbered below `urgent` ignore that
   * limit.
   */
  private release(track: KeptTrack, urgent: number): boolean {
    for (const entry of track.shelf.from(track.position)) {
      if (entry.first > track.settled) break
      if (entry.packet === undefined || entry.end <= track.position) continue
      if (this.budget <= 0 && entry.first >= urgent) return false
      this.budget -= entry.end - entry.first
      this.skip(track, entry.first)
      this.deliver(entry, this.read(entry.packet, entry.from))
    }
    this.skip(track)
    return true
  }

  /** Reports a `Gap` event for the missing messages below the counter `end`, if this node should have received them. */
  private skip(track: KeptTrack, end?: number): void {
    const gap = track.skipped(this.timeline.historyEnd, end)
    if (gap) this.outputs.events.push({ _tag: "Gap", origin: track.name.origin, first: gap.first, last: gap.end - 1 })
  }
}
