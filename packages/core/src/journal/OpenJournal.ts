/**
 * One open journal, with an API of promises and callbacks. The Effect service `Journals` and the promise-based client
 * are thin layers over it.
 */
import { InvalidMessage } from "../base/Errors.js"
import { randomBytes } from "../crypto/Platform.js"
import { A_PATH_NAME, isPathName } from "../node/Options.js"
import { toHex } from "../wire/Bytes.js"
import { Action } from "../wire/JournalFrame.js"

import { type Decode, Decoder } from "./Decoder.js"
import type { Engine } from "./Engine.js"
import { Follower } from "./Follower.js"
import { Listing } from "./Listing.js"
import { Reader } from "./Reader.js"
import { closedError } from "./Relays.js"
import type { Stored } from "./Seals.js"
import {
  type AppendOptions,
  badArgument,
  type JournalEntry,
  JournalError,
  type JournalOptions,
  type JournalStatus,
  journalError,
  type ReadOptions
} from "./Values.js"
import { MAX_WINDOW } from "./Window.js"

const DEFAULT_COUNT = 50

const A_COUNT = `a whole number from 0 to ${MAX_WINDOW}`

export const LOADING: JournalStatus = { state: "loading", hasOlder: false, reason: undefined, resets: 0 }

const isCount = (count: number): boolean => Number.isInteger(count) && count >= 0 && count <= MAX_WINDOW

/**
 * Makes an entry id. The id begins with a timestamp, so that the database adds new ids at the end of its index instead
 * of at random places in the index.
 */
const newId = (date: number): string =>
  Math.floor(Math.abs(date)).toString(16).padStart(12, "0") + toHex(randomBytes(10))

/** Why a journal cannot be opened with these arguments, if it cannot. */
export const checkJournal = (name: string, options: JournalOptions | undefined): JournalError | undefined => {
  if (!isPathName(name)) return badArgument("A journal's name", A_PATH_NAME)
  if (typeof (options ?? {}) !== "object") return badArgument("options", "an object, such as { latest: 50 }")
  return isCount(options?.latest ?? 0) ? undefined : badArgument("latest", A_COUNT)
}

export class OpenJournal<A> {
  private readonly closing = new AbortController()
  private readonly decoder: Decoder<A>
  private readonly follower: Follower
  private readonly listing: Listing<A>
  private stopWatching: (() => void) | undefined
  private shownEntries: ReadonlyArray<JournalEntry<A>> | undefined
  private shownStatus = LOADING
  private isNotifying = false

  /** The arguments must have passed `checkJournal`. `notify` is called when `entries` or `status` may have changed. */
  constructor(
    private readonly engine: Engine,
    private readonly name: string,
    decode: Decode<A>,
    options: JournalOptions | undefined,
    private readonly notify: () => void
  ) {
    const latest = options?.latest ?? DEFAULT_COUNT
    const changed = (): void => this.changed()
    this.decoder = new Decoder(engine, name, decode)
    this.follower = new Follower(engine, name, this.decoder, latest, this.closing.signal, changed)
    this.listing = new Listing(engine, name, this.decoder, this.follower, changed)
    if (latest > 0) this.start()
  }

  /** A signal that is aborted when the journal is closed. */
  get signal(): AbortSignal {
    return this.closing.signal
  }

  /** Whether the app has closed the journal or its node. */
  get isClosed(): boolean {
    return this.signal.aborted || this.engine.node.stopped?.reason === "closed"
  }

  /** Whether `entries` and `status` will never change again. */
  get hasEnded(): boolean {
    return this.engine.node.stopped !== undefined && this.follower.status.state === "failed"
  }

  get entries(): ReadonlyArray<JournalEntry<A>> {
    this.start()
    this.shownEntries ??= this.listing.list()
    return this.shownEntries
  }

  get status(): JournalStatus {
    this.start()
    const [old, now] = [this.shownStatus, this.follower.status]
    const isSame =
      old.state === now.state && old.hasOlder === now.hasOlder && old.reason === now.reason && old.resets === now.resets
    if (!isSame) this.shownStatus = now
    return this.shownStatus
  }

  /**
   * Appends an entry. `data` is either the encoded value, or the error from a failed attempt to encode it. The bytes
   * must not be modified after this call.
   */
  async append(data: Uint8Array | InvalidMessage, options?: AppendOptions): Promise<JournalEntry<A>> {
    if (typeof (options ?? {}) !== "object") throw badArgument("options", "an object, such as { id }")
    return this.entryOf(await this.write(Action.append, options?.id ?? newId(this.engine.node.date()), data))
  }

  async edit(id: string, data: Uint8Array | InvalidMessage): Promise<JournalEntry<A>> {
    return this.entryOf(await this.write(Action.edit, id, data))
  }

  async remove(id: string): Promise<void> {
    await this.write(Action.remove, id, undefined)
  }

  async loadOlder(count: number = DEFAULT_COUNT): Promise<void> {
    if (!isCount(count)) throw badArgument("count", A_COUNT)
    if (this.signal.aborted) throw closedError()
    this.start()
    await this.follower.loadOlder(count)
  }

  /** Creates a reader of the journal's changes. Throws a `JournalError` if an option is invalid. */
  reader(options: ReadOptions | undefined): Reader<A> {
    return new Reader(this.engine, this.name, this.decoder, options)
  }

  /** Whether the app can see this error on a failed entry in `entries`. */
  hasFailed(error: JournalError): boolean {
    return [...this.engine.outgoing.failedIn(this.name)].some((draft) => draft.error === error)
  }

  /** Whether an error only means that the app has closed the journal or its node. */
  isClosedBy(error: unknown): boolean {
    return this.isClosed && error instanceof JournalError && error.code === "NodeStopped"
  }

  /** Stops reading the journal. Writes that are already pending continue to be sent for as long as the node runs. */
  close(): void {
    this.closing.abort()
    this.stopWatching?.()
  }

  /** Starts to load and follow the journal, unless it has started before. */
  start(): void {
    if (this.stopWatching !== undefined || this.signal.aborted) return
    const { engine, follower, name } = this
    this.stopWatching = engine.watch(name, {
      changed: () => this.changed(),
      acknowledged: (entry) => follower.acknowledge(entry)
    })
    // Wait until the signing keys have been loaded from the storage. They tell which entries are this client's own.
    void engine.outgoing.loaded.then(() => follower.run())
  }

  private changed(): void {
    this.shownEntries = undefined
    if (this.isNotifying) return
    this.isNotifying = true
    queueMicrotask(() => {
      this.isNotifying = false
      this.notify()
    })
  }

  /**
   * Makes an append, edit or removal, and resolves with the entry as stored. Removing an entry that was never stored
   * resolves with `undefined`.
   */
  private async write(
    action: number,
    id: string,
    data: Uint8Array | InvalidMessage | undefined
  ): Promise<Stored | undefined> {
    if (this.signal.aborted) throw closedError()
    if (!isPathName(id)) throw badArgument("An entry's id", A_PATH_NAME)
    if (data instanceof InvalidMessage) throw journalError("InvalidMessage", data.message)
    const edit = action === Action.edit ? toHex(randomBytes(16)) : undefined
    const isOwn = (entry: Stored): boolean => entry.id === id && this.engine.isMine(entry)
    const isStored = action === Action.remove && this.follower.window.entries.some(isOwn)
    // Validate the write by decoding its bytes, because readers will validate those bytes and not the original value.
    const result = await this.engine.write(
      { journal: this.name, action, id, edit, data },
      data && this.decoder.decode(data),
      isStored
    )
    if (result instanceof JournalError) throw result
    return result
  }

  private async entryOf(stored: Stored | undefined): Promise<JournalEntry<A>> {
    if (stored?.data !== undefined) await this.decoder.decode(stored.data)
    const entry = stored && this.decoder.entryOf(stored)
    if (entry !== undefined) return entry
    throw journalError("InvalidMessage", "The journal has an entry with this id, but it does not fit the schema.")
  }
}
