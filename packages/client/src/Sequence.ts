import { LimitExceeded } from "@floodmesh/core"
import { type Eventually, isPending } from "@floodmesh/core/internal"

const MAX_WAITING = 100_000

/** Starts steps in the order in which they were added, each once its input is there. With none waiting, that is at once. */
export class Sequence {
  private last: Promise<unknown> = Promise.resolve()
  private waiting = 0

  async add<A, B>(input: () => Eventually<A>, step: (value: A) => Eventually<B>): Promise<B> {
    if (this.waiting >= MAX_WAITING) {
      const message = `${MAX_WAITING} values are waiting for a validator.`
      throw new LimitExceeded({ limit: "waiting values", max: MAX_WAITING, message })
    }
    const value = input()
    if (this.waiting === 0 && !isPending(value)) return step(value)
    this.waiting++
    // Boxed, so that the next step waits for this one to start and not to finish.
    const started = this.last.then(async () => {
      try {
        return [step(await value)] as const
      } finally {
        this.waiting--
      }
    })
    this.last = started.catch(() => {})
    return (await started)[0]
  }
}
