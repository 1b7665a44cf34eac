/**
 * The app's `storage`, made safe to rely on. Calls run one after the other, so a later one sees what an earlier one did.
 * A storage that fails or hangs is reported, and does not stop entries from being sent.
 */
import { printable } from "../base/Errors.js"
import { isPending } from "../base/Eventually.js"
import type { JournalStorage } from "../node/Options.js"
import { isBytes } from "../wire/Bytes.js"
import type { Timers } from "./Timers.js"

/** Every key begins with this. The number is the version of the format, so a later format can live beside this one. */
const PREFIX = "floodmesh/1/"
/** How many milliseconds a call may take. Further calls are skipped until it has ended. */
const PATIENCE = 5000

export class GuardedStorage {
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
    return ours.map((key) => key.slice(PREFIX.length)).sort()
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const value = await this.call(() => this.storage.get(PREFIX + key))
    return isBytes(value) ? value : undefined
  }

  set(key: string, value: Uint8Array): void {
    void this.call(() => this.storage.set(PREFIX + key, value))
  }

  delete(key: string): void {
    void this.call(() => this.storage.delete(PREFIX + key))
  }

  private call<A>(work: () => A | PromiseLike<A>): Promise<A | undefined> {
    const result = this.last.then(async () => {
      if (this.isHung) return undefined
      try {
        const started = work()
        const isLate: boolean = isPending<unknown>(started)
        const value = await (isLate ? this.inTime(started) : started)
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

  private inTime<A>(call: A | PromiseLike<A>): Promise<A> {
    return new Promise((resolve, reject) => {
      const cancel = this.timers.after(PATIENCE, () => {
        this.isHung = true
        reject(new Error(`a call took over ${PATIENCE} ms`))
      })
      const ended = (): void => {
        cancel()
        this.isHung = false
      }
      Promise.resolve(call).finally(ended).then(resolve, reject)
    })
  }
}
