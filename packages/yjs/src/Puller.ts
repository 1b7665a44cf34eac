/** Decides when to pull and from which writer. It pulls from one at a time, and knows of no member but writers. */
import type * as Y from "yjs"
import { Download } from "./Download.js"
import type { Standing } from "./Fact.js"
import { Malformed } from "./Faults.js"
import { contains, digestOf, type Replica } from "./Replica.js"
import type { Port } from "./Room.js"
import { unref } from "./Timer.js"

/** How long broadcasts that are on their way get to close a difference. All times are in milliseconds. */
const GRACE = 250
/** How long a page may take. It grows with each failure in a row, for lines that are slower than that. */
const STALL = 10_000
const FIRST_RETRY = 250
const LAST_RETRY = 60_000
/** How many unfinished downloads are kept, in case their writers come back. */
const MAX_DOWNLOADS = 3
/** How many requests in a row a writer may refuse, as a busy one does, before this member counts as synced without it. */
const MAX_REFUSALS = 4
/** How long a writer that vanished in the middle of a pull is waited for, unless another has the document. */
const RETURN = 5000
const NEVER = Number.POSITIVE_INFINITY

/** Whether nothing has ever been inserted into the document. */
export const isEmpty = ({ doc }: Replica): boolean => doc.store.clients.size === 0

interface Writer extends Standing {
  /** Set while this document may lack the version that the writer states: when to pull, and what it had on hearing. */
  lack: { readonly at: number; readonly own: Y.Snapshot } | undefined
  /** A pull from it has succeeded. */
  hasAnswered: boolean
  /** It has stalled, sent rubbish or kept refusing. It is still tried again. */
  isUnreliable: boolean
  failures: number
  retryAt: number
}

/** What `Puller` tells `Sync`. */
export interface PullerEvents {
  /** A pull has ended, well or not. */
  readonly ended: () => void
  /** A pull has shown the version of a writer. */
  readonly saw: (theirs: Y.Snapshot) => void
  /** A pull has shown that this document has edits which the writer lacks. `theirs` is the writer's version. */
  readonly ahead: (theirs: Y.Snapshot) => void
}

export class Puller {
  private readonly writers = new Map<string, Writer>()
  private readonly downloads = new Map<string, Download>()
  /** When to pull from any writer, because something may be missing that no digest tells of. */
  private doubtAt = NEVER
  /** Set while a writer that vanished in the middle of a pull is waited for: when the wait ends. */
  private returnBy = NEVER
  private current: { readonly writer: Writer; readonly stop: AbortController } | undefined

  constructor(
    private readonly port: Port,
    private readonly replica: Replica,
    private readonly events: PullerEvents
  ) {}

  get writerCount(): number {
    return this.writers.size
  }

  /** Whether a pull is under way or to come. The retry of an unreliable writer does not count, if another has answered. */
  get isBehind(): boolean {
    if (this.doubtAt < NEVER || this.returnBy < NEVER || this.current !== undefined || this.lacksAll) return true
    return [...this.writers.values()].some(({ lack, isUnreliable }) => lack !== undefined && !isUnreliable)
  }

  /** Whether this document is empty, while that of a writer is known not to be. */
  get lacksAll(): boolean {
    if (!isEmpty(this.replica)) return false
    const now = performance.now()
    return [...this.writers.values()].some((writer) => this.mustAsk(writer) || (writer.lack?.at ?? NEVER) <= now)
  }

  isStated(digest: string): boolean {
    return [...this.writers.values()].some((writer) => writer.digest === digest)
  }

  /** Notes what a writer states, or with `undefined` that `id` is no writer. Says whether its digest has changed. */
  hear(id: string, standing: Standing | undefined): boolean {
    const known = this.writers.get(id)
    const isChanged = known?.digest !== standing?.digest
    if (standing === undefined) {
      this.writers.delete(id)
      if (this.current?.writer === known) this.stop()
      return isChanged
    }
    const { ready, digest, filled, confirms } = standing
    const history = known ?? { lack: undefined, hasAnswered: false, isUnreliable: false, failures: 0, retryAt: 0 }
    const writer = Object.assign(history, { ready, digest, filled, confirms })
    this.writers.set(id, writer)
    if (!isChanged) return false
    if (digest === undefined || digest === this.replica.version.digest) writer.lack = undefined
    else writer.lack ??= { at: performance.now() + GRACE, own: this.replica.version.snapshot }
    return true
  }

  /** Asks for a pull from any writer. */
  doubt(delay = GRACE): void {
    this.doubtAt = Math.min(this.doubtAt, performance.now() + delay)
  }

  /** Abandons the pull that is under way, and keeps its pages. */
  stop(): void {
    this.current?.stop.abort()
  }

  /** Starts a pull if one is due, and says when to call again. */
  turn(now: number): number {
    if (this.returnBy <= now) this.returnBy = NEVER
    return Math.min(this.returnBy, this.pullIfDue(now))
  }

  /** An empty document gets nowhere by a pull from a writer whose own is empty, so it asks one that has something. */
  private mustAsk({ filled, hasAnswered }: Writer): boolean {
    return filled && !hasAnswered && isEmpty(this.replica)
  }

  private pullIfDue(now: number): number {
    const { current } = this
    if (current?.writer.failures === 0) return NEVER
    if (this.writers.size === 0) this.doubtAt = NEVER
    // Another try with a writer that has failed may stall again, so it gives way to a pull from one that has not.
    const writers = [...this.writers].filter(([, { failures }]) => current === undefined || failures === 0)
    if (writers.some(([, { lack }]) => lack && lack.at <= now)) this.cover(this.replica.version.digest)
    const dueAt = (writer: Writer): number =>
      Math.max(writer.retryAt, this.mustAsk(writer) ? 0 : Math.min(this.doubtAt, writer.lack?.at ?? NEVER))
    // Best is a writer that has begun to send, then one that has not failed, then one that has the document. Chance
    // decides among equals, which spreads newcomers over the writers.
    const rank = (id: string, { failures, ready }: Writer): number =>
      (failures === 0 && this.downloads.get(id)?.received ? 2 : 0) - 2 * failures + (ready ? 1 : 0) + Math.random()
    const [best] = writers
      .filter(([, writer]) => dueAt(writer) <= now)
      .map(([id, writer]) => ({ id, writer, rank: rank(id, writer) }))
      .sort((a, b) => b.rank - a.rank)
    if (best === undefined) return writers.reduce((next, [, writer]) => Math.min(next, dueAt(writer)), NEVER)
    if (current === undefined) void this.pull(best.id, best.writer)
    else this.stop()
    return NEVER
  }

  /** This document has all of the version with that digest. */
  private cover(digest: string): void {
    for (const writer of this.writers.values()) if (writer.digest === digest) writer.lack = undefined
  }

  private async pull(id: string, writer: Writer): Promise<void> {
    const stop = new AbortController()
    const own = writer.lack?.own ?? this.replica.version.snapshot
    const download = this.downloads.get(id) ?? new Download(this.replica, writer.digest)
    const before = download.received
    this.downloads.delete(id)
    this.current = { writer, stop }
    // A diff that was begun earlier lacks what has happened since, so it settles no doubt.
    if (before === 0) this.doubtAt = NEVER
    let hasStalled = false
    const stalled = (): void => {
      hasStalled = true
      stop.abort()
    }
    const ask = (request: Uint8Array): Promise<Uint8Array> => {
      const timer = unref(setTimeout(stalled, STALL * Math.min(1 + writer.failures, 6)))
      return this.port.request(id, request, stop.signal).finally(() => clearTimeout(timer))
    }
    try {
      await download.fetch(ask)
      // The writer may have lost its right since it was asked.
      stop.signal.throwIfAborted()
      const theirs = download.apply()
      Object.assign(writer, { hasAnswered: true, isUnreliable: false, failures: 0 })
      if ((writer.ready || before > 0) && !isEmpty(this.replica)) this.returnBy = NEVER
      this.events.saw(theirs)
      if (writer.digest === download.stated) writer.lack = undefined
      this.cover(digestOf(theirs))
      // An unfinished download of about this size is most likely of the same edits.
      for (const [other, { total }] of this.downloads) if (total < 2 * download.total) this.downloads.delete(other)
      if (!contains(theirs, own)) this.events.ahead(theirs)
    } catch (error) {
      const isMalformed = error instanceof Malformed
      if (isMalformed) this.port.report(id, error.message)
      else if (download.received > 0) this.downloads.set(id, download)
      for (const oldest of this.downloads.keys()) if (this.downloads.size > MAX_DOWNLOADS) this.downloads.delete(oldest)
      // A pull that was stopped here, or cut after it had made progress, says nothing against the writer.
      if (isMalformed || hasStalled || !(stop.signal.aborted || download.received > before)) {
        const delay = Math.min(LAST_RETRY, FIRST_RETRY * 2 ** writer.failures++)
        writer.retryAt = performance.now() + delay * (1 + Math.random() / 2)
        writer.isUnreliable ||= isMalformed || hasStalled || writer.failures >= MAX_REFUSALS
      } else if (download.received < download.total) this.returnBy = performance.now() + RETURN
      this.doubt(0)
    }
    this.current = undefined
    this.events.ended()
  }
}
