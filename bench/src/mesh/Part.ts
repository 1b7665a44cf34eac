import type { Part, Target } from "../harness/Part.js"
import { type Contender, PLAIN } from "./Contender.js"

/** Loaded on demand, so that a child holds the code of one contender only. */
export const CONTENDERS: Readonly<Record<string, () => Promise<Contender>>> = {
  floodmesh: async () => (await import("./Floodmesh.js")).floodmesh({}),
  "floodmesh-plain": async () => (await import("./Floodmesh.js")).floodmesh(PLAIN),
  "floodmesh-flood": async () => (await import("./Floodmesh.js")).floodmesh({ routing: "flood" }),
  dxos: async () => (await import("./Dxos.js")).dxos,
  floodsub: async () => (await import("./Libp2p.js")).libp2p("floodsub"),
  gossipsub: async () => (await import("./Libp2p.js")).libp2p("gossipsub")
}

export const mesh: Part = {
  title: `Deliveries a second among 20 nodes with 6 links each, in one process, of 256-byte messages. A wave is
complete before the next: 100 from one node (burst), 1 (single), or 5 from every node (all).`,
  contenders: Object.keys(CONTENDERS),
  rounds: 3,
  targets: (median) => {
    const ratio = (workload: string, ours: string, theirs: string): Target => ({
      name: `${workload}: ${ours} / ${theirs}`,
      value: median(ours, workload) / median(theirs, workload)
    })
    return [
      { ...ratio("burst", "floodmesh", "dxos"), atLeast: 8 },
      { ...ratio("burst", "floodmesh", "gossipsub"), atLeast: 25 },
      { ...ratio("burst", "floodmesh-plain", "dxos"), atLeast: 5 },
      { ...ratio("single", "floodmesh", "gossipsub"), atLeast: 4 },
      { ...ratio("single", "floodmesh", "dxos"), atLeast: 0.75 },
      { ...ratio("single", "floodmesh-plain", "dxos"), atLeast: 1.2 },
      ratio("all", "floodmesh", "dxos"),
      ratio("all", "floodmesh", "gossipsub")
    ]
  }
}
