/** One stored document on one node. It connects the parts that read it, write it and save its unsent updates. */
import { printable } from "../base/Errors.js"
import { type Engine, engineOf, type JournalNode } from "../journal/Engine.js"
import { closedError } from "../journal/Relays.js"
import { dropped } from "../node/Node.js"
import { liveRosterOf } from "../presence/LiveRoster.js"
import { mayPublish } from "../wire/Grant.js"
import { DocumentDrafts } from "./DocumentDrafts.js"
import { DocumentReader } from "./DocumentReader.js"
import { DocumentWriter } from "./DocumentWriter.js"
import type { History } from "./History.js"
import type { DocumentHandlers, StoredDocument } from "./Values.js"

/** The longest time that `settled` waits for a snapshot to be written, in milliseconds. */
const SNAPSHOT_PATIENCE = 5000
/**
 * A writer that finds a snapshot overdue waits a random time first, so that writers who arrive together do not all
 * write one. The wait is at most `DELAY_PER_MEMBER` milliseconds for each other member online, and never more than
 * `MAX_DELAY` milliseconds.
 */
const DELAY_PER_MEMBER = 100
const MAX_DELAY = 2000

export class NodeDocument implements StoredDocument {
  private readonly engine: Engine
  private readonly reader: DocumentReader
  private readonly writer: DocumentWriter
  private readonly drafts: DocumentDrafts
  /** Aborts the document's reads and writes when it is disconnected. It is set only while the document is connected. */
  private connection: AbortController | undefined
  private snapshotting: Promise<void> | undefined
  /**
   * The `History` that was last checked for an overdue snapshot. The reader makes a new `History` whenever it starts
   * again, and each `History` is checked only once, when the document has finished loading.
   */
  private checked: History | undefined
  private hasRoute: boolean

  /** Of the callbacks in `handlers`, only `snapshot` may throw. */
  constructor(
    node: JournalNode,
    private readonly name: string,
    private readonly handlers: DocumentHandlers
  ) {
    this.engine = engineOf(node)
    this.reader = new DocumentReader(this.engine, name, {
      apply: handlers.update,
      isOwn: (record) => this.writer.isOwn(record),
      inOneChange: handlers.page ?? ((read) => read()),
      restarted: handlers.restart,
      changed: () => this.changed()
    })
    this.writer = new DocumentWriter(this.engine, name, this.reader)
    this.drafts = new DocumentDrafts(this.engine, name, handlers.draft)
    this.hasRoute = this.engine.relays.route !== undefined
    this.engine.relays.listeners.add(this.onLink)
  }

  readonly append = async (data: Uint8Array): Promise<void> => this.writer.append(data, this.signal)

  readonly create = async (data: Uint8Array): Promise<void> => this.writer.create(data, this.signal)

  readonly keep: StoredDocument["keep"] = (data) => this.drafts.keep(data)

  readonly settled = async (): Promise<void> => {
    if (this.snapshotting === undefined) return
    let cancel = (): void => {}
    await new Promise<void>((resolve) => {
      cancel = this.engine.timers.after(SNAPSHOT_PATIENCE, resolve)
      void this.snapshotting?.then(resolve)
    })
    cancel()
  }

  readonly setConnected = (isConnected: boolean): void => {
    if (isConnected === (this.connection !== undefined)) return
    this.connection?.abort()
    this.connection = isConnected ? new AbortController() : undefined
    if (this.connection === undefined) return
    const { signal } = this.connection
    // Load the unsent updates from the storage first, so that the document is never reported as up to date without
    // them.
    void this.drafts.load().then(() => (signal.aborted ? undefined : this.reader.run(signal)))
  }

  readonly close = (): void => {
    this.setConnected(false)
    this.engine.relays.listeners.delete(this.onLink)
  }

  private get signal(): AbortSignal {
    if (this.connection === undefined) throw closedError()
    return this.connection.signal
  }

  /**
   * Called when the relay connection or the user may have changed. The node is in the middle of its own work at that
   * point, and the document's handlers may call back into the node, so the work is deferred to a microtask.
   */
  private readonly onLink = (): void =>
    queueMicrotask(() => {
      const hadRoute = this.hasRoute
      this.hasRoute = this.engine.relays.route !== undefined
      this.drafts.sort()
      // A relay has just become reachable, so look in the storage for unsent edits that a closed tab has left.
      if (this.hasRoute && !hadRoute && this.connection !== undefined) void this.drafts.load()
    })

  private changed(): void {
    const { history, status } = this.reader
    if (status.state === "current" && this.snapshotting === undefined) {
      this.snapshotting = this.startSnapshot(history)
        ?.catch((error) => this.snapshotFailed(error))
        .finally(() => {
          this.snapshotting = undefined
        })
    }
    this.handlers.status(status)
  }

  /** Starts work on a snapshot if this member may have to write one now, and otherwise returns `undefined`. */
  private startSnapshot(history: History): Promise<void> | undefined {
    const { writer, handlers, engine } = this
    const hasJustLoaded = this.checked !== history
    this.checked = history
    if (history.isOwnTurn) {
      history.isOwnTurn = false
      return writer.snapshot(handlers.snapshot, this.signal)
    }
    if (!hasJustLoaded || !this.mayEdit) return undefined
    const others = liveRosterOf(engine.node).roster.peers.size - 1
    const delay = Math.random() * Math.min(MAX_DELAY, DELAY_PER_MEMBER * others)
    return writer.takeOver(handlers.snapshot, delay, this.signal)
  }

  private get mayEdit(): boolean {
    const { grants, id, run, settings } = this.engine.node
    const grant = grants.ofRun(id, run)
    return !settings.spectator && (grants.guard === undefined || (grant !== undefined && mayPublish(grant, this.name)))
  }

  private snapshotFailed(error: unknown): void {
    const { code, message } = Object(error)
    if (code === "NodeStopped") return
    const detail = `a snapshot of ${printable(this.name)} was not written, which loses no edit: ${message}`
    this.engine.node.report(dropped("limit", detail, undefined))
  }
}
