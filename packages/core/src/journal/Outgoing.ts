/**
 * Tracks all of a node's writes to journals, from the app's call until a relay has answered and the app has been told.
 */
import { Lru } from "../base/Lru.js"
import { Action } from "../wire/JournalFrame.js"
import type { Draft, Drafts } from "./Drafts.js"
import type { GuardedStorage } from "./GuardedStorage.js"
import { precedes, type Stamp } from "./Precedence.js"
import { JournalError, journalError } from "./Values.js"
import { type Result, tooLarge, Writer, type WriterHost } from "./Writer.js"

/** The most drafts that may be pending or failed at once, and the most bytes that they may hold. */
const MAX_DRAFTS = 10_000
const MAX_DRAFT_BYTES = 64 * 2 ** 20

const entryKey = ({ journal, id }: Draft): string => JSON.stringify([journal, id])

export interface OutgoingHost extends Pick<WriterHost, "relays" | "keys" | "seals"> {
  readonly storage: GuardedStorage | undefined
  readonly drafts: Drafts | undefined
  readonly maxMessageBytes: number
  /**
   * Called when a journal's drafts have changed. If that is because a write was stored or has failed, `settled` holds
   * its draft and its result.
   */
  readonly changed: (journal: string, settled?: { readonly draft: Draft; readonly result: Result }) => void
  /**
   * Called when this node forgets a refused write that the app has not removed. That happens in two cases. A write that
   * was loaded from the storage has no caller to receive the error. A failed append may be forgotten to make room for
   * new writes.
   */
  readonly lost: (draft: Draft, error: JournalError) => void
}

export class Outgoing {
  /** The writer of each journal that has pending drafts, by journal name. */
  private readonly writers = new Map<string, Writer>()
  /** The appends that were refused, by journal and id. */
  private readonly failed = new Map<string, Map<string, Draft>>()
  /** The drafts that this run has made, each with the function that tells its caller the result. */
  private readonly callers = new Map<Draft, (result: Result) => void>()
  /**
   * Pending writes that this node loaded from the storage, and that another tab has since deleted from there because a
   * relay stored them or that tab abandoned them. They must not be sent. The app still sees them as pending until the
   * next `load`, so that an entry does not vanish from the list before its stored version arrives from a relay.
   */
  private finished: Array<Draft> = []
  /**
   * For each entry, when the latest edit that this run has sent was made. If a later search of the storage finds an
   * older edit of the entry, that edit is dropped, because it would undo the newer one.
   */
  private readonly sentEdits = new Lru<string, Stamp>(MAX_DRAFTS)
  private readonly held = new Set<Draft>()
  private heldBytes = 0
  /** Resolves when the most recent search of the storage for drafts has finished. */
  private loading: Promise<unknown> = Promise.resolve()
  private searches = 0

  constructor(private readonly host: OutgoingHost) {}

  /** Resolves once the most recent `load` has finished reading drafts and signing keys from the storage. */
  get loaded(): Promise<unknown> {
    return this.loading
  }

  *pendingIn(journal: string): Iterable<Draft> {
    for (const draft of this.finished) if (draft.journal === journal) yield draft
    yield* this.writers.get(journal)?.pending ?? []
  }

  pendingAppend(journal: string, id: string): Draft | undefined {
    for (const draft of this.pendingIn(journal)) if (draft.id === id && draft.action === Action.append) return draft
    return undefined
  }

  failedIn(journal: string): Iterable<Draft> {
    return this.failed.get(journal)?.values() ?? []
  }

  /** The journals that have pending drafts. */
  get journals(): Array<string> {
    return [...this.writers.keys()]
  }

  /** Whether a search of the storage is under way. */
  get isLoading(): boolean {
    return this.searches > 0
  }

  /**
   * Loads the drafts and signing keys that an earlier run or another tab has left in the storage, and starts to send
   * the pending drafts. It also forgets any draft that an earlier call loaded and that is no longer in the storage.
   */
  load(): void {
    const { drafts, keys } = this.host
    if (drafts === undefined) return
    this.searches++
    this.loading = this.loading.then(async () => {
      const takenOver = [...this.held].filter((draft) => draft.isLoaded)
      const found = await drafts.load()
      await keys.refresh()
      const gone = takenOver.filter((draft) => this.held.has(draft) && found.keys?.has(draft.key ?? "") === false)
      for (const { journal } of this.finished) this.host.changed(journal)
      this.finished = gone.filter(({ error }) => error === undefined)
      for (const draft of gone) {
        drafts.delete(draft)
        this.release(draft)
      }
      const taken = new Set(found.drafts.filter((draft) => this.isOurs(draft)))
      for (const draft of taken) {
        if (this.isOutdated(draft)) drafts.delete(draft)
        else this.take(draft)
      }
      if (taken.size > 0) for (const writer of this.writers.values()) writer.sortIn(taken)
      this.searches--
    })
  }

  /**
   * Call this when a relay has confirmed which user this node is logged in as. Drafts that another user made are
   * dropped from memory, but stay in the storage for that user.
   */
  identified(user: string | undefined): void {
    for (const draft of this.held) {
      if (!this.isOurs(draft)) {
        this.callers.get(draft)?.(
          journalError("NodeStopped", "The login changed to another user before the call was done.")
        )
        this.release(draft)
      } else if (draft.user === undefined && user !== undefined && this.callers.has(draft)) {
        draft.user = user
        this.host.drafts?.save(draft)
      }
    }
  }

  /**
   * Saves a draft and sends it. Wait for `loaded` before calling this, so that the draft is queued behind the drafts of
   * earlier runs.
   */
  submit(draft: Draft): Promise<Result> {
    const { drafts, relays, maxMessageBytes } = this.host
    const size = draft.data?.length ?? 0
    if (!this.makeRoom(size)) {
      const message = `${MAX_DRAFTS} writes or ${MAX_DRAFT_BYTES} bytes are pending; await some first.`
      return Promise.resolve(journalError("LimitExceeded", message))
    }
    draft.user = relays.self?.owner
    // If an earlier append with this id failed, the app is now retrying it, so forget the failed one.
    if (draft.action === Action.append) this.discard(draft.journal, draft.id)
    return new Promise((resolve) => {
      this.callers.set(draft, resolve)
      if (size > maxMessageBytes) {
        this.hold(draft)
        this.settled(draft, tooLarge(size, maxMessageBytes))
        return
      }
      drafts?.save(draft)
      this.take(draft)
    })
  }

  /** Forgets a failed append, and returns it if there was one. */
  discard(journal: string, id: string): Draft | undefined {
    const draft = this.failed.get(journal)?.get(id)
    if (draft === undefined) return undefined
    this.host.drafts?.delete(draft)
    this.release(draft)
    return draft
  }

  /**
   * Returns whether another write of `size` bytes fits within the limits on drafts. If necessary, it first makes room
   * by forgetting failed appends, oldest first.
   */
  private makeRoom(size: number): boolean {
    const isFull = (): boolean => this.held.size >= MAX_DRAFTS || this.heldBytes + size > MAX_DRAFT_BYTES
    for (const draft of this.failed.size > 0 && size <= MAX_DRAFT_BYTES ? this.held : []) {
      if (!isFull()) break
      if (draft.error === undefined) continue
      this.discard(draft.journal, draft.id)
      this.host.lost(draft, draft.error)
    }
    return !isFull()
  }

  private isOurs({ user }: Draft): boolean {
    const { self } = this.host.relays
    return user === undefined || self === undefined || user === self.owner
  }

  private isOutdated(draft: Draft): boolean {
    const sent = draft.action === Action.edit ? this.sentEdits.get(entryKey(draft)) : undefined
    return sent !== undefined && precedes(draft, sent)
  }

  private sending(draft: Draft): void {
    const { action, time, key, isLoaded } = draft
    if (action === Action.edit && key !== undefined) this.sentEdits.set(entryKey(draft), { time, key, isLoaded })
  }

  private take(draft: Draft): void {
    const { journal } = draft
    this.hold(draft)
    if (draft.error !== undefined) {
      this.discard(journal, draft.id)
      this.failed.set(journal, (this.failed.get(journal) ?? new Map<string, Draft>()).set(draft.id, draft))
    } else {
      const writer = this.writers.get(journal) ?? this.writerFor(journal)
      this.writers.set(journal, writer)
      writer.add(draft)
    }
    this.host.changed(journal)
  }

  private writerFor(journal: string): Writer {
    const { relays, keys, seals } = this.host
    const ready = (): Promise<unknown> => this.loading.then(() => this.host.storage?.idle)
    return new Writer(journal, {
      relays,
      keys,
      seals,
      ready,
      isAwaited: (draft) => this.callers.has(draft),
      sending: (draft) => this.sending(draft),
      settled: (draft, result) => this.settled(draft, result)
    })
  }

  private settled(draft: Draft, result: Result): void {
    const { drafts, changed, lost } = this.host
    const caller = this.callers.get(draft)
    const isRefusal = result instanceof JournalError && result.code !== "NodeStopped"
    this.release(draft)
    // Keep a refused append, so that the app sees it as a failed entry. The exception is a `Conflict`: another author's
    // entry already has this id, and would hide the failed entry in the app's list.
    if (isRefusal && draft.action === Action.append && result.code !== "Conflict") {
      draft.error = result
      drafts?.save(draft)
      this.take(draft)
    } else if (isRefusal || !(result instanceof JournalError)) {
      drafts?.delete(draft)
      if (isRefusal && caller === undefined) lost(draft, result)
    }
    changed(draft.journal, { draft, result })
    caller?.(result)
  }

  private hold(draft: Draft): void {
    this.held.add(draft)
    this.heldBytes += draft.data?.length ?? 0
  }

  /** Takes a draft out of memory, and leaves the storage as it is. */
  private release(draft: Draft): void {
    const { journal, id } = draft
    const [writer, failed] = [this.writers.get(journal), this.failed.get(journal)]
    if (this.held.delete(draft)) this.heldBytes -= draft.data?.length ?? 0
    this.callers.delete(draft)
    writer?.pending.delete(draft)
    if (writer?.pending.size === 0) this.writers.delete(journal)
    if (failed?.get(id) === draft) failed.delete(id)
    if (failed?.size === 0) this.failed.delete(journal)
    this.host.changed(journal)
  }
}
