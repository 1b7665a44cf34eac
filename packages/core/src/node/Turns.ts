import * as Effect from "effect/Effect"
import type { Eventually } from "../base/Eventually.js"

/**
 * Runs a node's main loop, one pass ("turn") at a time. A fiber calls `run` and then stays suspended. The turns run
 * outside that fiber, as plain tasks on its Effect scheduler. Resuming the fiber for every turn would make handling a
 * single message about 10% slower.
 */
export class Turns {
  private isWanted = false
  /** Schedules a pass of the node's main loop. This function is set only while the method `run` is running. */
  private schedule: (() => void) | undefined
  private isBusy = false

  /** Asks for a pass of the node's main loop. Several calls before the pass begins lead to just one pass. */
  readonly wake = (): void => {
    this.isWanted = true
    if (!this.isBusy) this.schedule?.()
  }

  /**
   * Calls `turn` after each `wake`, until the returned effect is interrupted. The interruption waits for a call of
   * `turn` that is under way. If `turn` throws, the effect dies.
   */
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
