/**
 * The key pairs with which this client signs its journal writes. In a room without logins, only the key shows who wrote
 * an entry, so the keys are saved in the app's `storage`.
 *
 * There is usually one key, which all the rooms of a page share. A storage has no transactions, so two tabs that start
 * at the same moment may each make a key. Both keys are then kept, and every write is signed with both. If there are
 * more than `MAX_KEYS`, all tabs use those whose names sort first.
 */
import { type KeyPair, keyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import type { JournalStorage } from "../node/Options.js"
import { equalBytes, toHex } from "../wire/Bytes.js"
import { MAX_KEYS } from "../wire/JournalFrame.js"
import type { GuardedStorage } from "./GuardedStorage.js"

const KEYS = "key/"

/**
 * The searches for a saved signing key that this page's nodes have in progress, by storage. `nodes` counts the nodes
 * that are searching, and `seed` is the seed of the key that they all save if they find none. Without a shared seed, a
 * page that makes its first writes in many rooms at once would create a separate key for each room.
 */
const searches = new WeakMap<JournalStorage, { nodes: number; readonly seed: Uint8Array }>()

export class AuthorKeys {
  private isNew = false
  /** The key pairs, by the name under which each is saved in the storage. */
  private readonly pairs = new Map<string, KeyPair>()
  private making: Promise<void> | undefined

  constructor(
    private readonly storage: GuardedStorage | undefined,
    private readonly changed: () => void
  ) {}

  /**
   * Whether another tab may save a signing key that this tab has not loaded yet. That can happen if the storage held no
   * key when this tab first looked.
   */
  get mayGrow(): boolean {
    return this.storage !== undefined && (this.isNew || this.pairs.size === 0)
  }

  has(key: Uint8Array): boolean {
    for (const { publicKey } of this.pairs.values()) if (equalBytes(publicKey, key)) return true
    return false
  }

  /** Loads the signing keys that were saved in the storage by other tabs, or before this node started. */
  async refresh(): Promise<void> {
    for (const name of (await this.storage?.keys(KEYS)) ?? []) {
      const seed = this.pairs.has(name) ? undefined : await this.storage?.get(name)
      if (typeof seed !== "object" || seed.length !== 32 || this.pairs.size >= MAX_KEYS) continue
      this.pairs.set(name, await keyPair(seed))
      this.changed()
    }
  }

  /** The keys to sign with. The first call makes one if there is none. */
  async forSigning(): Promise<Array<KeyPair>> {
    this.making ??= this.make()
    await this.making
    return [...this.pairs.values()]
  }

  private async make(): Promise<void> {
    const { storage } = this.storage ?? {}
    const search = (storage && searches.get(storage)) ?? { nodes: 0, seed: randomBytes(32) }
    if (storage !== undefined) searches.set(storage, search)
    search.nodes++
    await this.refresh()
    if (this.pairs.size === 0) await this.add(search.seed)
    if (--search.nodes === 0 && storage !== undefined) searches.delete(storage)
  }

  private async add(seed: Uint8Array): Promise<void> {
    const pair = await keyPair(seed)
    const name = KEYS + toHex(pair.publicKey)
    this.isNew = true
    this.storage?.set(name, seed)
    // Another tab may have saved a key at the same moment. Read the saved keys back, so that both tabs sign with the
    // same keys.
    await this.refresh()
    if (this.pairs.size === 0) this.pairs.set(name, pair)
  }
}
