/** What is known of the disk under a corestore: whether a write to it failed, and whether it has space. */
import { readdir, stat, statfs } from "node:fs/promises"
import { join } from "node:path"
import { FeedError } from "./Feed.js"
import { describe } from "./Hypercore.js"

/** Space for the few small files that RocksDB, the database under a corestore, writes each time it opens. */
export const OPENING_BYTES = 512 * 1024

/** Whether RocksDB could not write. A peer's bad data cannot cause this error. */
export const isWriteFailure = (error: unknown): boolean =>
  error instanceof Error && !(error instanceof AggregateError) && error.message === "Batch was not applied"

/** The free bytes on the disk of `path`. A file system that cannot tell counts as having enough. */
export const freeBytes = async (path: string): Promise<number> => {
  const disk = await statfs(path).catch(() => undefined)
  if (!disk?.blocks) return Number.POSITIVE_INFINITY
  return disk.bsize * (process.geteuid?.() === 0 ? disk.bfree : disk.bavail)
}

/** The space that opening the corestore may take. RocksDB copies its write-ahead logs into tables before it deletes them. */
export const bytesToReopen = async (path: string): Promise<number> => {
  const folder = join(path, "db")
  const logs = (await readdir(folder).catch(() => [])).filter((name) => name.endsWith(".log"))
  const files = await Promise.all(logs.map((name) => stat(join(folder, name)).catch(() => ({ size: 0 }))))
  return files.reduce((sum, { size }) => sum + size, OPENING_BYTES)
}

export const isFull = (cause: unknown): boolean =>
  /no space left|quota exceeded|not enough space/i.test(describe(cause))

export const storageError = (path: string, cause: unknown, advice?: string): FeedError => {
  const message = isFull(cause)
    ? `The disk of the feeds in ${path} is full: ${describe(cause)}. ${advice ?? "Free some space."}`
    : `The feeds in ${path} failed: ${describe(cause)}. ${advice ?? "The folder must be writable, and open only once."}`
  return new FeedError({ reason: "storage", message, cause })
}
