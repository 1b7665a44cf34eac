import type { Part, Target } from "../harness/Part.js"
import { PLAIN } from "../mesh/Contender.js"
import type { Contender } from "./Contender.js"

/** Loaded on demand, so that a process holds the code of one contender only. */
export const CONTENDERS: Readonly<Record<string, () => Promise<Contender>>> = {
  floodmesh: async () => (await import("./Floodmesh.js")).floodmesh({}),
  "floodmesh-trusting": async () => (await import("./Floodmesh.js")).floodmesh({}, { trustRelay: true }),
  "floodmesh-plain": async () => (await import("./Floodmesh.js")).floodmesh(PLAIN),
  "socket.io": async () => (await import("./SocketIo.js")).socketIo
}

export const relay: Part = {
  title: `One relay process; its 1,000 clients share a room and one other process, whose work counts in the fan-out and
the latency. Memory is the relay's growth per client after the traffic; heap includes buffers. Fan-out is in bursts
of 100; latency is at 2 messages a second. CPU is the relay's own, per delivery. Socket.IO is unsigned and plain.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 1,
  targets: (median) => {
    const ratio = (figure: string, ours = "floodmesh"): Target => ({
      name: `${figure}: ${ours} / socket.io`,
      value: median(ours, figure) / median("socket.io", figure)
    })
    return [
      { name: "heap kB: floodmesh", value: median("floodmesh", "heap kB"), atMost: 100 },
      { name: "RSS kB: floodmesh", value: median("floodmesh", "RSS kB"), atMost: 100 },
      { ...ratio("heap kB"), atMost: 2 },
      { ...ratio("steady CPU µs"), atMost: 1 },
      { ...ratio("p99 ms", "floodmesh-trusting"), atMost: 1.5 },
      ratio("p99 ms"),
      ratio("fan-out/s")
    ]
  }
}
