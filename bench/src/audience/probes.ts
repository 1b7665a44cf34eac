/** `probes.js CONTENDER URL`: a few spectators with a process to themselves, so that they do not wait for the crowd. */
import { choose } from "../harness/Child.js"
import { machineMillis } from "../harness/Usage.js"
import { CONTENDERS } from "./Part.js"

export type Question = "join" | "arrivals"

/** When each message reached each probe, in the order in which they were sent. */
export type Arrivals = Array<Array<number>>

const [name, url = ""] = process.argv.slice(2)
const { watch } = await choose(CONTENDERS, name)()
const arrivals: Arrivals = []

const join = (): Promise<unknown> => {
  const times: Array<number> = []
  arrivals.push(times)
  return watch(url, (data) => {
    const id = new DataView(data.buffer, data.byteOffset).getUint32(0)
    if (id !== times.length) process.exit(1)
    times.push(machineMillis())
  })
}

process.on("disconnect", () => process.exit())
process.on("message", async (question: Question) => {
  if (question === "join") await join()
  process.send?.(arrivals)
})
process.send?.(arrivals)
