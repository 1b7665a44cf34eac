/** The answering side of `Confirmations.ts`: this node tells each neighbour when it has that neighbour's messages. */
import type { PeerId } from "../../wire/Bytes.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"

export class Echoes {
  /** The last mark that each neighbour has sent, if this node has yet to send it back. */
  private readonly owed = new Map<Neighbour, number>()
  /** Why this node last refused a packet that the neighbour itself had published. It goes out with the next echo. */
  private readonly refusals = new WeakMap<Neighbour, string>()

  asked(from: Neighbour, mark: number): void {
    this.owed.set(from, mark)
  }

  refused(from: Neighbour, detail: string): void {
    this.refusals.set(from, detail)
  }

  /** Sends each neighbour's mark back, unless this node is still fetching packets that the neighbour published. */
  send(isFetching: (origin: PeerId) => boolean): void {
    if (this.owed.size === 0) return
    for (const [neighbour, marked] of this.owed) {
      if (isFetching(neighbour.id)) continue
      neighbour.send(CONTROL, { marked, refusal: this.refusals.get(neighbour) })
      this.owed.delete(neighbour)
      this.refusals.delete(neighbour)
    }
  }

  close(neighbour: Neighbour): void {
    this.owed.delete(neighbour)
  }
}
