/** The client side of journals. It creates and connects the parts that all of a node's open journals share. */
import { Malformed } from "../base/Errors.js"
import type { Eventually } from "../base/Eventually.js"
import {
  dropped,
  type Line,
  type Linking,
  type Membership,
  perNode,
  type Reporting,
  type Running,
  type TakingTurns,
  type Talking
} from "../node/Node.js"
import { Action, JournalFrame } from "../wire/JournalFrame.js"
import { AuthorKeys } from "./AuthorKeys.js"
import type { Decoded } from "./Decoder.js"
import { type Draft, Drafts } from "./Drafts.js"
import { GuardedStorage } from "./GuardedStorage.js"
import { Nearby, type Shown } from "./Nearby.js"
import { Outgoing } from "./Outgoing.js"
import { Relays } from "./Relays.js"
import { Seals, type Stored } from "./Seals.js"
import { Timers } from "./Timers.js"
import { Turns } from "./Turns.js"
import { JournalError, journalError } from "./Values.js"
import type { Result } from "./Writer.js"

export type JournalNode = Running & Membership & Linking & Talking & TakingTurns & Reporting

/** An append, edit or removal that the app has asked for. */
export type Call = Pick<Draft, "journal" | "action" | "id" | "edit" | "data">

/** The minimum time, in milliseconds, between two searches of the storage for other tabs' signing keys. */
const KEYS_FRESH = 1000

/**
 * How often, in milliseconds, to search the storage for unsent writes that a closed tab has left, and to retry failed
 * changes to the storage.
 */
const SEARCH_EVERY = 10_000

/** The callbacks through which an open journal is told of changes. */
export interface Watcher {
  /** Called when the journal's list of entries may have changed. */
  changed(): void
  /** Called when a relay has acknowledged one of this node's writes, with the entry as the relay stored it. */
  acknowledged(entry: Stored): void
}

/**
 * Works out which new entries a journal's pending writes will create, and returns them keyed by id. Pending edits are
 * applied to those entries, and an entry with a pending removal is left out.
 */
export const pendingEntries = (drafts: Iterable<Draft>): Map<string, Shown> => {
  const entries = new Map<string, Shown>()
  for (const { journal, action, id, data, time, user } of drafts) {
    const known = entries.get(id)
    if (data === undefined) entries.delete(id)
    else if (action === Action.append && known === undefined) entries.set(id, { journal, id, data, time, user })
    else if (action === Action.edit && known !== undefined) entries.set(id, { ...known, data })
  }
  return entries
}

export class Engine {
  readonly relays: Relays
  readonly keys: AuthorKeys
  readonly seals: Seals
  readonly outgoing: Outgoing
  readonly nearby: Nearby
  readonly timers: Timers
  private readonly storage: GuardedStorage | undefined
  private readonly watchers = new Map<string, Set<Watcher>>()
  private readonly turns = new Turns()
  private isShowing = false
  private keysFreshUntil = Number.NEGATIVE_INFINITY
  private refreshing: Promise<void> | undefined

  constructor(readonly node: JournalNode) {
    const { settings, links } = node
    const timers = new Timers(node)
    const trouble = (detail: string): void => node.report(dropped("limit", detail, undefined))
    const storage =
      settings.storage &&
      new GuardedStorage(settings.storage, timers, (why) =>
        trouble(`the storage failed, so pending journal entries may not outlive a reload: ${why}`)
      )
    this.storage = storage
    this.timers = timers
    this.relays = new Relays(node, timers)
    this.keys = new AuthorKeys(storage, () => this.allChanged())
    this.seals = new Seals(links.room, node.roomKey("journal entries"), settings.trustRelay === true)
    this.nearby = new Nearby(node, timers, (journal) => this.notify(journal))
    const { relays, keys, seals } = this
    this.outgoing = new Outgoing({
      relays,
      keys,
      seals,
      storage,
      drafts: this.draftsIn("draft"),
      maxMessageBytes: settings.maxMessageBytes,
      changed: (journal, settled) => {
        if (settled && !(settled.result instanceof JournalError)) this.acknowledged(journal, settled.result)
        this.notify(journal)
        this.showSoon()
      },
      lost: ({ journal, id }, { message }) =>
        node.report({ _tag: "Dropped", reason: "refused", detail: message, peer: undefined, id, topic: journal })
    })
    const search = (): void => {
      void storage?.mend()
      this.outgoing.load()
      timers.after(SEARCH_EVERY, search)
    }
    if (storage !== undefined) search()
    node.lines.serve({
      received: (line, bytes) => this.received(line, bytes),
      changed: (closed) => this.relink(closed)
    })
    node.grants.listeners.add(({ id }) => id === node.id && this.relink(undefined))
    node.takeTurns({
      turn: (now) => timers.tick(now),
      end: () => {
        timers.end()
        this.relink(undefined)
      }
    })
    this.relink(undefined)
  }

  /**
   * Gives access to this room's pending writes in one folder of the app's storage. Returns `undefined` if the app has
   * no storage.
   */
  draftsIn(folder: "draft" | "document"): Drafts | undefined {
    const { node, storage } = this
    const unreadable = (key: string): void =>
      node.report(dropped("malformed", `the draft ${key} in the storage cannot be read, and was left there`, undefined))
    const prefix = `${folder}/${encodeURIComponent(node.links.room)}/`
    return storage && new Drafts(prefix, storage, node.roomKey("journal drafts"), unreadable)
  }

  /**
   * Resolves once every write made so far has been saved in the app's storage, or the attempt to save it has failed.
   */
  get saved(): Promise<unknown> {
    return Promise.all([this.outgoing.loaded, this.turns.idle]).then(() => this.storage?.idle)
  }

  /**
   * Submits a write if its content is valid. `checked` is the result of validating the content, and may be a promise.
   * Set `isStored` if this author is known to have a stored entry with the same id. The returned promise resolves with
   * `undefined` if the write removes an entry that was never stored.
   */
  write(call: Call, checked: Eventually<Decoded<unknown>> | undefined, isStored: boolean): Promise<Result | undefined> {
    const { outgoing, node } = this
    const { journal, action, id } = call
    const time = Math.floor(node.date())
    const input = outgoing.isLoading ? outgoing.loaded.then(() => checked) : checked
    return this.turns.take(journal, input, async (verdict) => {
      if (verdict !== undefined && "message" in verdict) return journalError("InvalidMessage", verdict.message)
      const isRemoval = action === Action.remove
      if (isRemoval && outgoing.discard(journal, id) && !isStored) return undefined
      const append = isRemoval ? outgoing.pendingAppend(journal, id) : undefined
      const result = await outgoing.submit({ ...call, time, user: undefined, error: undefined, key: undefined })
      if (append?.error === undefined) return result
      // The app removed the entry while its append was still pending, and that append has since been refused. Forget
      // the failed append.
      outgoing.discard(journal, id)
      return isStored ? result : undefined
    })
  }

  /**
   * Call this for each entry that a relay sends. It finds out whether this client wrote the entry, perhaps in another
   * tab, and if so forgets any failed append with the same id.
   */
  async noticed(journal: string, entry: Stored): Promise<void> {
    const { keys, node } = this
    const now = node.time.now()
    // The entry may come from another tab, whose signing key was saved after this tab last loaded the keys.
    if (entry.user === undefined && keys.mayGrow && !keys.has(entry.key)) {
      if (now >= this.keysFreshUntil) this.refreshing = keys.refresh()
      if (now >= this.keysFreshUntil) this.keysFreshUntil = now + KEYS_FRESH
      await this.refreshing
    }
    // The entry is ours and is stored. If this tab holds a failed append with the same id, another tab must have stored
    // the entry since, so forget the failure.
    if (this.isMine(entry)) this.outgoing.discard(journal, entry.id)
  }

  /** Whether this client counts as an entry's author. */
  isMine({ user, key }: Stored): boolean {
    return user === undefined ? this.keys.has(key) : user === this.relays.self?.user
  }

  /** Tells `watcher` of the journal's changes and acknowledged writes, until the returned function is called. */
  watch(journal: string, watcher: Watcher): () => void {
    const watchers = (this.watchers.get(journal) ?? new Set<Watcher>()).add(watcher)
    this.watchers.set(journal, watchers)
    return () => {
      if (watchers.delete(watcher) && watchers.size === 0) this.watchers.delete(journal)
    }
  }

  private received(line: Line, bytes: Uint8Array): void {
    const frame = JournalFrame.decode(bytes)
    if (frame instanceof Malformed) {
      const detail = `a frame about journals cannot be read, which a lower maxMessageBytes can cause: ${frame.message}`
      this.node.report(dropped("malformed", detail, line.remote.id))
      this.relays.garbled(line)
    } else if (frame.pending !== undefined) this.nearby.received(line, frame.journal, frame.pending)
    else this.relays.answered(line, frame)
  }

  private relink(closed: Line | undefined): void {
    const { relays, outgoing } = this
    const { self, route } = relays
    if (closed !== undefined) this.nearby.closed(closed)
    relays.update(closed)
    if (relays.self !== self) {
      outgoing.identified(relays.self?.owner)
      this.allChanged()
    }
    // A relay has just become reachable, so look in the storage for unsent writes that a closed tab has left.
    if (route === undefined && relays.route !== undefined) outgoing.load()
    this.showSoon()
  }

  private acknowledged(journal: string, entry: Stored): void {
    this.nearby.stored(journal, entry.id, entry.position)
    for (const watcher of this.watchers.get(journal) ?? []) watcher.acknowledged(entry)
  }

  private notify(journal: string): void {
    for (const watcher of this.watchers.get(journal) ?? []) watcher.changed()
  }

  private allChanged(): void {
    for (const journal of this.watchers.keys()) this.notify(journal)
  }

  private showSoon(): void {
    if (this.isShowing) return
    this.isShowing = true
    queueMicrotask(() => {
      const { outgoing, relays } = this
      const entries = (): Array<Shown> =>
        outgoing.journals
          .flatMap((journal) => [...pendingEntries(outgoing.pendingIn(journal)).values()])
          .filter(({ user }) => user === relays.self?.owner)
      this.isShowing = false
      this.nearby.show(entries, relays.route === undefined)
    })
  }
}

export const engineOf: (node: JournalNode) => Engine = perNode((node) => new Engine(node))
