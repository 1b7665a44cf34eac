import type { Median, Part, Target } from "../harness/Part.js"
import type { Contender } from "./Contender.js"

const floodmesh = async (): Promise<Contender> => (await import("./Floodmesh.js")).floodmesh
const socketIo = async (): Promise<Contender> => (await import("./SocketIo.js")).socketIo

/** Loaded on demand, so that a process holds the code of one contender only. */
export const CONTENDERS: Readonly<Record<string, () => Promise<Contender>>> = {
  floodmesh,
  "socket.io": socketIo,
  lengths: floodmesh,
  "floodmesh-1ms": floodmesh,
  "socket.io-1ms": socketIo,
  "floodmesh-3ms": floodmesh,
  "socket.io-3ms": socketIo,
  "floodmesh-postgres": floodmesh,
  "socket.io-postgres": socketIo,
  "lengths-postgres": floodmesh
}

/** The targets on one kind of database or disk, whose contenders have this suffix. */
const targetsOn = (suffix: string, median: Median): Array<Target> => {
  const [ours, rival, lengths] = [`floodmesh${suffix}`, `socket.io${suffix}`, `lengths${suffix}`]
  const toRival = (figure: string): Target => ({
    name: `${figure}: ${ours} / ${rival}`,
    value: median(ours, figure) / median(rival, figure)
  })
  const toShort = (figure: string): Target => ({
    name: `${figure}: long / short (${lengths})`,
    value: median(lengths, `long: ${figure}`) / median(lengths, `short: ${figure}`)
  })
  return [
    { ...toRival("appends/s"), atLeast: 3 },
    { ...toRival("alone p50 ms"), atMost: 1.5 },
    { ...toShort("open ms"), atMost: 1.5 },
    { ...toShort("heap MB after appends"), atMost: 1.1 },
    { ...toShort("heap MB after reads"), atMost: 1.1 },
    // RSS also holds SQLite's page caches. They are bounded, at 18 MB together, but only a long journal can fill them.
    { ...toShort("RSS MB after appends"), atMost: 1.25 },
    { ...toShort("RSS MB after reads"), atMost: 1.25 },
    // Both relays serve as many entries, so the ratios above would not show memory that is kept for each entry read.
    {
      name: `heap MB of long: after reads / after appends (${lengths})`,
      value: median(lengths, "long: heap MB after reads") / median(lengths, "long: heap MB after appends"),
      atMost: 1.1
    }
  ]
}

export const journal: Part = {
  title: `50 writers in one process, each with its own socket, append 256 bytes and wait for the acknowledgement; then one does
so alone. Nobody reads. Each server has its own process and a new database on the same disk, with the same library, and
syncs every commit. Socket.IO commits each message with one prepared insert, and is unsigned and plain. The database must
then hold exactly what was acknowledged. CPU is per append, without Postgres's own. The ratios depend on the time of an fsync.
"lengths" runs once, on a journal of 1,000 entries and one of 1,000,000, with a relay each. New clients open the latest 50
of each in turn. Then each gets 2,000 appends, and serves 200,000 entries to a reader. Heap is the main thread's, with
buffers, after a collection; RSS includes SQLite's threads. The contenders on Postgres run only if --only names them.
So do those that end in 1ms or 3ms, which run on SQLite with that much added to each fsync, as on a slower disk.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 3,
  once: ["lengths", "lengths-postgres"],
  onRequest: Object.keys(CONTENDERS).filter((name) => name.includes("-")),
  targets: (median) => ["", "-1ms", "-3ms", "-postgres"].flatMap((suffix) => targetsOn(suffix, median))
}
