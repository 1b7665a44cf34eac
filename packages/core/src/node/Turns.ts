import * as Effect from "effect/Effect"
import type { Eventually } from "../base/Eventually.js"

/**
 * Runs a node's turns, one at a time, as tasks on the scheduler of the fiber that calls `run`. That fiber is not resumed
 * for each, which would add a tenth to the cost of a lone message.
 */
export class Turns {
  private isWanted = false
  /** Schedules a turn. It is set only while `run` is running. */
  private schedule: (() => void) | undefined
  private isBusy = false

  /** Asks for a turn. Several calls before the turn begins lead to just one. */
  readonly wake = (): void => {
    this.isWanted = true
    if (!this.isBusy) this.schedule?.()
  }

  /** Runs until it is interrupted, which waits for the turn under way. It dies if a turn throws. */
  run(turn: () => Eventually<undefined>): Effect.Effect<never> {
    return Effect.withFiberRuntime((fiber) =>
      Effect.async((resume) => {
        let pending: Promise<void> | undefined
        const crash = (defect: unknown): void => {
          this.schedule = undefined
          resume(Effect.die(defect))
        }
        const done = (): void => {
          pending = undefined
          this.isBusy = false
          if (this.isWanted) this.schedule?.()
        }
        const task = (): void => {
          if (this.schedule === undefined) return
          this.isWanted = false
          try {
            pending = turn()?.then(done, crash)
            if (pending === undefined) done()
          } catch (defect) {
            crash(defect)
          }
        }
        this.schedule = () => {
          this.isBusy = true
          fiber.currentScheduler.scheduleTask(task, 0, fiber)
        }
        done()
        return Effect.suspend(() => {
          this.schedule = undefined
          const last = pending
          return last ? Effect.promise(() => last) : Effect.void
        })
      })
    )
  }
}
