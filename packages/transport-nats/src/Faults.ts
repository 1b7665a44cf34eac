/** What is wrong between one transport and NATS, as the log and the metrics show it. */
import * as Effect from "effect/Effect"
import * as Metric from "effect/Metric"
import * as Runtime from "effect/Runtime"
import type * as Scope from "effect/Scope"

/** What the log says when each kind of fault begins, and when it ends. */
const WORDS = {
  connection: ["NATS is lost", "NATS is back"],
  "lame-duck": ["NATS is shutting down", "NATS is no longer shutting down"],
  subscribe: ["NATS refuses a subscription", "NATS takes subscriptions again"],
  publish: ["NATS refuses a message", "NATS takes messages again"]
} as const

/** The `kind` label of the metrics. */
export type FaultKind = keyof typeof WORDS

// `Object.keys` forgets the type of the keys.
const KINDS = Object.keys(WORDS) as ReadonlyArray<FaultKind>

/** How many different reasons are logged while one fault lasts. */
const MAX_REASONS = 8

const present = Metric.gauge("floodmesh_nats_faults", { description: "Connections and rooms that NATS fails now." })
const begun = Metric.counter("floodmesh_nats_failures_total", { description: "Faults that began.", incremental: true })

/** The faults of one connection or one room. These are plain functions, for the client's callbacks to call. */
export interface Faults {
  /** Notes a failed try. The log has each reason once, however many tries and rooms fail for it. */
  readonly raise: (kind: FaultKind, reason: string) => void
  /** Ends these faults. The log says so when nothing else has a fault of the same kind. */
  readonly mend: () => void
}

/** Gives a maker of `Faults` that share one log. Those of a closed scope leave the gauge, and are not called mended. */
export const makeFaults = (address: string): Effect.Effect<Effect.Effect<Faults, never, Scope.Scope>> =>
  Effect.gen(function* () {
    const runtime = yield* Effect.runtime()
    const run = (effect: Effect.Effect<void>): void => {
      Runtime.runFork(runtime, Effect.annotateLogs(effect, { address }))
    }
    const shared = new Map<FaultKind, { count: number; readonly reasons: Set<string> }>()
    const count = (kind: FaultKind, change: number): { readonly count: number; readonly reasons: Set<string> } => {
      const fault = shared.get(kind) ?? { count: 0, reasons: new Set<string>() }
      fault.count += change
      if (fault.count === 0) shared.delete(kind)
      else shared.set(kind, fault)
      run(Metric.modify(Metric.tagged(present, "kind", kind), change))
      run(Metric.update(Metric.tagged(begun, "kind", kind), Math.max(0, change)))
      return fault
    }
    for (const kind of KINDS) count(kind, 0)

    return Effect.gen(function* () {
      const own = new Set<FaultKind>()
      const end = (): Array<FaultKind> => [...own].filter((kind) => own.delete(kind) && count(kind, -1).count === 0)
      yield* Effect.addFinalizer(() => Effect.sync(end))
      return {
        raise: (kind, reason) => {
          const { reasons } = count(kind, own.has(kind) ? 0 : 1)
          own.add(kind)
          // A quoted subject differs from room to room, while the cause is the same.
          const cause = reason.replace(/ ".*/s, "")
          if (reasons.has(cause) || reasons.size >= MAX_REASONS) return
          reasons.add(cause)
          run(Effect.logWarning(`${WORDS[kind][0]}: ${reason}`))
        },
        mend: () => {
          for (const kind of end()) run(Effect.logInfo(WORDS[kind][1]))
        }
      }
    })
  })
