/** Keeps each journal's writes in the order of their calls, while a validator or the storage takes its time. */
import { type Eventually, isPending } from "../base/Eventually.js"
import { type JournalError, journalError } from "./Values.js"

const MAX_WAITING = 100_000

export class Turns {
  /** The last step of each journal that has one waiting. */
  private readonly last = new Map<string, Promise<unknown>>()
  private waiting = 0

  /** Resolves once all the steps so far have been started. */
  get idle(): Promise<unknown> {
    return Promise.all(this.last.values())
  }

  /** Starts `step` once `input` is there and the journal's earlier steps have been started. `input` must not reject. */
  async take<A, B>(
    journal: string,
    input: Eventually<A>,
    step: (value: A) => Eventually<B>
  ): Promise<B | JournalError> {
    const before = this.last.get(journal)
    if (before === undefined && !isPending(input)) return step(input)
    if (this.waiting >= MAX_WAITING)
      return journalError("LimitExceeded", `${MAX_WAITING} writes are waiting; await some first.`)
    this.waiting++
    // Boxed, so that the next step waits for this one to start and not to finish.
    const started: Promise<readonly [Eventually<B>]> = Promise.all([input, before]).then(([value]) => {
      this.waiting--
      if (this.last.get(journal) === started) this.last.delete(journal)
      return [step(value as A)]
    })
    this.last.set(journal, started)
    return (await started)[0]
  }
}
