/** Turns the bytes of one journal's entries into the values that the app sees, and caches the results. */
import { after, type Eventually, isPending } from "../base/Eventually.js"
import { dropped } from "../node/Node.js"
import type { Entry } from "../wire/JournalFrame.js"
import type { Engine } from "./Engine.js"
import type { Stored } from "./Seals.js"
import type { JournalEntry } from "./Values.js"

/** The result of decoding an entry: its value, or a message that says why its bytes are not valid. */
export type Decoded<A> = { readonly value: A } | { readonly message: string }

/** Decodes and validates the content of an entry. It reports a failure in its result, and never throws or rejects. */
export type Decode<A> = (bytes: Uint8Array) => Eventually<Decoded<A>>

export class Decoder<A> {
  private readonly known = new WeakMap<Uint8Array, Eventually<Decoded<A>>>()

  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decodeBytes: Decode<A>
  ) {}

  /**
   * Decodes the bytes, and caches the result. Returns a promise only while an asynchronous validator is still checking
   * these bytes.
   */
  decode(bytes: Uint8Array): Eventually<Decoded<A>> {
    const known = this.known.get(bytes)
    if (known !== undefined) return known
    const decoded = after(this.decodeBytes(bytes), (result) => {
      this.known.set(bytes, result)
      return result
    })
    if (isPending(decoded)) this.known.set(bytes, decoded)
    return decoded
  }

  /**
   * Verifies, decrypts and decodes an entry that a relay has sent. A forged or invalid entry is reported to the app in
   * a `Dropped` event.
   */
  async open(entry: Entry): Promise<Stored> {
    const { seals, node } = this.engine
    const stored = await seals.open(this.journal, entry)
    const decoded = stored.data && (await this.decode(stored.data))
    await this.engine.noticed(this.journal, stored)
    const where = `entry ${stored.position} of a journal`
    if (stored.isForged) node.report(dropped("bad-signature", `${where} is not as its author wrote it`, undefined))
    if (decoded && "message" in decoded) node.report(dropped("invalid", `${where}: ${decoded.message}`, undefined))
    return stored
  }

  /**
   * Converts a stored entry to the form that the app sees. Returns `undefined` if the entry is forged, fails
   * validation, or is still being validated.
   */
  entryOf(stored: Stored): JournalEntry<A> | undefined {
    const { id, position, time, user, editedAt } = stored
    const decoded = stored.data === undefined ? { value: undefined } : this.decode(stored.data)
    if (stored.isForged || isPending(decoded) || "message" in decoded) return undefined
    const state = stored.data === undefined ? "removed" : "stored"
    const author = { user, mine: this.engine.isMine(stored), ...(stored.server && { server: true as const }) }
    return { id, position, time, ...author, state, data: decoded.value, editedAt }
  }
}
