/** `node bench/dist/audience/child.js CONTENDER`: the performer and the crowd. It starts the relay and the probes. */
import { fork } from "node:child_process"
import { once } from "node:events"
import { setTimeout as sleep } from "node:timers/promises"
import { choose, report } from "../harness/Child.js"
import { startHost } from "../harness/Host.js"
import { quantile } from "../harness/Statistics.js"
import { Tally } from "../harness/Tally.js"
import { machineMillis } from "../harness/Usage.js"
import { CONTENDERS } from "./Part.js"
import type { Arrivals, Question } from "./probes.js"

const SPECTATORS = 1000
const PROBES = 50
const CROWD = SPECTATORS - PROBES
const WARM_UP_MESSAGES = 20
const MESSAGES = 10
const INTERVAL_MILLIS = 500

const [name = ""] = process.argv.slice(2)
const { join, watch } = await choose(CONTENDERS, name)()
const host = await startHost<string>("audience", name)
const url = host.address
const probes = fork(new URL("probes.js", import.meta.url), [name, url]).on("exit", () => process.exit(1))
const ask = async (question: Question): Promise<Arrivals> => {
  probes.send(question)
  return (await once(probes, "message"))[0]
}
await once(probes, "message")

const tally = new Tally(1 + CROWD)
const publish = await join(url, (data) => tally.take(0, data))
const empty = await host.memory()

/** When each timed message was to be sent, so that a late start counts against it too. */
const due: Array<number> = []
const ofCrowd: Array<number> = []
const receiver = (client: number) => (data: Uint8Array) => {
  tally.take(client, data)
  if (due.length > 0) ofCrowd.push(machineMillis() - (due.at(-1) ?? 0))
}
// A relay writes to its clients in the order in which they joined, so each probe joins after its share of the crowd.
for (let first = 1, length = CROWD / PROBES; first <= CROWD; first += length) {
  await Promise.all(Array.from({ length }, (_, i) => watch(url, receiver(first + i))))
  await ask("join")
}

for (let i = 0; i < WARM_UP_MESSAGES; i++) await tally.wave([0], publish)
await sleep(INTERVAL_MILLIS)
const [cpuBefore, start] = [await host.cpuMicros(), machineMillis()]
for (let i = 0; i < MESSAGES; i++) {
  due.push(start + i * INTERVAL_MILLIS)
  await tally.wave([0], publish)
  await sleep(Math.max(0, start + (i + 1) * INTERVAL_MILLIS - machineMillis()))
}
const cpu = (await host.cpuMicros()) - cpuBefore
const full = await host.memory()
const ofProbes = (await ask("arrivals")).flatMap((times) =>
  times.slice(WARM_UP_MESSAGES).map((at, i) => at - (due[i] ?? 0))
)
if (ofProbes.length !== PROBES * MESSAGES) throw new Error("A probe missed a message.")

await report({
  "CPU µs": cpu / (SPECTATORS * MESSAGES),
  "heap kB": (full.live - empty.live) / SPECTATORS / 1000,
  "RSS kB": (full.rss - empty.rss) / SPECTATORS / 1000,
  "probes' p50 ms": quantile(ofProbes, 0.5),
  "probes' p99 ms": quantile(ofProbes, 0.99),
  "crowd's p50 ms": quantile(ofCrowd, 0.5),
  "crowd's p99 ms": quantile(ofCrowd, 0.99)
})
