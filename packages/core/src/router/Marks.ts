/**
 * How `flush` learns that a neighbour has this node's messages.
 *
 * A mark is the number of messages that this node had sent when it asked. It follows those messages on each link, and a
 * neighbour echoes the number once it has taken all that came before, and has fetched what it lacked.
 */

import { printable } from "../base/Errors.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Item } from "../wire/Proto.js"
import { type BroadcastEvent, dropped } from "./Events.js"
import { CONTROL } from "./Lane.js"
import type { Neighbour } from "./Neighbour.js"

export class Marks {
  /** The highest mark that a neighbour has echoed. */
  confirmed = 0
  /** The neighbours that are not sent all of this node's messages, and so are asked only about confirmed ones. */
  readonly lagging = new Set<Neighbour>()
  /** The highest mark that was sent. */
  private asked = 0
  /** The marks of neighbours, which this node has yet to echo. */
  private readonly owed = new Map<Neighbour, number>()

  /** Why a packet of each neighbour's own was last refused. It is told with the next echo. */
  private readonly refusals = new WeakMap<Neighbour, string>()

  constructor(
    private readonly events: Array<BroadcastEvent>,
    /** Hears of each echo. */
    private readonly echoed: (mark: number, by: PeerId) => void
  ) {}

  refused(from: Neighbour, detail: string): void {
    this.refusals.set(from, detail)
  }

  /** Whether a mark was sent that nobody has echoed. */
  get outstanding(): boolean {
    return this.asked > this.confirmed
  }

  ask(mark: number, neighbours: Iterable<Neighbour>): void {
    if (mark <= this.asked) return
    this.asked = mark
    for (const neighbour of neighbours) if (!neighbour.standby) this.send(neighbour)
  }

  /** Sends the last mark behind all of this node's own that waits for this link. */
  send(neighbour: Neighbour): void {
    const mark = this.lagging.has(neighbour) ? this.confirmed : this.asked
    // A legacy node confirms nothing, so handing the frames to the transport has to do.
    neighbour.sendAfterOwn(() => (neighbour.kind === "native" ? { mark } : this.confirm(mark, neighbour)))
  }

  control(from: Neighbour, { mark, marked, refusal }: Item): void {
    if (refusal !== undefined)
      this.events.push(dropped("refused", `the neighbour says: ${printable(refusal)}`, from.id))
    if (mark !== undefined) this.owed.set(from, mark)
    if (marked !== undefined) this.confirm(marked, from)
  }

  /** Echoes each neighbour's mark, unless this node is still fetching packets that the neighbour published. */
  echo(isFetching: (origin: PeerId) => boolean): void {
    for (const [neighbour, marked] of this.owed) {
      if (isFetching(neighbour.id)) continue
      neighbour.send(CONTROL, { marked, refusal: this.refusals.get(neighbour) })
      this.owed.delete(neighbour)
      this.refusals.delete(neighbour)
    }
  }

  close(neighbour: Neighbour): void {
    this.owed.delete(neighbour)
    this.lagging.delete(neighbour)
  }

  private confirm(echo: number, { id }: Neighbour): undefined {
    const mark = Math.min(echo, this.asked)
    if (mark > this.confirmed) {
      this.confirmed = mark
      for (const neighbour of this.lagging) this.send(neighbour)
    }
    this.echoed(mark, id)
    return undefined
  }
}
