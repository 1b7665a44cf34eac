import type { Part, Target } from "../harness/Part.js"

export interface Scenario {
  readonly peers: number
  readonly origins: number
  readonly messages: number
}

/** Each differs from one of the others by ten times one quantity. */
export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  base: { peers: 20, origins: 20, messages: 2000 },
  "messages-x10": { peers: 20, origins: 20, messages: 20_000 },
  "peers-x10": { peers: 200, origins: 20, messages: 2000 },
  "origins-x10": { peers: 200, origins: 200, messages: 2000 }
}

/** The least that a store may be, so that the longest scenario sends it more than twice its fill. */
export const STORE_BYTES = 2 * 2 ** 20

export const COST = "CPU µs per delivery"
export const GROWTH = "growth per node, kB"

export const scale: Part = {
  title: `One node and its peers, in one process. 20 origins at a time publish 10 messages each. The base has 20 peers,
20 origins and 2,000 messages; origins-x10 has the 200 peers of peers-x10. maxStoreBytes is 2 MiB.`,
  contenders: Object.keys(SCENARIOS),
  rounds: 1,
  targets: (median) => {
    const ratio = (large: string, small: string): Target => ({
      name: `cost: ${large} / ${small}`,
      value: median(large, COST) / median(small, COST),
      atMost: 1.5
    })
    const held = (name: string): Target => ({
      name: `growth / maxStoreBytes: ${name}`,
      value: (median(name, GROWTH) * 1000) / STORE_BYTES,
      atMost: 1
    })
    const ratios = [ratio("messages-x10", "base"), ratio("peers-x10", "base"), ratio("origins-x10", "peers-x10")]
    return [...ratios, ...Object.keys(SCENARIOS).slice(1).map(held)]
  }
}
