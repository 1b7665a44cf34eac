/**
 * Reads a document's journal from its latest snapshot, and then follows it. If that snapshot cannot be used, it reads
 * again from the oldest entry, since the relay keeps the snapshot before it until the next one is begun.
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
/** How many milliseconds an acknowledged entry may take to be read, before the relay is asked if it still has it. */
const READ_BACK = 2000

export interface ReaderHost extends Omit<HistoryHost, "unusable"> {
  /** Wraps the calls of `apply` for one page. */
  readonly inOneChange: (read: () => void) => void
  readonly restarted: () => void
  /** A page has been read, or the status may have changed. */
  readonly changed: () => void
}

export class DocumentReader {
  /** It is replaced whenever reading has to begin again. */
  history: History
  /** The link on which it has caught up. */
  private currentOn: Line | undefined
  private trouble: string | undefined
  private failure: JournalError | undefined
  /** Each is called after every page. */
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

  /** Reads until the signal is aborted or the node stops. A later call goes on from where this one was. */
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
        // A relay that has no database now may be restarted with one.
        await relays.change(signal, this.failure.code === "NoDatabase" ? undefined : PAUSE)
      }
    }
  }

  /** Resolves once an entry that a relay has acknowledged has been read, or is known to have been lost in a restore. */
  async reach(position: number, signal: AbortSignal): Promise<void> {
    const { history } = this
    while (history === this.history && history.position < position) {
      const hasNews = await this.nextPage(READ_BACK)
      if (!hasNews && ((await this.look(signal)).last ?? 0) < position) return
    }
  }

  /** Whether the database still has all that has been read. */
  async isStillStored(signal: AbortSignal): Promise<boolean> {
    return (await this.look(signal)).reset === undefined
  }

  /** Asks for a page with no entries, which shows where the journal ends and whether the cursor holds. */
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
    // A snapshot must never pass over an entry that its writer has not read.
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
