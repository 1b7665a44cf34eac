/** Where the databases are kept, and how long that disk takes to sync. */
import * as Fs from "node:fs"
import { join } from "node:path"
import { quantile } from "../harness/Statistics.js"

/** Linux's numbers for tmpfs and ramfs, on which a sync does nothing. */
const IN_MEMORY = [0x01021994, 0x858458f6]

/** Makes a folder that is removed when the process exits. It is in `/var/tmp` by default, since `/tmp` is often in memory. */
export const makeFolder = (): string => {
  const parent = process.env.TMPDIR ?? "/var/tmp"
  if (IN_MEMORY.includes(Fs.statfsSync(parent).type)) {
    throw new Error(`${parent} is in memory. Set TMPDIR to a folder on a disk.`)
  }
  const folder = Fs.mkdtempSync(join(parent, "floodmesh-bench-"))
  process.on("exit", () => Fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  return folder
}

/** The median time, in milliseconds, to add one page to a file in the folder and sync it. */
export const fsyncMillis = (folder: string): number => {
  const file = Fs.openSync(join(folder, "fsync"), "w")
  const page = Buffer.alloc(4096, 1)
  const times = Array.from({ length: 50 }, () => {
    const start = performance.now()
    Fs.writeSync(file, page)
    Fs.fsyncSync(file)
    return performance.now() - start
  })
  Fs.closeSync(file)
  return quantile(times, 0.5)
}
