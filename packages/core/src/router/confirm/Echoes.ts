/** Acknowledges each neighbour's messages once this node has them. `Confirmations.ts` is the side that asks. */
import type { PeerId } from "../../wire/Bytes.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"

export class Echoes {
  /**
   * The acknowledgements that this node owes. A neighbour asks for one by sending a count of its messages (a mark), and
   * this node acknowledges by sending the same number back.
   */
  private readonly owed = new Map<Neighbour, number>()
  /**
   * For each neighbour, why this node last refused a packet published by that neighbour. The reason is sent with the
   * next acknowledgement.
   */
  private readonly refusals = new WeakMap<Neighbour, string>()

  asked(from: Neighbour, mark: number): void {
    this.owed.set(from, mark)
  }

  refused(from: Neighbour, detail: string): void {
    this.refusals.set(from, detail)
  }

  /** Sends the acknowledgements that are owed, except to a neighbour whose packets this node is still fetching. */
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
