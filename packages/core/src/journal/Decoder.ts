/** Turns the bytes of one journal's entries into the values that the app sees, once for each. */
import { after, type Eventually, isPending } from "../base/Eventually.js"
import { dropped } from "../node/Node.js"
import type { Entry } from "../wire/JournalFrame.js"
import type { Engine } from "./Engine.js"
import type { Stored } from "./Seals.js"
import type { JournalEntry } from "./Values.js"

/** A value, or why the bytes do not hold one that fits. */
export type Decoded<A> = { readonly value: A } | { readonly message: string }

/** It never throws or rejects. */
export type Decode<A> = (bytes: Uint8Array) => Eventually<Decoded<A>>

export class Decoder<A> {
  private readonly known = new WeakMap<Uint8Array, Eventually<Decoded<A>>>()

  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decodeBytes: Decode<A>
  ) {}

  /** The value in these bytes. It is a promise only until an asynchronous validator has answered for the first time. */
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

  /** Checks, decrypts and decodes an entry that a relay has sent. One that cannot be shown is reported as `Dropped`. */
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

  /** A stored entry as the app sees it. Nothing if it is forged or does not fit, or if it has not been decoded yet. */
  entryOf(stored: Stored): JournalEntry<A> | undefined {
    const { id, position, time, user, editedAt } = stored
    const decoded = stored.data === undefined ? { value: undefined } : this.decode(stored.data)
    if (stored.isForged || isPending(decoded) || "message" in decoded) return undefined
    const state = stored.data === undefined ? "removed" : "stored"
    const author = { user, mine: this.engine.isMine(stored), ...(stored.server && { server: true as const }) }
    return { id, position, time, ...author, state, data: decoded.value, editedAt }
  }
}
