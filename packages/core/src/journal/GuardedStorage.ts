/**
 * Wraps the app's `storage` so that it is safe to rely on. Calls run one at a time, so each call sees the effects of
 * earlier ones. If the storage fails or hangs, the failure is reported, and journal writes are still sent to the relay.
 */
import { printable } from "../base/Errors.js"
import type { JournalStorage } from "../node/Options.js"
import { EMPTY, isBytes } from "../wire/Bytes.js"
import type { Timers } from "./Timers.js"

/**
 * Every storage key begins with this. The number is the version of the format, so that a later format can be stored
 * alongside.
 */
const PREFIX = "floodmesh/1/"
/**
 * The timeout for a call to the storage, in milliseconds. After a timeout, further calls are skipped until the slow
 * call has ended.
 */
const PATIENCE = 5000

/**
 * The successive pauses, in milliseconds, before a failed read of the storage is retried. New journal writes wait for
 * the retries, so that they cannot overtake saved writes or be signed with a new key instead of the saved key. Each
 * pause is used only once in a node's run, because the storage may never work. After that, reads are not retried.
 */
const READ_PAUSES = [100, 400, 1000, 1000]

/** The maximum number of unsaved changes to the storage that are remembered for a retry. */
const MAX_UNSAVED = 20_000

interface Change {
  /** The value to save under the key. If it is unset, the key is to be deleted. */
  readonly value?: Uint8Array
  readonly isReplaced?: boolean
}

export class GuardedStorage {
  /** The sets and deletions that are queued or have failed, by storage key. */
  private readonly unsaved = new Map<string, Change>()
  /** How many sets and deletions are queued or under way. */
  private changing = 0
  private hasSavedLastValue = false
  private last: Promise<unknown> = Promise.resolve()
  private readonly pauses = [...READ_PAUSES]
  private isHung = false
  private isFailing = false

  constructor(
    readonly storage: JournalStorage,
    private readonly timers: Timers,
    /** Called when the storage starts to fail. It is not called again until a call to the storage has succeeded. */
    private readonly failed: (why: string) => void
  ) {}

  /** Resolves once all calls so far have ended. */
  get idle(): Promise<unknown> {
    return this.last
  }

  /** The keys that begin with `start`, in order, or `undefined` if the storage has failed. */
  async keys(start: string): Promise<Array<string> | undefined> {
    const all = await this.read(async () => [...(await this.storage.keys())])
    if (all === undefined) return undefined
    const ours = all.filter((key) => typeof key === "string" && key.startsWith(PREFIX + start))
    const names = ours.map((key) => key.slice(PREFIX.length))
    // Leave out keys whose deletion is queued or has failed, so that deleted values do not reappear.
    return names.filter((key) => this.unsaved.get(key)?.value !== undefined || !this.unsaved.has(key)).sort()
  }

  async get(key: string): Promise<Uint8Array | "missing" | "failed"> {
    const found = await this.read(async () => {
      const value = await this.storage.get(PREFIX + key)
      if (value === undefined || value === null) return "missing"
      // A value that is not a `Uint8Array` is returned as empty, so that the caller reports it as unreadable.
      return isBytes(value) ? value : EMPTY
    })
    return found ?? "failed"
  }

  set(key: string, value: Uint8Array): void {
    this.change(key, { value })
  }

  /**
   * Deletes a key. Set `isReplaced` if the value of the most recent `set` supersedes this key's value: the deletion is
   * then skipped if that `set` failed.
   */
  delete(key: string, isReplaced = false): void {
    this.change(key, { isReplaced })
  }

  private change(key: string, change: Change): void {
    const { storage, unsaved } = this
    const { value, isReplaced } = change
    // If too many changes are unsaved, this change is tried once but not remembered for a retry. That needs no report
    // of its own, because the storage's failure has already been reported by then.
    if (unsaved.size < MAX_UNSAVED || unsaved.has(key)) unsaved.set(key, change)
    const page = globalThis.document?.defaultView
    if (this.changing++ === 0) page?.addEventListener("pagehide", this.saveAtOnce)
    void this.call(async () => {
      if (value !== undefined) await storage.set(PREFIX + key, value)
      else if (!isReplaced || this.hasSavedLastValue) await storage.delete(PREFIX + key)
      if (unsaved.get(key) === change) unsaved.delete(key)
      return true
    }).then((isDone = false) => {
      if (value !== undefined) this.hasSavedLastValue = isDone
      if (--this.changing === 0) page?.removeEventListener("pagehide", this.saveAtOnce)
    })
  }

  /**
   * Starts all the queued `set` calls immediately, because a page that is closing would never reach the end of the
   * queue. Failures are ignored here: if the page stays open, the queue makes each call again and reports any failure.
   */
  private readonly saveAtOnce = (): void => {
    const save = async (key: string, value: Uint8Array): Promise<unknown> => this.storage.set(PREFIX + key, value)
    for (const [key, { value }] of this.unsaved) if (value !== undefined) save(key, value).catch(() => {})
  }

  /**
   * Retries the sets and deletions that have failed. It first tests the storage with a read, and retries nothing if
   * that read fails.
   */
  async mend(): Promise<void> {
    await this.idle
    if (this.unsaved.size === 0 || !(await this.call(async () => [await this.storage.keys()]))) return
    for (const [key, change] of [...this.unsaved]) this.change(key, { ...change })
  }

  private async read<A>(work: () => Promise<A>): Promise<A | undefined> {
    const value = await this.call(work)
    const pause = value === undefined && !this.isHung ? this.pauses.shift() : undefined
    if (pause === undefined) return value
    await new Promise<void>((resolve) => this.timers.surelyAfter(pause, resolve))
    return this.read(work)
  }

  private call<A>(work: () => Promise<A>): Promise<A | undefined> {
    const result = this.last.then(async () => {
      if (this.isHung) return undefined
      try {
        const value = await this.inTime(work())
        this.isFailing = false
        return value
      } catch (error) {
        if (!this.isFailing) this.failed(printable(String(error)))
        this.isFailing = true
        return undefined
      }
    })
    this.last = result
    return result
  }

  private inTime<A>(call: Promise<A>): Promise<A> {
    return new Promise((resolve, reject) => {
      const cancel = this.timers.surelyAfter(PATIENCE, () => {
        this.isHung = true
        reject(new Error(`a call took over ${PATIENCE} ms`))
      })
      const ended = (): void => {
        cancel()
        this.isHung = false
      }
      call.finally(ended).then(resolve, reject)
    })
  }
}
