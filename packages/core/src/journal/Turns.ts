/**
 * Keeps each journal's writes in the order in which the app made them, even when some must first wait for an
 * asynchronous validator or for the storage.
 */
import { type Eventually, isPending } from "../base/Eventually.js"
import { type JournalError, journalError } from "./Values.js"

const MAX_WAITING = 100_000

export class Turns {
  /** For each journal with queued writes, a promise that resolves when the last of those writes has been started. */
  private readonly last = new Map<string, Promise<unknown>>()
  private waiting = 0

  /** Resolves once all the writes queued so far have been started. */
  get idle(): Promise<unknown> {
    return Promise.all(this.last.values())
  }

  /**
   * Calls `step` once `input` has resolved and all steps queued earlier for the same journal have been started. `input`
   * must not reject.
   */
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
    // The step's result is wrapped in an array so that this promise does not wait for it. The next step then waits only
    // for this step to start, not to finish.
    const started: Promise<readonly [Eventually<B>]> = Promise.all([input, before]).then(([value]) => {
      this.waiting--
      if (this.last.get(journal) === started) this.last.delete(journal)
      return [step(value as A)]
    })
    this.last.set(journal, started)
    return (await started)[0]
  }
}
