/** The answering side of catch-up, for one neighbour. One answer per stream waits at a time, which bounds the queue. */
import { FETCHED } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Kept, KeptTrack } from "./Kept.js"
import { type Span, widen } from "./Track.js"

/**
 * The most bytes in one answer over a broker's channel, which has no flow control and drops a reader that falls behind.
 * What does not fit is offered again.
 */
const BUS_ANSWER_BYTES = 2 * 2 ** 20

export class Supplier {
  /** The ranges that the neighbour has asked for, and that have yet to be queued. */
  private readonly wants = new Map<KeptTrack, ReadonlyArray<number>>()
  /** The streams whose packets are queued for it. */
  private readonly answering = new Set<KeptTrack>()
  /** The streams for which the neighbour has asked what this node holds, and the reply is still queued. */
  private readonly telling = new Set<KeptTrack>()

  constructor(
    private readonly to: Neighbour,
    /** The suppliers on which `answer` is to be called at the end of the turn. */
    private readonly due: Set<Supplier>
  ) {}

  /**
   * Takes the neighbour's request for ranges of a stream. With no ranges, it asks what this node holds of the stream.
   */
  asked(track: KeptTrack, bounds: ReadonlyArray<number>, now: number): void {
    if (bounds.length > 0) {
      this.wants.set(track, bounds)
      this.due.add(this)
    } else if (!this.telling.has(track)) {
      const holding = track.holding(this.to.remote, now, track.held(now))
      this.telling.add(track)
      this.to.sendHolding(track.name.lane, () => (this.telling.delete(track) ? { holding } : undefined))
    }
  }

  /**
   * Queues the packets that the neighbour asked for, and then a notice for each stream that the answer is complete. A
   * member gets the oldest first, as a chat reads. A relay gets the newest first, as its clients are likely to lack
   * those.
   */
  answer(now: number): void {
    const { to } = this
    const wants = [...this.wants].filter(([track]) => !this.answering.has(track))
    const entries: Array<readonly [born: number, entry: Kept]> = []
    for (const [track, bounds] of wants) {
      // Starting each range where the last one ended keeps overlapping ranges from multiplying the answer.
      for (let i = 0, done = 0, born = Number.NEGATIVE_INFINITY; i < bounds.length; i += 2) {
        for (const entry of track.shelf.from(Math.max(done, bounds[i] ?? 0))) {
          if (entry.first >= (bounds[i + 1] ?? 0)) break
          done = entry.end
          born = Math.max(born, entry.born)
          const isReadable = !entry.isWithdrawal || to.remote.supports.refusals
          if (entry.packet !== undefined && !entry.refused && isReadable) entries.push([born, entry])
        }
      }
    }
    entries.sort(([a], [b]) => a - b)
    const unsent = new Map<KeptTrack, Span>()
    let room = to.bus === undefined ? Number.POSITIVE_INFINITY : BUS_ANSWER_BYTES
    for (const [, entry] of to.remote.isRelay ? entries.reverse() : entries) {
      if (room > 0) to.send(FETCHED, entry)
      else unsent.set(entry.track, widen(unsent.get(entry.track), entry))
      room -= entry.cost
    }
    for (const [track] of wants) {
      const holding = { ...track.holding(to.remote, now, unsent.get(track)), answers: true }
      this.wants.delete(track)
      this.answering.add(track)
      to.send(FETCHED, () => {
        this.answering.delete(track)
        if (this.wants.has(track)) this.due.add(this)
        return { holding }
      })
    }
  }
}
