/** `node [--cpu-prof] bench/dist/mesh/child.js CONTENDER [WORKLOAD [SECONDS]]` */
import { choose, report } from "../harness/Child.js"
import { idle } from "../harness/Usage.js"
import { ring } from "./Contender.js"
import { CONTENDERS } from "./Part.js"
import { startTraffic } from "./Traffic.js"

const NODES = 20
const WARM_UP_SECONDS = 2

/** A wave: how many nodes publish, and how many messages each. */
const WORKLOADS: Readonly<Record<string, readonly [number, number]>> = {
  burst: [1, 100],
  single: [1, 1],
  all: [NODES, 5]
}

const [name, only, seconds = 1] = process.argv.slice(2)
const workloads = only === undefined ? WORKLOADS : { [only]: choose(WORKLOADS, only) }
const { tally, wave } = await startTraffic(await choose(CONTENDERS, name)(), ring(NODES))
// Linking up leaves work behind, such as presence records and mesh grafts.
await idle()

const rate = async (origins: number, each: number, duration: number): Promise<number> => {
  const [start, before] = [performance.now(), tally.deliveries]
  do await wave(origins, each)
  while (performance.now() - start < duration * 1000)
  return ((tally.deliveries - before) * 1000) / (performance.now() - start)
}

const figures: Record<string, number> = {}
for (const [workload, [origins, each]] of Object.entries(workloads)) {
  await rate(origins, each, WARM_UP_SECONDS)
  figures[workload] = await rate(origins, each, Number(seconds))
}
await report(figures)
