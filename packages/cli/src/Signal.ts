import { constants } from "node:os"
import * as Effect from "effect/Effect"

const SIGNALS = ["SIGINT", "SIGTERM"] as const

/** The status that `stopSignal` gives for SIGTERM. */
export const TERMINATED: number = 128 + constants.signals.SIGTERM

/** Waits for SIGINT or SIGTERM, and gives the status that a shell would report. A second one kills the process. */
export const stopSignal: Effect.Effect<number> = Effect.async((resume) => {
  const forget = (): void => {
    for (const signal of SIGNALS) process.off(signal, stop)
  }
  const stop = (signal: (typeof SIGNALS)[number]): void => {
    forget()
    resume(Effect.succeed(128 + constants.signals[signal]))
  }
  for (const signal of SIGNALS) process.on(signal, stop)
  return Effect.sync(forget)
})
