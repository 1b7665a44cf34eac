import type { BroadcastOptions } from "@floodmesh/core"
import type { Part, Target } from "../harness/Part.js"
import type { Contender } from "./Contender.js"

const floodmesh = (options: BroadcastOptions) => async (): Promise<Contender> => ({
  serve: (await import("../presence/Floodmesh.js")).floodmesh.serve,
  join: (await import("./Floodmesh.js")).joinFloodmesh(options)
})

export const CONTENDERS: Readonly<Record<string, () => Promise<Contender>>> = {
  floodmesh: floodmesh({}),
  "floodmesh-trusting": floodmesh({ trustRelay: true }),
  yjs: async () => {
    const { yjs, NodeWebSocket } = await import("../presence/Yjs.js")
    return { serve: yjs.serve, join: (await import("./Yjs.js")).joinYjs(NodeWebSocket) }
  }
}

export const cursors: Part = {
  title: `16 members in one process each change their state 20 times a second, through a relay in another. CPU is all of a
process's, per update that a member received. Yjs awareness runs on y-websocket's client, unsigned and plain.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 3,
  targets: (median) => {
    const ratio = (figure: string, ours: string, atMost: number): Target => ({
      name: `${figure}: ${ours} / yjs`,
      value: median(ours, figure) / median("yjs", figure),
      atMost
    })
    return [
      ratio("member µs", "floodmesh", 2),
      ratio("member µs", "floodmesh-trusting", 1),
      ratio("relay µs", "floodmesh", 1)
    ]
  }
}
