import { Tally } from "../harness/Tally.js"
import type { Contender, Topology } from "./Contender.js"

/** Running nodes, and the check of what they deliver. */
export interface Traffic {
  readonly tally: Tally
  /** Has `origins` nodes, from `first` on, publish `each` messages, and waits for all deliveries. */
  readonly wave: (origins: number, each: number, first?: number) => Promise<void>
}

export const startTraffic = async (contender: Contender, topology: Topology): Promise<Traffic> => {
  const tally = new Tally(topology.length)
  const nodes = await contender(topology, (node, data) => tally.take(node, data))
  const wave = (origins: number, each: number, first = 0): Promise<void> =>
    tally.wave(
      Array.from({ length: origins * each }, (_, i) => first + Math.floor(i / each)),
      (payloads) =>
        Promise.all(
          nodes.slice(first, first + origins).map((publish, i) => publish(payloads.slice(i * each, (i + 1) * each)))
        )
    )
  return { tally, wave }
}
