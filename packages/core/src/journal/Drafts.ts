/**
 * A draft is a write that no relay has answered yet. This file keeps drafts in `storage`, so that they outlive a reload.
 *
 * They are filed by room and journal, and not by a relay's address, so they follow a client to another relay. Several
 * tabs may load and send the same draft, which the relay then stores once.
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
  /** When the app made the call, by this machine's date. */
  readonly time: number
  /** The user that a relay had vouched for in the run that made it, or `""` for a guest. It is sent under no other user's login. */
  user: string | undefined
  /** Why a relay refused it. A refused append is kept until the app removes it. */
  error: JournalError | undefined
  /** Its name in the storage, once it has one. */
  key: string | undefined
}

/** A draft as it is saved, in version 1 of the storage's format. In a private room the whole record is encrypted. */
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

/** A draft's name ends with a number of this many digits, which gives the order, and a random part of 8 characters. */
const DIGITS = 16

export class Drafts {
  /** The names of the drafts that this run has in memory, or has decided to leave alone. */
  private readonly known = new Set<string>()
  private lastNumber = 0

  constructor(
    /** What the names of these drafts begin with. It ends with a slash. */
    private readonly prefix: string,
    private readonly storage: GuardedStorage,
    private readonly sealing: Uint8Array | undefined,
    private readonly unreadable: (key: string) => void
  ) {}

  /** The saved drafts of one journal or of all, which no earlier call has returned, in the order of their making. */
  async load(journal?: string): Promise<Array<Draft>> {
    const start = journal === undefined ? this.prefix : `${this.prefix}${encodeURIComponent(journal)}/`
    const keys = (await this.storage.keys(start)).filter((key) => !this.known.has(key))
    const drafts: Array<Draft> = []
    for (const key of keys) this.known.add(key)
    for (const key of keys) {
      const bytes = await this.storage.get(key)
      const draft = bytes && this.decode(key, bytes)
      if (draft !== undefined) drafts.push(draft)
      else if (bytes !== undefined) this.unreadable(key)
      else this.known.delete(key)
      // The date may have been set back since, and later drafts must still come after this one.
      this.lastNumber = Math.max(this.lastNumber, Number(key.slice(-DIGITS - 9, -9)) || 0)
    }
    return drafts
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

  /** With `isReplaced`, the draft stays in the storage if saving the latest one has failed. */
  delete({ key }: Pick<Draft, "key">, isReplaced = false): void {
    if (key === undefined) return
    this.storage.delete(key, isReplaced)
    // A search that is under way has listed the key already, and must still skip it.
    void this.storage.idle.then(() => this.known.delete(key))
  }

  private decode(key: string, bytes: Uint8Array): Draft | undefined {
    const plain = this.sealing ? unseal(this.sealing, utf8(key), bytes) : bytes
    const saved = plain && Saved.decode(plain)
    if (saved === undefined || saved instanceof Malformed) return undefined
    const { journal, action, id, edit, data, time = 0, user, code, reason = "" } = saved
    if (journal === undefined || action === undefined || id === undefined) return undefined
    const error = code === undefined ? undefined : journalError(codeOf(code), reason)
    return { journal, action, id, edit, data, time, user, error, key }
  }
}
