/**
 * The app's `storage`, made safe to rely on. Calls run one after the other, so a later one sees what an earlier one did.
 * A storage that fails or hangs is reported, and does not stop entries from being sent.
 */
import { printable } from "../base/Errors.js"
import type { JournalStorage } from "../node/Options.js"
import { isBytes } from "../wire/Bytes.js"
import type { Timers } from "./Timers.js"

/** Every key begins with this. The number is the version of the format, so a later format can live beside this one. */
const PREFIX = "floodmesh/1/"
/** How many milliseconds a call may take. Further calls are skipped until it has ended. */
const PATIENCE = 5000

/** The most changes that are remembered for another try. */
const MAX_UNSAVED = 20_000

interface Change {
  /** A change without a value is a deletion. */
  readonly value?: Uint8Array
  readonly isReplaced?: boolean
}

export class GuardedStorage {
  /** The changes that have not been made yet, by key. */
  private readonly unsaved = new Map<string, Change>()
  private hasSavedLastValue = false
  private last: Promise<unknown> = Promise.resolve()
  private isHung = false
  private isFailing = false

  constructor(
    private readonly storage: JournalStorage,
    private readonly timers: Timers,
    /** Hears of the first failure after a success. */
    private readonly failed: (why: string) => void
  ) {}

  /** Resolves once all calls so far have ended. */
  get idle(): Promise<unknown> {
    return this.last
  }

  /** The keys that begin with `start`, in order. */
  async keys(start: string): Promise<Array<string>> {
    const all = await this.call(async () => [...(await this.storage.keys())])
    const ours = (all ?? []).filter((key) => typeof key === "string" && key.startsWith(PREFIX + start))
    const names = ours.map((key) => key.slice(PREFIX.length))
    // What this run has failed to delete must not come back.
    return names.filter((key) => this.unsaved.get(key)?.value !== undefined || !this.unsaved.has(key)).sort()
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const value = await this.call(async () => this.storage.get(PREFIX + key))
    return isBytes(value) ? value : undefined
  }

  set(key: string, value: Uint8Array): void {
    this.change(key, { value })
  }

  /** `isReplaced` says that the value which was set last takes this one's place, so this one stays if that was not saved. */
  delete(key: string, isReplaced = false): void {
    this.change(key, { isReplaced })
  }

  private change(key: string, change: Change): void {
    const { storage, unsaved } = this
    const { value, isReplaced } = change
    // At the bound, the change is still tried once. The storage's failure has been reported by then.
    if (unsaved.size < MAX_UNSAVED || unsaved.has(key)) unsaved.set(key, change)
    void this.call(async () => {
      if (value !== undefined) await storage.set(PREFIX + key, value)
      else if (!isReplaced || this.hasSavedLastValue) await storage.delete(PREFIX + key)
      if (unsaved.get(key) === change) unsaved.delete(key)
      return true
    }).then((isDone = false) => {
      if (value !== undefined) this.hasSavedLastValue = isDone
    })
  }

  /** Tries again to make the changes that have failed. Reading comes first, to see whether that is worth it. */
  async mend(): Promise<void> {
    await this.idle
    if (this.unsaved.size === 0 || !(await this.call(async () => [await this.storage.keys()]))) return
    for (const [key, change] of [...this.unsaved]) this.change(key, { ...change })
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
      const cancel = this.timers.after(PATIENCE, () => {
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
