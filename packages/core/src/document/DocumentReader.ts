/**
 * Reads a document's journal from its latest snapshot, and then keeps reading new entries. If that snapshot is
 * unusable, reading starts again from the oldest entry. The document can still be rebuilt from there, because the relay
 * also keeps the previous snapshot. It deletes that one only when a member starts to write yet another snapshot.
 */
import { printable } from "../base/Errors.js"
import type { Engine } from "../journal/Engine.js"
import { JournalError, journalError } from "../journal/Values.js"
import { dropped, type Line } from "../node/Node.js"
import type { Read } from "../wire/JournalFrame.js"
import { History, type HistoryHost } from "./History.js"
import type { DocumentStatus } from "./Values.js"

/** How many milliseconds pass before a relay that gave an unusable answer is asked again. */
const PAUSE = 2000
/**
 * How many milliseconds to wait for an acknowledged entry to be read back, before asking the relay whether the entry is
 * still stored.
 */
const READ_BACK = 2000

export interface ReaderHost extends Omit<HistoryHost, "unusable"> {
  /**
   * Called for each page of updates, so that the library that edits the document can treat the page as a single change.
   * It must call `read`, which applies all the updates in the page.
   */
  readonly inOneChange: (read: () => void) => void
  readonly restarted: () => void
  /** Called after each page has been read, and whenever the document's status may have changed. */
  readonly changed: () => void
}

export class DocumentReader {
  /** What has been read of the document so far. It is replaced whenever reading has to start again. */
  history: History
  /** The link to the relay from which we have read the whole document. It is unset until we are up to date. */
  private currentOn: Line | undefined
  private trouble: string | undefined
  private failure: JournalError | undefined
  /** Callbacks to run when the next page of the document has been read. */
  private readonly waiting = new Set<() => void>()

  constructor(
    private readonly engine: Engine,
    private readonly document: string,
    private readonly host: ReaderHost
  ) {
    this.history = this.newHistory(false)
  }

  get status(): DocumentStatus {
    const { failure, trouble, currentOn, history } = this
    const isCurrent = this.engine.relays.isServing(currentOn)
    const state = failure ? "failed" : trouble !== undefined ? "offline" : isCurrent ? "current" : "loading"
    return { state, reason: failure?.message ?? trouble, code: failure?.code, isEmpty: history.position === 0 }
  }

  /** Reads the document until the signal is aborted or the node stops. A later call resumes where this call stopped. */
  async run(signal: AbortSignal): Promise<void> {
    const { relays, node } = this.engine
    this.currentOn = this.trouble = this.failure = undefined
    for (let hasStopped = false; !signal.aborted && !hasStopped; ) {
      try {
        await this.readPage(signal)
      } catch (error) {
        if (signal.aborted) return
        this.failure = error instanceof JournalError ? error : journalError("InvalidMessage", String(error))
        this.host.changed()
        hasStopped = node.stopped !== undefined && this.failure.code === "NodeStopped"
        // Try again when a link opens or closes, or after `PAUSE`. If no relay has a database, skip the timeout and
        // wait only for a link to open or close, as happens when a relay is restarted with a database.
        await relays.change(signal, this.failure.code === "NoDatabase" ? undefined : PAUSE)
      }
    }
  }

  /**
   * Waits until the entry at `position`, which a relay has acknowledged, has been read back. It also stops waiting if
   * the entry turns out to have been lost when the database was restored from a backup.
   */
  async reach(position: number, signal: AbortSignal): Promise<void> {
    const { history } = this
    while (history === this.history && history.position < position) {
      const hasNews = await this.nextPage(READ_BACK)
      if (!hasNews && ((await this.look(signal)).last ?? 0) < position) return
    }
  }

  /**
   * Whether the database still holds every entry that this reader has read. A restore from a backup may have lost some.
   */
  async isStillStored(signal: AbortSignal): Promise<boolean> {
    return (await this.look(signal)).reset === undefined
  }

  /** Asks the relay where a new reader would start now, and returns the last position that such a reader skips. */
  async skippedByNewReaders(signal: AbortSignal): Promise<number> {
    const { document, engine } = this
    const read: Read = { fromSnapshot: true, limit: 1 }
    const { rows } = await engine.relays.page({ signal, build: () => ({ document, read }) })
    return (rows?.[0]?.entry?.position ?? 1) - 1
  }

  /** Asks the relay for an empty page, to learn where the journal ends and whether our cursor is still valid. */
  private look(signal: AbortSignal): ReturnType<Engine["relays"]["page"]> {
    const { document, engine, history } = this
    return engine.relays.page({ signal, build: () => ({ document, read: { after: history.cursor, before: 1 } }) })
  }

  private nextPage(millis: number): Promise<boolean> {
    return new Promise((resolve) => {
      const done = (hasNews = true): void => {
        this.waiting.delete(done)
        this.engine.relays.listeners.delete(onLink)
        cancel()
        resolve(hasNews)
      }
      const onLink = (): void => done(false)
      const cancel = this.engine.timers.after(millis, onLink)
      this.waiting.add(done)
      this.engine.relays.listeners.add(onLink)
      if (this.engine.node.stopped !== undefined) onLink()
    })
  }

  private async readPage(signal: AbortSignal): Promise<void> {
    const { document, engine, history, host } = this
    let line: Line | undefined
    const page = await engine.relays.page({
      signal,
      onTrouble: (reason) => {
        this.trouble = reason
        this.currentOn = undefined
        host.changed()
      },
      build: (route) => {
        line = route.line
        const { cursor: after, isFromOldest } = history
        const read: Read = after ? { after, wait: line === this.currentOn } : { fromSnapshot: !isFromOldest }
        return { document, read }
      }
    })
    const entries = await Promise.all((page.rows ?? []).map(({ entry = {} }) => engine.seals.open({ document }, entry)))
    if (signal.aborted) return
    this.trouble = this.failure = undefined
    if (history.cursor === undefined) {
      history.position = history.start = entries[0] ? entries[0].position - 1 : (page.last ?? 0)
    }
    // Refuse a page that skips a position. Otherwise a snapshot that we write later would claim to include an entry
    // that we never read.
    const hasHole = entries.some(({ position }, i) => position !== history.position + i + 1)
    if (hasHole) throw journalError("InvalidMessage", "The relay has left out an entry of the document.")
    host.inOneChange(() => {
      for (const entry of entries) history.take(entry)
    })
    history.cursor = page.cursor
    if (page.reset !== undefined) this.restart(false)
    else if (!page.more) this.caughtUp(line)
    host.changed()
    for (const done of [...this.waiting]) done()
  }

  private caughtUp(line: Line | undefined): void {
    const { history } = this
    if (!history.isWhole && !history.isFromOldest) {
      this.restart(true)
      return
    }
    if (!history.isWhole && this.currentOn === undefined) {
      this.report(`no snapshot of it can be used, so what was stored up to entry ${history.start} is missing`)
    }
    this.currentOn = line
  }

  private restart(isFromOldest: boolean): void {
    this.history = this.newHistory(isFromOldest)
    this.currentOn = undefined
    this.host.restarted()
  }

  private newHistory(isFromOldest: boolean): History {
    const unusable = (position: number, why: string): void => this.report(`entry ${position} was left out: ${why}`)
    return new History({ ...this.host, unusable }, isFromOldest)
  }

  private report(what: string): void {
    this.engine.node.report(dropped("invalid", `the stored document ${printable(this.document)}: ${what}`, undefined))
  }
}
