/**
 * This node's own packets that no neighbour has confirmed.
 *
 * Kept ones stay here, outside the store, however long that takes, and their `retention` starts when they are confirmed.
 * Once they reach the bound, the outbox holds back the next. Direct ones are sent again on each new link, for as long
 * as `retention` and the bound allow.
 */
import { Fifo } from "../base/Fifo.js"
import type { Packet } from "../wire/Packet.js"
import type { Kept } from "./repair/Kept.js"
import type { Store } from "./Store.js"

export interface Letter {
  readonly packet: Packet
  readonly lane: string
  readonly mark: number
  /** When it was sent, counting sleep. */
  readonly at: number
}

export class Unconfirmed {
  private readonly kept = new Fifo<Kept>()
  private keptBytes = 0
  private readonly direct = new Set<Letter>()
  private directBytes = 0

  constructor(
    private readonly store: Store,
    private readonly maxBytes: number
  ) {}

  get isFull(): boolean {
    return this.keptBytes >= this.maxBytes
  }

  /** Whether a mark should go out now, so that its echo comes before the bound is reached. */
  get isPressing(): boolean {
    return this.keptBytes >= this.maxBytes / 4
  }

  get letters(): Iterable<Letter> {
    return this.direct
  }

  keep(entry: Kept): void {
    entry.delayed = Number.POSITIVE_INFINITY
    this.kept.push(entry)
    this.keptBytes += entry.cost
  }

  note(letter: Letter): void {
    this.direct.add(letter)
    this.directBytes += letter.packet.bytes.length
    this.forget(() => this.directBytes > this.maxBytes)
  }

  /** Lets go of what the mark `confirmed` covers, and of direct packets sent before `oldest`. */
  release(confirmed: number, oldest: number, now: number): void {
    for (let entry = this.kept.peek(); entry !== undefined && entry.mark <= confirmed; entry = this.kept.peek()) {
      this.kept.shift()
      this.keptBytes -= entry.cost
      entry.delayed = now - entry.born
      this.store.add(entry, now)
    }
    if (this.direct.size > 0) this.forget(({ mark, at }) => mark <= confirmed || at < oldest)
  }

  /** Forgets direct packets, oldest first, for as long as `test` holds. */
  private forget(test: (letter: Letter) => boolean): void {
    for (const letter of this.direct) {
      if (!test(letter)) return
      this.direct.delete(letter)
      this.directBytes -= letter.packet.bytes.length
    }
  }
}
