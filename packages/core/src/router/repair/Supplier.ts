/**
 * Answers one neighbour's requests for packets that it has missed. At most one answer per stream is queued at a time,
 * which bounds the send queue.
 */
import { FETCHED } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Kept, KeptTrack } from "./Kept.js"
import { type Span, widen } from "./Track.js"

/**
 * The most bytes in one answer to a request made over a broker's channel. The channel has no flow control, and the
 * broker drops a reader that falls behind. Packets that do not fit are offered to the neighbour again.
 */
const BUS_ANSWER_BYTES = 2 * 2 ** 20

export class Supplier {
  /** The ranges that the neighbour has asked for, and that have yet to be queued. */
  private readonly wants = new Map<KeptTrack, ReadonlyArray<number>>()
  /** The streams for which an answer to the neighbour's request is still in the send queue. */
  private readonly answering = new Set<KeptTrack>()
  /**
   * The streams for which the neighbour has asked "which messages do you have?" and this node's reply is still in the
   * send queue.
   */
  private readonly telling = new Set<KeptTrack>()

  constructor(
    private readonly to: Neighbour,
    /**
     * A set shared by all links. A supplier adds itself when it has requests to answer, and its `answer` method is then
     * called at the end of the current pass of the main loop.
     */
    private readonly due: Set<Supplier>
  ) {}

  /**
   * Handles the neighbour's request for ranges of a stream's messages. A request with no ranges asks which of the
   * stream's messages this node has.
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
   * Queues the packets that the neighbour asked for, followed by an end-of-answer notice for each stream. A member gets
   * the oldest packets first, which is the order in which an app shows them. A relay gets the newest first, because its
   * clients are most likely to lack those.
   */
  answer(now: number): void {
    const { to } = this
    const wants = [...this.wants].filter(([track]) => !this.answering.has(track))
    const entries: Array<readonly [born: number, entry: Kept]> = []
    for (const [track, bounds] of wants) {
      // `done` is the message number just after the last packet chosen so far. The search of each range starts no lower
      // than `done`, so that overlapping ranges in a request cannot make this node send a packet twice.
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
