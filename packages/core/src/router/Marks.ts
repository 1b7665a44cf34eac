/**
 * How `flush` learns that a neighbour has this node's messages.
 *
 * A mark is the number of messages that this node had sent when it asked. It follows those messages on each link, and a
 * neighbour echoes the number once it has taken all that came before, and has fetched what it lacked.
 */

import type { PeerId } from "../wire/Bytes.js"
import type { Item } from "../wire/Proto.js"
import { CONTROL } from "./Lane.js"
import type { Neighbour } from "./Neighbour.js"

export class Marks {
  /** The highest mark that a neighbour has echoed. */
  confirmed = 0
  /** The highest mark that was sent. */
  private asked = 0
  /** The marks of neighbours, which this node has yet to echo. */
  private readonly owed = new Map<Neighbour, number>()

  /** Whether a mark was sent that nobody has echoed. */
  get outstanding(): boolean {
    return this.asked > this.confirmed
  }

  /** Whether this node waits for the confirmation of its `count`th message. */
  awaits(count: number): boolean {
    return this.confirmed < count && count <= this.asked
  }

  ask(mark: number, neighbours: Iterable<Neighbour>): void {
    if (mark <= this.asked) return
    this.asked = mark
    for (const neighbour of neighbours) if (!neighbour.standby) this.send(neighbour)
  }

  /** Sends the outstanding mark, if there is one, behind all of this node's own that waits for this link. */
  send(neighbour: Neighbour): void {
    if (!this.outstanding) return
    const mark = this.asked
    // A legacy node confirms nothing, so handing the frames to the transport has to do.
    neighbour.sendAfterOwn(() => (neighbour.kind === "native" ? { mark } : this.confirm(mark)))
  }

  control(from: Neighbour, { mark, marked }: Item): void {
    if (mark !== undefined) this.owed.set(from, mark)
    if (marked !== undefined) this.confirm(marked)
  }

  /** Echoes each neighbour's mark, unless this node is still fetching packets that the neighbour published. */
  echo(isFetching: (origin: PeerId) => boolean): void {
    for (const [neighbour, marked] of this.owed) {
      if (!isFetching(neighbour.id) && this.owed.delete(neighbour)) neighbour.send(CONTROL, { marked })
    }
  }

  close(neighbour: Neighbour): void {
    this.owed.delete(neighbour)
  }

  private confirm(mark: number): undefined {
    this.confirmed = Math.max(this.confirmed, Math.min(mark, this.asked))
    return undefined
  }
}
