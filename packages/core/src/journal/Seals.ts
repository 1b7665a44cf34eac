/** Encrypts and signs this client's writes, and checks and decrypts the entries that a relay sends. */
import { seal, unseal } from "../crypto/Aead.js"
import { type KeyPair, verify } from "../crypto/Ed25519.js"
import { type Subject, signedWrite, writeContext } from "../crypto/EntryText.js"
import { copy, EMPTY, toHex } from "../wire/Bytes.js"
import { Action, type Entry, SEAL_BYTES, type Write } from "../wire/JournalFrame.js"

/** A write before it is encrypted and signed. */
interface Unsealed {
  readonly journal: Subject
  readonly action: number
  readonly id: string
  readonly edit?: string | undefined
  readonly data?: Uint8Array | undefined
}

/** An entry that a relay has stored, before its content is decoded. */
export interface Stored {
  readonly id: string
  readonly position: number
  readonly time: number
  readonly user: string | undefined
  /** Set if the relay says that the app's server, and not a member, appended the entry. */
  readonly server?: boolean | undefined
  /** The public key that signed the entry. */
  readonly key: Uint8Array
  /** The entry's decrypted content. It is unset if the entry has been removed or is forged. */
  readonly data: Uint8Array | undefined
  /**
   * True if the entry's signature is invalid or its content cannot be decrypted. Such an entry is hidden from the app,
   * but still takes up its position.
   */
  readonly isForged: boolean
  readonly editedAt: number | undefined
  /**
   * The sequence number of the journal change that produced this version of the entry. A later version has a higher
   * number.
   */
  readonly change: number
}

export class Seals {
  constructor(
    private readonly room: string,
    /** The encryption key for entries, which is set only in a private room. */
    private readonly sealing: Uint8Array | undefined,
    /**
     * True if the app trusts its relay to have verified the entries' signatures, so that they are not verified here.
     */
    private readonly trustsRelay: boolean
  ) {}

  /** How many bytes encryption adds to an entry's content. */
  get overhead(): number {
    return this.sealing ? SEAL_BYTES : 0
  }

  async write({ journal, action, id, edit, data }: Unsealed, keys: ReadonlyArray<KeyPair>): Promise<Write> {
    const { room, sealing } = this
    const body = data && sealing ? seal(sealing, writeContext(room, journal, { action, id, edit }), data) : data
    const text = signedWrite(room, journal, { action, id, edit, body })
    const signatures = await Promise.all(keys.map(({ sign }) => sign(text)))
    return { action, id, edit, body, keys: keys.map(({ publicKey }) => publicKey), signatures }
  }

  /**
   * Verifies and decrypts an entry from a relay. A relay's acknowledgement of a write leaves out the content, so in
   * that case pass the content that this client wrote as `sent`.
   */
  async open(journal: Subject, entry: Entry, sent?: Uint8Array): Promise<Stored> {
    const { id = "", position = 0, time = 0, user, server, key = EMPTY, removed, editedAt, change = 0 } = entry
    const data = removed ? undefined : entry.body === undefined ? sent : await this.contentOf(journal, entry)
    return { id, position, time, user, server, key: copy(key), data, isForged: !removed && !data, editedAt, change }
  }

  private async contentOf(journal: Subject, entry: Entry): Promise<Uint8Array | undefined> {
    const { room, sealing } = this
    const { id, edit, body = EMPTY, key = EMPTY, signature } = entry
    const write = { action: edit === undefined ? Action.append : Action.edit, id, edit, body }
    if (!this.trustsRelay && !(await verify(toHex(key), signedWrite(room, journal, write), signature))) return undefined
    return sealing ? unseal(sealing, writeContext(room, journal, write), body) : copy(body)
  }
}
