import { setTimeout as sleep } from "node:timers/promises"

/** What this process holds, in bytes. */
export interface Memory {
  /** The heap and the buffers outside it. */
  readonly live: number
  readonly rss: number
}

/** The second collection frees what the first let go. */
export const memory = (): Memory => {
  const { gc } = globalThis
  if (gc === undefined) throw new Error("Run this with node --expose-gc.")
  gc()
  gc()
  const { heapUsed, external, rss } = process.memoryUsage()
  return { live: heapUsed + external, rss }
}

/** The processor time of all this process's threads so far, in microseconds. */
export const cpuMicros = (): number => {
  const { user, system } = process.cpuUsage()
  return user + system
}

/** Milliseconds on a clock that all processes of this machine share. */
export const machineMillis = (): number => Number(process.hrtime.bigint()) / 1e6

/** Waits until this process has had a quarter of a second with little to do, or for 20 seconds. */
export const idle = async (): Promise<void> => {
  for (let tries = 0, before = Number.NEGATIVE_INFINITY; tries < 80 && cpuMicros() - before > 50_000; tries++) {
    before = cpuMicros()
    await sleep(250)
  }
}
