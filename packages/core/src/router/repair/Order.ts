/**
 * Ordered delivery. A packet behind a hole waits in the store, and is read again when its turn comes.
 *
 * Only real packets move a track on. A neighbour's claim can bring a gap event, but cannot make a node skip what follows.
 */
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type { Outputs } from "../Outputs.js"
import type { Kept, Track } from "./Track.js"

/** How long a hole that a neighbour calls gone waits for another to offer it. */
const GAP_WAIT = 2000

/** Gives the messages of a packet that was accepted before; none, if nobody wants them in order. */
export type Read<M> = (packet: Packet, from: PeerId) => ReadonlyArray<M>

export class Order<M> {
  /** How many waiting messages may still be released in this turn, so that subscribers can keep up. */
  private budget = 0

  constructor(
    private readonly outputs: Outputs<M>,
    private readonly read: Read<M>,
    /** What was published before this time is history, which is owed to nobody. */
    private readonly historyEnd: number
  ) {}

  newTurn(): void {
    this.budget = 8192
  }

  /** Delivers an entry whose turn it is. */
  deliver({ track, first, end, omit }: Kept, messages: ReadonlyArray<M | undefined>): void {
    for (let offset = Math.max(0, track.next - first); offset < messages.length; offset++) {
      const message = messages[offset]
      if (message !== undefined && !omit?.includes(offset)) this.outputs.ordered.push(message)
    }
    track.next = end
    track.anchored = true
  }

  /** Releases what can be, gives up what has no hope, and returns the time at which to call again. */
  advance(track: Track, now: number): number {
    const history = track.floorAt(this.historyEnd)
    const idle = track.asked === undefined
    if (idle && track.gone <= history) track.lost = Math.max(track.lost, track.gone)
    const hopeless = Math.max(track.gone, history)
    if (idle && now >= (track.hopelessAt ?? now) + GAP_WAIT) track.lost = Math.max(track.lost, hopeless)
    track.hopelessAt = idle && hopeless > Math.max(track.next, track.lost) ? (track.hopelessAt ?? now) : undefined
    return this.release(track, 0) ? (track.hopelessAt ?? Number.POSITIVE_INFINITY) + GAP_WAIT : now
  }

  /** Gives up every hole below `end`, and delivers all that waited there, now. */
  force(track: Track, end: number): void {
    if (end <= track.next) return
    track.lost = Math.max(track.lost, end)
    this.release(track, end)
  }

  /** Returns whether it got to the end. Below `urgent` the budget does not count. */
  private release(track: Track, urgent: number): boolean {
    for (const entry of track.from(track.next)) {
      if (entry.first > Math.max(track.next, track.lost)) break
      if (entry.packet === undefined || entry.end <= track.next) continue
      if (this.budget <= 0 && entry.first >= urgent) return false
      this.budget -= entry.end - entry.first
      this.report(track, entry.first)
      this.deliver(entry, this.read(entry.packet, entry.from))
    }
    this.report(track, track.lost)
    return true
  }

  private report(track: Track, end: number): void {
    if (end <= track.next) return
    const first = Math.max(track.next, track.reported, track.floorAt(this.historyEnd))
    if (end <= first) return
    track.reported = end
    track.anchored = true
    this.outputs.events.push({ _tag: "Gap", origin: track.name.origin, first, last: end - 1 })
  }
}
