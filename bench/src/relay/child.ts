/** `node bench/dist/relay/child.js CONTENDER`: the clients' process, which starts the relay's. */
import { setTimeout as sleep } from "node:timers/promises"
import { choose, report } from "../harness/Child.js"
import { startHost } from "../harness/Host.js"
import { quantile } from "../harness/Statistics.js"
import { Tally } from "../harness/Tally.js"
import { CONTENDERS } from "./Part.js"

const CLIENTS = 1000
const JOINING_AT_ONCE = 50
const BURST = 100
const BURST_MILLIS = 1500
const STEADY_MESSAGES = 8
const STEADY_MILLIS = 500

const [name = ""] = process.argv.slice(2)
const { join } = await choose(CONTENDERS, name)()
const host = await startHost<string>("relay", name)
const url = host.address
const empty = await host.memory()

const tally = new Tally(CLIENTS)
const latencies: Array<number> = []
/** When the steady message under way was to be sent, so that a late start counts against it too. */
let due: number | undefined
const receiver = (client: number) => (data: Uint8Array) => {
  tally.take(client, data)
  if (due !== undefined) latencies.push(performance.now() - due)
}
const publish = await join(url, receiver(0))
for (let first = 1; first < CLIENTS; first += JOINING_AT_ONCE) {
  const length = Math.min(JOINING_AT_ONCE, CLIENTS - first)
  await Promise.all(Array.from({ length }, (_, i) => join(url, receiver(first + i))))
}
const wave = (count: number): Promise<void> => tally.wave(new Array(count).fill(0), publish)

/** Gives the deliveries a second, and the relay's processor time for each. */
const measure = async (traffic: () => Promise<void>): Promise<{ rate: number; cpu: number }> => {
  const [cpu, before, start] = [await host.cpuMicros(), tally.deliveries, performance.now()]
  await traffic()
  const [count, millis] = [tally.deliveries - before, performance.now() - start]
  return { rate: (count * 1000) / millis, cpu: ((await host.cpuMicros()) - cpu) / count }
}

for (const count of [1, 1, 1, BURST]) await wave(count)
const burst = await measure(async () => {
  const end = performance.now() + BURST_MILLIS
  while (performance.now() < end) await wave(BURST)
})
const steady = await measure(async () => {
  const start = performance.now()
  for (let i = 1; i <= STEADY_MESSAGES; i++) {
    due = start + i * STEADY_MILLIS
    await sleep(Math.max(0, due - performance.now()))
    await wave(1)
  }
})
const full = await host.memory()

await report({
  "heap kB": (full.live - empty.live) / CLIENTS / 1000,
  "RSS kB": (full.rss - empty.rss) / CLIENTS / 1000,
  "fan-out/s": burst.rate,
  "burst CPU µs": burst.cpu,
  "p50 ms": quantile(latencies, 0.5),
  "p99 ms": quantile(latencies, 0.99),
  "steady CPU µs": steady.cpu
})
