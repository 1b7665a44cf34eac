/**
 * Loads a stored document and saves its edits. Live edits take the flood as they do without a database, so nothing here
 * holds up typing. An edit counts as saved only once it has been read back from the database.
 */
import * as Y from "yjs"
import { failure, guarded, Malformed } from "../Faults.js"
import type { Contents, Replica } from "../Replica.js"
import type { DocumentHandlers, DocumentStatus, StoredDocument } from "../Room.js"
import { unref } from "../Timer.js"
import { Backlog } from "./Backlog.js"
import { Coverage, spansOf } from "./Coverage.js"

/** What to tell the user about a stored document. */
export interface SaveStatus {
  /**
   * - `loading`: the stored copy is being read.
   * - `saving`: some local edit is not yet in the database.
   * - `saved`: the stored copy has been read, and it has every local edit.
   * - `offline`: the relay or its database cannot be reached. Edits are saved when it is back.
   * - `failed`: edits are not being saved, and waiting will not help.
   */
  readonly state: "loading" | "saving" | "saved" | "offline" | "failed"
  /** Why it is offline or has failed. */
  readonly reason: string | undefined
}

/** The least time between two updates that are stored, unless a flush waits. All times are in milliseconds. */
const SPACING = 250
/** The pause after an update was not stored doubles from the first of these to the second. */
const FIRST_RETRY = 250
const LAST_RETRY = 30_000
const NEVER = Number.POSITIVE_INFINITY

const LOADING: DocumentStatus = { state: "loading", isEmpty: false }
const FORBIDDEN = "This login may not edit the document, so its edits are not saved."

interface Flush {
  /** The number of the last local update that was made before it. */
  readonly number: number
  readonly resolve: () => void
  readonly reject: (error: Error) => void
}

export class Saver {
  private readonly document: StoredDocument
  private readonly backlog: Backlog
  private reading = LOADING
  private shown: SaveStatus = { state: "loading", reason: undefined }
  /** Why the relay refused the last update. */
  private refusal: Error | undefined
  private flushes: Array<Flush> = []
  private isConnected = false
  private isWriter = true
  /** Reading has begun again, and the document has yet to be compared with what the database now has. */
  private isInDoubt = false
  /** An update from the database or the storage is being applied, and it cannot bring any other edits into the document. */
  private isEcho = false
  /** Whether the wait is over for a snapshot that was overdue on arrival. It is unset until the database has been read. */
  private isSettled: boolean | undefined
  private isWriting = false
  private isQueued = false
  private nextAt = 0
  private retries = 0
  private timer: ReturnType<typeof setTimeout> | undefined

  constructor(
    open: (handlers: DocumentHandlers) => StoredDocument,
    private readonly replica: Replica,
    /** Fills a new document. It is unset once that is no longer to be done. */
    private template: ((doc: Y.Doc) => void) | undefined,
    /** Anything that the getters give may have changed. */
    private readonly changed: () => void
  ) {
    this.document = open({
      update: (data) => this.load(data),
      page: (read) => this.inOneChange(read),
      restart: () => this.restart(),
      status: (status) => this.hear(status),
      snapshot: () => Y.encodeStateAsUpdate(replica.doc),
      draft: (data, forget) => this.restore(data, forget)
    })
    this.backlog = new Backlog(replica.doc, this.document.keep)
    this.backlog.compare("loaded")
    this.soon()
  }

  /**
   * For a member that may not edit, only its own edits count. Its cached copy may well have things that the database
   * lacks, such as another member's last keystrokes, and saving those is not its job.
   */
  get hasUnsaved(): boolean {
    const { backlog } = this
    return !backlog.isStored(this.isWriter ? backlog.lastLocal : backlog.lastEdited)
  }

  /** Whether the database is being read, and has neither been read to its end nor been found to be unreachable. */
  get isLoading(): boolean {
    return this.reading.state === "loading"
  }

  /** Whether the document has the whole stored copy, and its template if it is to get one. */
  get isLoaded(): boolean {
    return this.reading.state === "current" && this.template === undefined && this.isSettled === true
  }

  /** It is the same object for as long as it says the same. */
  get status(): SaveStatus {
    const { shown, currentStatus: now } = this
    if (now.state !== shown.state || now.reason !== shown.reason) this.shown = now
    return this.shown
  }

  /** Why the document will not load, if waiting would not help. */
  get loadFailure(): Error | undefined {
    return this.reading.state === "failed" || this.template !== undefined ? this.failure : undefined
  }

  private get currentStatus(): SaveStatus {
    const { state, reason } = this.reading
    if (this.failure !== undefined) return { state: "failed", reason: this.failure.message }
    if (!this.isConnected) return { state: "offline", reason: "The provider is disconnected." }
    if (state === "offline") return { state, reason }
    return { state: !this.isLoaded ? "loading" : this.hasUnsaved ? "saving" : "saved", reason: undefined }
  }

  setConnected(isConnected: boolean): void {
    this.isConnected = isConnected
    if (this.reading.code !== "NodeStopped") this.reading = LOADING
    this.document.setConnected(isConnected)
    this.soon()
  }

  setWriter(isWriter: boolean): void {
    if (isWriter === this.isWriter) return
    this.isWriter = isWriter
    this.tryAgain()
  }

  /** The document has changed. */
  updated(update: Uint8Array, isLocal: boolean): void {
    if (this.isEcho && !isLocal) return
    this.backlog.add(update, !isLocal ? "remote" : this.replica.isEditing ? "edited" : "loaded")
    this.soon()
  }

  /** Stores the template if the document is new. Call it once the members that are online have been asked for theirs. */
  fillIfNew(): void {
    const { template, reading, replica } = this
    if (template === undefined || reading.state !== "current" || this.isWriting || this.refusal !== undefined) return
    if (!reading.isEmpty || !this.isWriter || replica.doc.store.clients.size > 0) {
      this.template = undefined
      return
    }
    void this.write(async () => {
      const scratch = new Y.Doc()
      scratch.transact(() => template(scratch))
      await this.document.create(Y.encodeStateAsUpdate(scratch))
      return true
    })
  }

  async flush(): Promise<void> {
    this.tryAgain()
    await new Promise<void>((resolve, reject) => this.flushes.push({ number: this.backlog.lastLocal, resolve, reject }))
    // A program that always leaves right after its flush would otherwise never finish a snapshot.
    await this.document.settled()
  }

  close(): void {
    this.backlog.save()
    this.document.close()
    const reason = "The provider was destroyed before its edits were saved."
    this.hear({ state: "failed", code: "NodeStopped", reason, isEmpty: false })
  }

  /** Why local edits cannot be saved, if waiting would not help. */
  private get failure(): Error | undefined {
    const { state, code = "", reason = "" } = this.reading
    if (state === "failed") return failure(code, reason)
    if (this.hasUnsaved) return this.lackOfRight ?? this.refusal
    return this.template !== undefined ? this.refusal : undefined
  }

  /** Set if this member may not edit. It waits until the database has been read, which may show that nothing is unsaved. */
  private get lackOfRight(): Error | undefined {
    return !this.isWriter && this.reading.state === "current" ? failure("Forbidden", FORBIDDEN) : undefined
  }

  /** One transaction for many updates is quicker, and an editor redraws only once. */
  private inOneChange<A>(apply: () => A): A | undefined {
    const { doc, origin, pendingBytes } = this.replica
    let result: A | undefined
    this.isEcho = pendingBytes === 0
    guarded(() => {
      const work = (): void => {
        result = apply()
      }
      Y.transact(doc, work, origin, false)
    })
    this.isEcho = false
    return result
  }

  /** Gives the update's contents, or nothing if it is malformed. */
  private apply(update: Uint8Array): Contents | undefined {
    try {
      return this.replica.apply(update)
    } catch (error) {
      if (error instanceof Malformed) return undefined
      throw error
    }
  }

  private load(update: Uint8Array): boolean {
    const contents = this.apply(update)
    if (contents !== undefined) this.backlog.stored.add(spansOf(contents))
    return contents !== undefined
  }

  private restore(draft: Uint8Array, forget: (isReplaced?: boolean) => void): void {
    if (this.inOneChange(() => this.apply(draft)) === undefined)
      throw new Error("An edit in the room's storage cannot be read, and was left there.")
    this.backlog.addDraft(draft, forget)
    this.soon()
  }

  private restart(): void {
    this.backlog.stored = new Coverage()
    this.isInDoubt = true
  }

  private hear(status: DocumentStatus): void {
    if (status.code === "NoDatabase" && this.reading.code !== "NoDatabase") {
      console.error(`A Yjs document is not being saved. ${status.reason}`)
    }
    this.reading = status
    this.backlog.prune()
    if (status.state === "current" && this.isInDoubt) {
      this.isInDoubt = false
      const { lastEdited, lastLocal } = this.backlog
      this.backlog.compare(lastEdited > 0 ? "edited" : lastLocal > 0 ? "loaded" : "remote")
      this.flushes = this.flushes.map((flush) =>
        flush.number > 0 ? { ...flush, number: this.backlog.lastLocal } : flush
      )
    }
    if (status.state === "current" && this.isSettled === undefined) void this.settle()
    this.turn()
  }

  /**
   * If earlier writers all left before they had finished a snapshot, this member writes one on arrival. The document
   * counts as loading meanwhile, for a few seconds at most, so that this member is unlikely to leave too early as well.
   */
  private async settle(): Promise<void> {
    this.isSettled = false
    await this.document.settled()
    this.isSettled = true
    this.turn()
  }

  private tryAgain(): void {
    this.refusal = undefined
    this.nextAt = 0
    this.soon()
  }

  /** The edits of one tick are handled together. */
  private soon(): void {
    if (this.isQueued) return
    this.isQueued = true
    queueMicrotask(() => {
      this.isQueued = false
      this.turn()
    })
  }

  private turn(): void {
    const { backlog } = this
    // A flush also covers content that was only loaded, so that an import under a login that may not edit is refused.
    const failure = this.failure ?? (this.flushes.length > 0 && !this.isInDoubt ? this.lackOfRight : undefined)
    backlog.save()
    // With no database there is nothing that a flush could promise, even if there are no edits.
    const isBlind = this.isInDoubt || this.reading.code === "NoDatabase"
    const isDone = ({ number }: Flush): boolean => backlog.isStored(number) && !isBlind
    for (const flush of this.flushes) isDone(flush) ? flush.resolve() : failure && flush.reject(failure)
    this.flushes = failure ? [] : this.flushes.filter((flush) => !isDone(flush))
    this.schedule()
    this.changed()
  }

  private schedule(): void {
    clearTimeout(this.timer)
    if (this.reading.state !== "current" || !this.isWriter || this.isWriting) return
    const flushed = this.flushes.at(-1)?.number ?? 0
    const isUrgent = flushed > 0 && this.retries === 0
    const dueAt = isUrgent ? 0 : Math.max(this.nextAt, flushed > 0 ? 0 : this.backlog.dueAt)
    const wait = dueAt - performance.now()
    if (wait > 0 && wait < NEVER) this.timer = setTimeout(() => this.turn(), Math.ceil(wait))
    // Other members' edits are no reason to keep a program running.
    if (this.timer !== undefined && !this.hasUnsaved) unref(this.timer)
    if (wait > 0) return
    void this.write(() => this.backlog.send(flushed, this.document.append))
  }

  /** `send` says whether what it sent is now stored. */
  private async write(send: () => Promise<boolean>): Promise<void> {
    this.isWriting = true
    const startedAt = performance.now()
    const isStored = await send().catch((error) => {
      // That code only means that the provider or its node was disconnected meanwhile.
      if (error?.code !== "NodeStopped") this.refusal = error instanceof Error ? error : new Error(String(error))
      return false
    })
    if (isStored) this.refusal = undefined
    this.retries = isStored ? 0 : this.retries + 1
    const pause = Math.min(LAST_RETRY, FIRST_RETRY * 2 ** (this.retries - 1))
    this.nextAt = isStored ? startedAt + SPACING : performance.now() + pause
    this.isWriting = false
    this.turn()
  }
}
