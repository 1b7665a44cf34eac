/**
 * Keeps a folder's corestore open, and opens it anew after a write has failed, as on a full disk.
 *
 * After one failed write, RocksDB refuses every later one and hypercore stops asking its peers for entries. Only
 * reopening cures both. Reopening needs space itself, so until there is some the failed corestore stays open, and what
 * it holds can still be read.
 */
import { mkdir } from "node:fs/promises"
import { bytesToReopen, freeBytes, isFull, isWriteFailure, OPENING_BYTES, storageError } from "./Disk.js"
import type { FeedError } from "./Feed.js"
import type { Corestore, Library } from "./Hypercore.js"

/** The least time between two attempts to reopen, in milliseconds. */
export const REOPEN_EVERY = 1000

export interface StorageUser {
  /** Opens the cores of a corestore that has just opened. */
  readonly restore: (corestore: Corestore) => Promise<void>
  /** Called when the corestore is about to close, in order to be opened anew. */
  readonly closing: () => void
  /** Called when `fault` or `isOpen` has changed. */
  readonly changed: () => void
}

export class Storage {
  /** Why nothing can be written, until the corestore has been reopened. */
  fault: FeedError | undefined
  /** Whether the corestore and its cores can be used, if only to read. */
  isOpen = false
  private corestore: Corestore | undefined
  /** Work on the fault that is under way: describing it, or trying to reopen. It never rejects. */
  private busy: Promise<void> | undefined
  private reopenedAt = Number.NEGATIVE_INFINITY
  private isClosed = false

  constructor(
    private readonly library: Library,
    private readonly path: string,
    private readonly user: StorageUser
  ) {}

  async open(): Promise<void> {
    // A corestore that is first made on a full disk is left with an empty lock file, and can never be opened again.
    await mkdir(this.path, { recursive: true })
    if ((await freeBytes(this.path)) < OPENING_BYTES) throw new Error("No space left on device")
    this.corestore = new this.library.Corestore(this.path)
    await this.corestore.ready()
    await this.user.restore(this.corestore)
    this.isOpen = true
  }

  /** Runs `work`, which may write. It fails with `fault` if there is one that cannot be mended now. */
  async write<A>(work: (corestore: Corestore) => Promise<A>): Promise<A> {
    if (this.fault !== undefined) await this.mend()
    if (this.fault !== undefined || this.corestore === undefined) throw this.fault
    try {
      return await work(this.corestore)
    } catch (error) {
      this.notice(error)
      await this.busy
      throw this.fault ?? error
    }
  }

  /** The key pair of an own feed. It is derived from what is in memory, so it needs no space. */
  async keyPair(name: string): ReturnType<Corestore["createKeyPair"]> {
    if (!this.isOpen) await this.mend()
    if (!this.isOpen || this.corestore === undefined) throw this.fault
    return this.corestore.createKeyPair(name)
  }

  /** Takes note of an error from hypercore, if it says that a write has failed. */
  notice(error: unknown): void {
    if (this.fault !== undefined || !isWriteFailure(error)) return
    this.fault = storageError(this.path, error)
    this.begin(() => this.explain(error))
    this.user.changed()
  }

  /** Reopens the corestore if it has a fault and the disk has space. Afterwards `fault` tells whether that worked. */
  async mend(): Promise<void> {
    if (this.fault !== undefined && !this.isClosed && this.busy === undefined) this.begin(() => this.reopen())
    await this.busy
  }

  async close(): Promise<void> {
    this.isClosed = true
    await this.busy
    await this.corestore?.close()
  }

  private begin(work: () => Promise<void>): void {
    this.busy = work().finally(() => {
      this.busy = undefined
    })
  }

  private async explain(cause: unknown): Promise<void> {
    const megabytes = Math.ceil((await bytesToReopen(this.path)) / 1e6)
    const when = isFull(cause) ? `${megabytes} MB are free` : "the folder can be written"
    this.fault = storageError(this.path, cause, `They go on by themselves once ${when}.`)
  }

  private async reopen(): Promise<void> {
    if (performance.now() < this.reopenedAt + REOPEN_EVERY) return
    if ((await freeBytes(this.path)) < (await bytesToReopen(this.path))) return
    if (this.isOpen) this.user.closing()
    this.isOpen = false
    this.user.changed()
    try {
      // Closing reports the failed write again, but it lets go of the folder all the same.
      await this.corestore?.close().catch(() => {})
      await this.open()
      this.fault = undefined
    } catch (error) {
      await this.explain(error)
    }
    this.reopenedAt = performance.now()
    this.user.changed()
  }
}
