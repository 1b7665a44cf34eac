/**
 * A draft is an append, edit or removal that no relay has stored yet. This file saves drafts in the app's `storage`, so
 * that they survive a page reload.
 *
 * Drafts are filed by room and journal, not by relay address, so they are still sent if the client moves to another
 * relay. Several tabs may load and send the same draft, and the relay stores it only once.
 */
import { Malformed } from "../base/Errors.js"
import { seal, unseal } from "../crypto/Aead.js"
import { randomBytes } from "../crypto/Platform.js"
import { toHex, utf8 } from "../wire/Bytes.js"
import { message } from "../wire/Protobuf.js"
import type { GuardedStorage } from "./GuardedStorage.js"
import { codeOf, type JournalError, journalError } from "./Values.js"

export interface Draft {
  readonly journal: string
  /** One of the values of `Action`. */
  readonly action: number
  readonly id: string
  /** The random id of an edit, by which a relay recognises a retry. */
  readonly edit: string | undefined
  /** The content, not encrypted. A removal has none. */
  readonly data: Uint8Array | undefined
  /** When the app asked for the write, in milliseconds since 1970 by this machine's clock. */
  readonly time: number
  /**
   * The user who was logged in when the write was made, as confirmed by a relay, or `""` for a guest. The write is
   * never sent under another user's login.
   */
  user: string | undefined
  /** Why a relay refused the write. A refused append is kept until the app removes it. */
  error: JournalError | undefined
  /** The key under which this write is saved in the storage. It is unset until the write is first saved. */
  key: string | undefined
  /** Set if this write was loaded from the storage, which means that another tab or an earlier run made it. */
  readonly isLoaded?: true | undefined
}

/**
 * How a pending write is encoded in version 1 of the storage format. In a private room, all the encoded bytes are then
 * encrypted.
 */
const Saved = message({
  journal: [1, "string"],
  action: [2, "uint"],
  id: [3, "string"],
  edit: [4, "string"],
  data: [5, "bytes"],
  time: [6, "uint"],
  user: [7, "string"],
  code: [8, "string"],
  reason: [9, "string"]
})

/**
 * The storage key of a pending write ends with a sequence number of this many digits, which keeps the writes in order,
 * and then a hyphen and 8 random characters.
 */
const DIGITS = 16

/**
 * When a saved write cannot be read, the later writes of its journal are held back to keep their order. They are loaded
 * without it once this many loads in a row have failed to read it.
 */
const MAX_FAILURES = 3

/** The result of a search of the storage. */
export interface Loaded {
  /** The writes that no earlier search has found, oldest first. */
  readonly drafts: Array<Draft>
  /** The keys of all the writes that are in the storage. It is unset if the storage has failed. */
  readonly keys: ReadonlySet<string> | undefined
}

export class Drafts {
  /**
   * The storage keys that `load` skips, because this node already has those writes in memory or has chosen to ignore
   * them.
   */
  private readonly known = new Set<string>()
  private lastNumber = 0
  /** The storage keys that the latest `load` failed to read, each with its number of consecutive failures. */
  private failures = new Map<string, number>()

  constructor(
    /** The prefix of the storage key of every draft that this object saves or loads. It ends with a slash. */
    private readonly prefix: string,
    private readonly storage: GuardedStorage,
    private readonly sealing: Uint8Array | undefined,
    private readonly unreadable: (key: string) => void
  ) {}

  /**
   * Loads the saved writes of one journal, or of all journals, oldest first. It skips those that this object has
   * already loaded or saved. If a write cannot be read while all journals are being loaded, the later writes of the
   * same journal are left for the next load, so that they cannot overtake it.
   */
  async load(journal?: string): Promise<Loaded> {
    const start = journal === undefined ? this.prefix : `${this.prefix}${encodeURIComponent(journal)}/`
    const all = await this.storage.keys(start)
    const keys = (all ?? []).filter((key) => !this.known.has(key))
    const drafts: Array<Draft> = []
    const failures = new Map<string, number>()
    let blocked: string | undefined
    for (const key of keys) this.known.add(key)
    for (const key of keys) {
      const folder = key.slice(0, key.lastIndexOf("/"))
      const bytes = folder === blocked ? "skipped" : await this.storage.get(key)
      if (bytes === "failed") {
        const count = (this.failures.get(key) ?? 0) + 1
        failures.set(key, count)
        // Hold back this journal's later writes, so that they cannot overtake the write that could not be read. That is
        // not needed if `journal` is given: only documents are loaded by name, and their updates work in any order.
        if (count < MAX_FAILURES && journal === undefined) blocked = folder
      }
      const draft = typeof bytes === "string" ? undefined : this.decode(key, bytes)
      if (draft !== undefined) drafts.push(draft)
      else if (typeof bytes === "string") this.known.delete(key)
      else this.unreadable(key)
      // The system clock may have been set back since this write was saved, and new writes must still sort after it.
      this.lastNumber = Math.max(this.lastNumber, Number(key.slice(-DIGITS - 9, -9)) || 0)
    }
    this.failures = failures
    return { drafts, keys: all && new Set(all) }
  }

  save(draft: Draft): void {
    if (draft.key === undefined) {
      this.lastNumber = Math.max(this.lastNumber + 1, draft.time)
      const number = String(this.lastNumber).padStart(DIGITS, "0")
      draft.key = `${this.prefix}${encodeURIComponent(draft.journal)}/${number}-${toHex(randomBytes(4))}`
      this.known.add(draft.key)
    }
    const bytes = Saved.encode({ ...draft, code: draft.error?.code, reason: draft.error?.message })
    this.storage.set(draft.key, this.sealing ? seal(this.sealing, utf8(draft.key), bytes) : bytes)
  }

  /**
   * Deletes a pending write from the storage. Set `isReplaced` if the write passed to the most recent `save` supersedes
   * this one. The deletion is then skipped if that `save` failed.
   */
  delete({ key }: Pick<Draft, "key">, isReplaced = false): void {
    if (key === undefined) return
    this.storage.delete(key, isReplaced)
    // A `load` in progress may already have listed this key and must still skip it, so forget the key only once the
    // storage is idle.
    void this.storage.idle.then(() => this.known.delete(key))
  }

  private decode(key: string, bytes: Uint8Array): Draft | undefined {
    const plain = this.sealing ? unseal(this.sealing, utf8(key), bytes) : bytes
    const saved = plain && Saved.decode(plain)
    if (saved === undefined || saved instanceof Malformed) return undefined
    const { journal, action, id, edit, data, time = 0, user, code, reason = "" } = saved
    if (journal === undefined || action === undefined || id === undefined) return undefined
    const error = code === undefined ? undefined : journalError(codeOf(code), reason)
    return { journal, action, id, edit, data, time, user, error, key, isLoaded: true }
  }
}
