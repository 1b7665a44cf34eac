/** Says in the log and in the metrics whether the database answers, and counts what is written to it. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Metric from "effect/Metric"
import * as MetricBoundaries from "effect/MetricBoundaries"
import { printable } from "../base/Errors.js"

export const counter = (name: string, description: string): Metric.Metric.Counter<number> =>
  Metric.counter(`floodmesh_${name}_total`, { description, incremental: true })

export const appends = counter("journal_appends", "Entries that were added to journals.")
export const refusals = counter("journal_refusals", "Appends, edits and removals that were refused.")
export const writeSeconds: Metric.Metric.Histogram<number> = Metric.histogram(
  "floodmesh_journal_write_seconds",
  MetricBoundaries.fromIterable([0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10]),
  "Time from the arrival of a client's writes until they were committed."
)
export const failures = counter("database_failures", "Calls to the database that failed.")
const up = Metric.gauge("floodmesh_database_up", {
  description: "1 if the last read and the last write of the database succeeded, and otherwise 0."
})

type Kind = "read" | "write" | "expiry" | "lease"

export class Health {
  /**
   * The kinds of database call whose last attempt failed. Each kind is tracked separately, because a full disk stops
   * only the calls that write.
   */
  private readonly failing = new Set<Kind>()

  /**
   * Runs a call to the database, and returns `undefined` if it fails in any way, even with a defect. Only the first
   * failure of an outage is logged.
   */
  attempt<A, E>(kind: Kind, call: Effect.Effect<A, E>): Effect.Effect<{ readonly value: A } | undefined> {
    return Effect.matchCauseEffect(call, {
      onSuccess: (value) => {
        const isMended = this.failing.delete(kind)
        const log = isMended ? Effect.logInfo(`The database works again (${kind}).`) : Effect.void
        return Effect.as(Effect.zipRight(log, Metric.set(up, Number(this.failing.size === 0))), { value })
      },
      onFailure: (cause) => {
        const why = printable(String(Object(Cause.squash(cause)).message))
        const log = this.failing.has(kind) ? Effect.void : Effect.logError(`The database failed (${kind}): ${why}`)
        this.failing.add(kind)
        return Effect.as(Effect.all([log, Metric.increment(failures), Metric.set(up, 0)]), undefined)
      }
    })
  }
}
