/**
 * A relay's Effect `Metric`s. Each room keeps its counts as plain numbers, which are added to the metrics every second
 * and whenever the metrics are read.
 */
import * as Effect from "effect/Effect"
import * as Metric from "effect/Metric"
import * as MetricState from "effect/MetricState"
import * as Option from "effect/Option"
import { appends, failures, refusals, writeSeconds } from "../database/Health.js"
import type { BroadcastEvent, Measured } from "../node/Node.js"

const PREFIX = "floodmesh_"

const GAUGES = {
  rooms: "Rooms that are held.",
  links: "Open links, to clients and to other relays.",
  queued_bytes: "Bytes of packets that wait for a link, counted once for each link.",
  store_bytes: "Bytes of recent packets that are kept."
}

const COUNTERS = {
  packets: "Packets received, duplicates included.",
  duplicates: "Packets received that were already known.",
  repairs: "Packets fetched by catch-up."
}

const counter = (name: string, description: string): Metric.Metric.Counter<number> =>
  Metric.counter(`${PREFIX}${name}_total`, { description, incremental: true })

// `Object.keys` with a more precise type: it returns the table's own key type instead of `string`.
const keys = <A extends object>(table: A): Array<keyof A> => Object.keys(table) as Array<keyof A>

/** Counts an idle room that was closed to make space while it still stored messages. */
export const countEviction: Effect.Effect<void> = Metric.increment(
  counter("evicted_rooms", "Idle rooms that were closed to make space while they still stored messages.")
)

export const countForgotten = (streams: number): Effect.Effect<void> =>
  Metric.update(counter("forgotten_streams", "Streams of departed clients that were forgotten to make space."), streams)

export const countEvent = (event: BroadcastEvent): Effect.Effect<void> =>
  event._tag === "Dropped"
    ? Metric.increment(Metric.tagged(counter("drops", "Packets or messages dropped."), "reason", event.reason))
    : event._tag === "Gap"
      ? Metric.increment(counter("gaps", "Ranges of messages that could no longer be repaired."))
      : Effect.void

/**
 * Makes the function that updates the metrics from a relay's nodes. That function never sets a metric's value. It adds
 * the change since its previous call, so that a metric shows the total over all the relays in the process.
 */
export const makeMeter = (): ((nodes: ReadonlyArray<Measured>) => Effect.Effect<void>) => {
  let last = { rooms: 0, links: 0, queued_bytes: 0, store_bytes: 0 }
  const counted = new WeakMap<Measured, Record<keyof typeof COUNTERS, number>>()
  return (nodes) =>
    Effect.suspend(() => {
      const before = last
      const levels = { rooms: nodes.length, links: 0, queued_bytes: 0, store_bytes: 0 }
      const added = { packets: 0, duplicates: 0, repairs: 0 }
      for (const node of nodes) {
        const { usage } = node
        levels.links += usage.links
        levels.store_bytes += usage.storeBytes
        levels.queued_bytes += usage.queuedBytes
        for (const name of keys(COUNTERS)) added[name] += usage[name] - (counted.get(node)?.[name] ?? 0)
        counted.set(node, usage)
      }
      last = levels
      const gauges = keys(GAUGES).map((name) =>
        Metric.modify(Metric.gauge(PREFIX + name, { description: GAUGES[name] }), levels[name] - before[name])
      )
      const counters = keys(COUNTERS).map((name) => Metric.update(counter(name, COUNTERS[name]), added[name]))
      return Effect.all([...gauges, ...counters], { discard: true })
    })
}

const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`

const OF_DATABASE = /^floodmesh_(journal|database|changes)_/

/**
 * Effect lists a metric only once it has been used. Reading the database metrics counts as a use, so they show as 0
 * before the first write.
 */
const listDatabaseMetrics = Effect.all([
  Metric.value(appends),
  Metric.value(refusals),
  Metric.value(writeSeconds),
  Metric.value(failures)
])

/**
 * One line of Prometheus output: the suffix for the metric's name, the value, and the upper bound if the line is a
 * histogram bucket.
 */
type Sample = readonly [suffix: string, value: number | bigint, bound?: string]

const samplesOf = (state: unknown): { readonly type: string; readonly samples: ReadonlyArray<Sample> } | undefined => {
  if (MetricState.isCounterState(state)) return { type: "counter", samples: [["", state.count]] }
  if (MetricState.isGaugeState(state)) return { type: "gauge", samples: [["", state.value]] }
  if (!MetricState.isHistogramState(state)) return undefined
  // Effect's buckets are cumulative, as Prometheus's are.
  const buckets = state.buckets
    .filter(([bound]) => bound < Number.MAX_VALUE)
    .map(([bound, count]): Sample => ["_bucket", count, String(bound)])
  const { count, sum } = state
  return { type: "histogram", samples: [...buckets, ["_bucket", count, "+Inf"], ["_sum", sum], ["_count", count]] }
}

/** floodmesh's metrics in Prometheus's text format. A relay without a database leaves out the journal metrics. */
export const prometheus = (hasDatabase: boolean): Effect.Effect<string> =>
  Effect.gen(function* () {
    if (hasDatabase) yield* listDatabaseMetrics
    const families = new Map<string, string>()
    for (const { metricKey, metricState } of yield* Metric.snapshot) {
      const { name, description, tags } = metricKey
      const metric = samplesOf(metricState)
      if (metric === undefined || !name.startsWith(PREFIX) || (!hasDatabase && OF_DATABASE.test(name))) continue
      const head = `# HELP ${name} ${Option.getOrElse(description, () => "")}\n# TYPE ${name} ${metric.type}\n`
      const lines = metric.samples.map(([suffix, value, bound]) => {
        const all = bound === undefined ? tags : [...tags, { key: "le", value: bound }]
        const labels = all.length === 0 ? "" : `{${all.map(({ key, value }) => `${key}=${quote(value)}`).join(",")}}`
        return `${name}${suffix}${labels} ${value}\n`
      })
      families.set(name, (families.get(name) ?? head) + lines.join(""))
    }
    return [...families.values()].join("")
  })
