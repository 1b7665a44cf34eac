/** `pnpm soak [SECONDS]`: steady traffic under churn. It fails if a message goes astray or memory keeps growing. */
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Logger from "effect/Logger"
import * as LogLevel from "effect/LogLevel"
import * as Random from "effect/Random"
import * as Schedule from "effect/Schedule"
import { Ledger } from "./Ledger.js"
import { MAX_GROWTH, measure, type Sample, trendOf, WARM_UP_SECONDS } from "./Memory.js"
import { makeMesh, NODES, RELAYS, settle } from "./Mesh.js"

const SAMPLE_SECONDS = 20

const duration = Number(process.argv[2] ?? 600)
const { gc } = globalThis
if (!(duration >= SAMPLE_SECONDS && duration <= 86_400) || gc === undefined) {
  console.error(`Usage: pnpm soak [SECONDS], from ${SAMPLE_SECONDS} to 86400. Default 600.`)
  process.exit(2)
}

const ledger = new Ledger()
const samples: Array<Sample> = []
const churn = { "link cuts": 0, "node restarts": 0, "relay restarts": 0 }

/** Strikes each of `targets` in turn, with `seconds` between them. */
const rotate = <A>(
  name: keyof typeof churn,
  seconds: number,
  targets: Iterable<A>,
  strike: (target: A) => Effect.Effect<unknown>
): Effect.Effect<never> =>
  Effect.forEach(targets, (target) =>
    Effect.all([Effect.sleep(seconds * 1000), strike(target), Effect.sync(() => churn[name]++)])
  ).pipe(Effect.forever)

const sample = Effect.sync(() => {
  const [seconds, mebibytes] = [(samples.length + 1) * SAMPLE_SECONDS, measure(gc)]
  samples.push({ seconds, mebibytes })
  console.log(`${`${seconds}`.padStart(5)} s  ${mebibytes.toFixed(1).padStart(6)} MiB  ${ledger.delivered} deliveries`)
})

const soak = Effect.gen(function* () {
  const { nodes, relays, cables } = yield* makeMesh(ledger)
  // Half of the nodes and one relay never restart, since a restart would hide their leaks.
  const faults = [
    rotate("link cuts", 1, yield* Random.shuffle(cables), ({ cut }) => Effect.flatMap(Random.nextRange(0, 3000), cut)),
    rotate("node restarts", 12, nodes.slice(NODES / 2), ({ restart }) => restart),
    rotate("relay restarts", 35, relays.slice(1), ({ restart }) => restart)
  ]
  const churning = yield* Effect.fork(Effect.all(faults, { concurrency: "unbounded" }))
  const times = Schedule.recurs(Math.floor(duration / SAMPLE_SECONDS))
  yield* Effect.schedule(sample, Schedule.intersect(Schedule.fixed(SAMPLE_SECONDS * 1000), times))
  yield* Fiber.interrupt(churning)
  yield* settle(ledger)
})

await soak.pipe(
  Effect.scoped,
  Effect.withRandom(Random.make("soak")),
  Logger.withMinimumLogLevel(LogLevel.Error),
  Effect.runPromise
)

const { user, system } = process.cpuUsage()
const trend = trendOf(samples)
const growth = trend === undefined ? 0 : trend.late / trend.early - 1
const passed = ledger.faults === 0 && growth <= MAX_GROWTH
const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`
const inSeconds = (millis: number): string => `${(millis / 1000).toFixed(1)} s`
const memory =
  trend === undefined
    ? `not judged; that takes 2 minutes after the warm-up of ${WARM_UP_SECONDS} s`
    : `${trend.least.toFixed(1)} to ${trend.most.toFixed(1)} MiB after the warm-up; ${trend.early.toFixed(1)} in the ` +
      `first third, ${trend.late.toFixed(1)} in the last: ${percent(growth)} growth, of ${percent(MAX_GROWTH)} allowed`
const strikes = Object.entries(churn).map(([name, count]) => `${count} ${name}`)

console.log(`
mesh      ${NODES} nodes and ${RELAYS} relays; ${strikes.join(", ")}
messages  ${ledger.published.reduce((sum, count) => sum + count, 0)} published, ${ledger.delivered} deliveries
repair    ${ledger.overtaking} deliveries waited behind a hole; the slowest took ${inSeconds(ledger.slowestMillis)}
newcomers got messages from at most ${inSeconds(ledger.earliestMillis)} before their start
faults    ${ledger.faults}, of which ${ledger.gaps} gaps
memory    ${memory}
cpu       ${percent((user + system) / 1e6 / process.uptime())} of a core
${passed ? "PASS" : "FAIL"}`)
process.exitCode = passed ? 0 : 1
