import type { Part, Target } from "../harness/Part.js"
import type { Contender } from "../relay/Contender.js"

/** The performer joins with `join`, and the audience with `watch`. */
export interface Stage extends Contender {
  readonly watch: Contender["join"]
}

const floodmesh = async (trustRelay: boolean): Promise<Stage> => {
  const { floodmesh } = await import("../relay/Floodmesh.js")
  return { ...floodmesh({}), watch: floodmesh({}, { spectator: true, trustRelay }).join }
}

const socketIo = async (form: "socketIo" | "socketIoText"): Promise<Stage> => {
  const contender = (await import("../relay/SocketIo.js"))[form]
  return { ...contender, watch: contender.join }
}

/** Loaded on demand, so that a process holds the code of one contender only. */
export const CONTENDERS: Readonly<Record<string, () => Promise<Stage>>> = {
  floodmesh: () => floodmesh(false),
  "floodmesh-trusting": () => floodmesh(true),
  "socket.io": () => socketIo("socketIo"),
  "socket.io-text": () => socketIo("socketIoText")
}

export const audience: Part = {
  title: `One member sends 256 bytes twice a second to 1,000 spectators, through one relay process. CPU is the relay's,
per delivery; memory is its growth per client, and heap includes buffers. 950 spectators (the crowd) share a process and
wait for each other; 50 probes, spread among them, have another. floodmesh has its defaults, and floodmesh-trusting has
trustRelay. Socket.IO is unsigned and plain; it sends bytes as two frames, and text as one.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 1,
  sequel: "rooms",
  targets: (median) => {
    const ratio = (figure: string, ours = "floodmesh", theirs = "socket.io"): Target => ({
      name: `${figure}: ${ours} / ${theirs}`,
      value: median(ours, figure) / median(theirs, figure)
    })
    return [
      { ...ratio("CPU µs"), atMost: 1 },
      { ...ratio("heap kB"), atMost: 1.3 },
      { ...ratio("probes' p99 ms"), atMost: 1.3 },
      { ...ratio("crowd's p99 ms"), atMost: 1.3 },
      ratio("crowd's p99 ms", "floodmesh-trusting"),
      ratio("CPU µs", "floodmesh", "socket.io-text"),
      ratio("probes' p99 ms", "floodmesh", "socket.io-text")
    ]
  }
}
