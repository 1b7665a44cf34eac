/** Where the databases are kept, and how long that disk takes to sync. */
import { spawnSync } from "node:child_process"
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

/**
 * Runs this program again with other arguments, as if on a slower disk, and gives its exit status. `strace` holds up
 * each sync for `millis` more, in that process and in all that it starts, and leaves every other system call alone.
 */
export const rerunOnSlowDisk = (millis: number, args: ReadonlyArray<string>): number => {
  const syncs = "fsync,fdatasync"
  const delay = ["-e", `trace=${syncs}`, "-e", `inject=${syncs}:delay_exit=${1000 * millis}`]
  const program = [process.execPath, ...process.execArgv, process.argv[1] ?? "", ...args]
  const flags = ["--follow-forks", "--seccomp-bpf", "--output=/dev/null", ...delay]
  const { status, error } = spawnSync("strace", [...flags, ...program], { stdio: "inherit" })
  if (error)
    throw new Error("A slower disk needs Linux and strace. On Debian: apt-get install strace.", { cause: error })
  return status ?? 1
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
