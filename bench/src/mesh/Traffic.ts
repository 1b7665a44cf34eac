import { Tally } from "../harness/Tally.js"
import type { Contender, Topology } from "./Contender.js"

/** Running nodes, and the check of what they deliver. */
export interface Traffic {
  readonly tally: Tally
  /** Has each of the first `origins` nodes publish `each` messages, and waits for all deliveries. */
  readonly wave: (origins: number, each: number) => Promise<void>
}

export const startTraffic = async (contender: Contender, topology: Topology): Promise<Traffic> => {
  const tally = new Tally(topology.length)
  const nodes = await contender(topology, (node, data) => tally.take(node, data))
  const wave = (origins: number, each: number): Promise<void> =>
    tally.wave(
      Array.from({ length: origins * each }, (_, i) => Math.floor(i / each)),
      (payloads) =>
        Promise.all(nodes.slice(0, origins).map((publish, i) => publish(payloads.slice(i * each, (i + 1) * each))))
    )
  return { tally, wave }
}
