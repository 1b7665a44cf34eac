/** Times writers that each wait for an acknowledgement before they append again: first many, and then one alone. */
import type { Figures } from "../harness/Part.js"
import { quantile } from "../harness/Statistics.js"
import { cpuMicros } from "../harness/Usage.js"
import { type Append, type Contender, lineOf } from "./Contender.js"
import { startServer } from "./Server.js"
import type { Sizes } from "./Sizes.js"

export const measureAppends = async (
  name: string,
  { join, count }: Contender,
  location: string,
  sizes: Sizes
): Promise<Figures> => {
  const host = await startServer(name, location)
  let acknowledged = 0

  /** Gives the latency of each append. The last ones are waited for, and their time counts. */
  const write = async (writers: ReadonlyArray<Append>, millis: number): Promise<Array<number>> => {
    const latencies: Array<number> = []
    const end = performance.now() + millis
    const loop = async (append: Append): Promise<void> => {
      do {
        const start = performance.now()
        await append(lineOf(acknowledged))
        latencies.push(performance.now() - start)
        acknowledged++
      } while (performance.now() < end)
    }
    await Promise.all(writers.map(loop))
    return latencies
  }

  const writers = await Promise.all(Array.from({ length: sizes.writers }, () => join(host.address)))
  await write(writers, sizes.warmMillis)
  const [serverCpu, ownCpu, start] = [await host.cpuMicros(), cpuMicros(), performance.now()]
  const { length } = await write(writers, sizes.timedMillis)
  const together = {
    "appends/s": (1000 * length) / (performance.now() - start),
    "writers' CPU µs": (cpuMicros() - ownCpu) / length,
    "server CPU µs": ((await host.cpuMicros()) - serverCpu) / length
  }
  // The other writers stay connected, and are silent.
  await write(writers.slice(0, 1), sizes.warmMillis / 4)
  const alone = await write(writers.slice(0, 1), sizes.timedMillis)

  const stored = await count(location)
  if (stored !== acknowledged) throw new Error(`${acknowledged} appends were acknowledged, and ${stored} are stored.`)
  return { ...together, "alone p50 ms": quantile(alone, 0.5), "alone p99 ms": quantile(alone, 0.99), stored }
}
