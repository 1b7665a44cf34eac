/** Serves the journal requests that come to a relay on one client's link. */
import { Malformed } from "../base/Errors.js"
import { after, isPending } from "../base/Eventually.js"
import { Fifo } from "../base/Fifo.js"
import { dropped, type Line, type Linking, type Membership, type Reporting, type Running } from "../node/Node.js"
import { isPathName } from "../node/Options.js"
import { equalBytes } from "../wire/Bytes.js"
import type { Grant } from "../wire/Grant.js"
import * as Wire from "../wire/JournalFrame.js"
import { checkWrite, lackOfRight } from "./Checks.js"
import type { Committer, Outcomes } from "./Committer.js"
import type { EntryRow, JournalKey } from "./Database.js"
import type { Followers } from "./Followers.js"
import { wireEntry } from "./Pages.js"
import { bareKey, type CheckedWrite, type Refusal } from "./Rules.js"

/** The maximum number of unanswered requests, summed over all of the relay's clients. */
const MAX_TOTAL_REQUESTS = 200_000
/**
 * The maximum number of pages being read or sent for one client at a time, so that pages do not pile up behind a slow
 * link.
 */
const MAX_PAGES = 2
/**
 * Limits the bytes of answers that are waiting to be sent, summed over all clients. At the limit, a client that asks
 * for a page is told to try again.
 */
const MAX_UNSENT_BYTES = 64 * 2 ** 20
/** Verifying a signature counts as this many bytes against the link's `maxLinkRate`, as it does for a packet. */
const SIGNATURE_COST = 4096
/** For rate limiting, a request to delete a document's old entries costs as much as verifying this many signatures. */
const TRIM_COST = 16
/** The burst that the rate limit allows: a client may get this many milliseconds ahead of its link's `maxLinkRate`. */
const BURST = 1000

const BUSY = "the relay is busy"
const DOWN = "the relay's database is not available"

export type RoomNode = Running & Membership & Linking & Reporting

/** What all clients of a relay share. */
export interface Shared {
  readonly committer: Committer
  readonly followers: Followers
  /** Deletes a document's entries up to `position`, and then calls `done` with whether the deletion succeeded. */
  readonly trim: (document: JournalKey, position: number, done: (isDone: boolean) => void) => void
  readonly maxEntryBytes: number
  /** The public key with which the entries appended by the app's server are signed. */
  readonly serverKey: Uint8Array
  requests: number
  unsentBytes: number
}

interface Reading {
  readonly request: number
  readonly journal: JournalKey
  readonly read: Wire.Read
}

/**
 * Builds the answer to one write. If the stored body equals the one that the client sent, the answer leaves out the
 * body and its signature.
 */
const outcomeOf = (result: EntryRow | Refusal, { body }: Wire.Write): Wire.Outcome => {
  if ("code" in result) return result
  const isKnown = body !== undefined && result.body !== undefined && equalBytes(body, result.body)
  return { entry: isKnown ? { ...wireEntry(result), body: undefined, signature: undefined } : wireEntry(result) }
}

export class Client {
  /**
   * The requests whose answers have not been sent yet, by request number. For a read that is waiting for the journal to
   * change, the value is a function that cancels the wait.
   */
  private readonly open = new Map<number, (() => void) | undefined>()
  /** The requests in `open` that the client cancelled while they were being carried out. */
  private readonly cancelled = new Set<number>()
  /** The reads that wait because `MAX_PAGES` others are under way. */
  private readonly queued = new Fifo<Reading>()
  private pages = 0
  private unsentBytes = 0
  /**
   * The rate limiter's state. Each accepted request has a cost in bytes, which is paid off at `maxLinkRate` bytes per
   * second. This is the time at which all costs so far are paid off. It is in the future while some are still owed.
   */
  private paidAt = 0

  constructor(
    private readonly node: RoomNode,
    private readonly line: Line,
    private readonly shared: Shared
  ) {}

  receive(bytes: Uint8Array): void {
    const frame = Wire.JournalFrame.decode(bytes)
    const fields: Wire.JournalFrame = frame instanceof Malformed ? {} : frame
    const { request, document, journal: name = document, writes, read, trim, cancel } = fields
    if (request !== undefined && cancel) {
      // The client has cancelled a request. A read that is already under way may still be answered, and the client
      // then ignores the answer.
      if (this.open.get(request) !== undefined) this.forget(request)
      else if (this.open.has(request)) this.cancelled.add(request)
    } else if (request === undefined || this.open.has(request) || !isPathName(name) || !(writes ?? read ?? trim)) {
      this.node.report(dropped("malformed", "a request for a journal is not well formed", this.line.remote.id))
    } else if (this.open.size >= 2 * Wire.MAX_REQUESTS) {
      // A client keeps at most `MAX_REQUESTS` requests open. We allow twice as many, since reads that the client has
      // cancelled may still be under way here.
      this.line.cut(`the link has more than ${2 * Wire.MAX_REQUESTS} journal requests open`)
    } else {
      this.open.set(request, undefined)
      const journal = bareKey({ room: this.node.links.room, name, isDocument: document !== undefined || undefined })
      if (++this.shared.requests > MAX_TOTAL_REQUESTS) this.answer({ request, retry: BUSY })
      else if (writes !== undefined) this.write(request, journal, writes)
      else if (read !== undefined) this.read({ request, journal, read })
      else if (trim !== undefined) this.trim(request, journal, trim)
    }
  }

  close(): void {
    for (const request of this.open.keys()) this.forget(request)
    this.shared.unsentBytes -= this.unsentBytes
    this.unsentBytes = 0
  }

  /**
   * Decides whether a request may go ahead. If the client is over its link's rate limit, or its login is being renewed,
   * tells the client to try again and returns `undefined`. Otherwise, charges the cost of verifying `signatures`
   * signatures to the rate limit, and returns the client's grant.
   */
  private admit(request: number, signatures: number): { readonly grant: Grant | undefined } | undefined {
    const { grants, time, settings } = this.node
    const { remote } = this.line
    const now = time.now()
    const grant = grants.guard === undefined ? undefined : grants.ofRun(remote.id, remote.run)
    if (now < this.paidAt - BURST || (grants.guard !== undefined && !grants.isLive(grant, now))) {
      this.answer({ request, retry: BUSY })
      return undefined
    }
    this.paidAt = Math.max(this.paidAt, now) + (1000 * signatures * SIGNATURE_COST) / settings.maxLinkRate
    return { grant }
  }

  /**
   * Handles a request to delete a document's entries up to `position`. On success, the answer has no `outcomes`. If the
   * client may not edit the document, `outcomes` holds one refusal.
   */
  private trim(request: number, document: JournalKey, position: number): void {
    const admitted = this.admit(request, TRIM_COST)
    if (admitted === undefined) return
    const refusal = lackOfRight(admitted.grant, document)
    if (refusal !== undefined) this.answer({ request, outcomes: [refusal] })
    else this.shared.trim(document, position, (isDone) => this.answer(isDone ? { request } : { request, retry: DOWN }))
  }

  private write(request: number, journal: JournalKey, writes: ReadonlyArray<Wire.Write>): void {
    const signatures = writes.reduce((sum, { keys = [] }) => sum + keys.length, 0)
    const admitted = this.admit(request, signatures)
    if (admitted === undefined) return
    const [{ settings }, { remote }] = [this.node, this.line]
    const { maxEntryBytes, serverKey } = this.shared
    const writer = { journal, remote, ...admitted, settings, maxEntryBytes, serverKey }
    const checks = writes.map((write) => checkWrite(write, writer))
    // If every check finished synchronously, `checks` already holds the results, so there is no need to wait.
    const results = checks.some(isPending) ? Promise.all(checks) : (checks as Array<CheckedWrite | Refusal>)
    void after(results, (checked) => {
      const sound = checked.filter((write): write is CheckedWrite => !("code" in write))
      const done = (outcomes: Outcomes): void => this.answerWrites(request, writes, checked, outcomes)
      if (sound.length === 0) done([])
      else this.shared.committer.submit(sound, done)
    })
  }

  /**
   * Sends the outcomes of as many of the writes as fit in a frame. The client resends the writes that get no outcome,
   * which is safe because a repeated write is not stored twice.
   */
  private answerWrites(
    request: number,
    writes: ReadonlyArray<Wire.Write>,
    checked: ReadonlyArray<CheckedWrite | Refusal>,
    committed: Outcomes
  ): void {
    const outcomes: Array<Wire.Outcome> = []
    let [next, bytes] = [0, 0]
    for (const [i, check] of checked.entries()) {
      const result = "code" in check ? check : committed?.[next++]
      if (result === undefined || bytes >= Wire.JOURNAL_FRAME_BYTES) break
      const outcome = outcomeOf(result, writes[i] ?? {})
      outcomes.push(outcome)
      bytes += Wire.wireBytes(outcome.entry ?? {})
    }
    this.answer(committed === undefined ? { request, retry: DOWN } : { request, outcomes })
  }

  private read(reading: Reading): void {
    const { request, journal, read } = reading
    const { followers } = this.shared
    if (this.cancelled.has(request)) this.forget(request)
    if (!this.open.has(request)) return
    const cancel = followers.hold(journal, read, () => this.read(reading))
    this.open.set(request, cancel)
    if (cancel !== undefined) return
    if (this.shared.unsentBytes >= MAX_UNSENT_BYTES) {
      this.answer({ request, retry: BUSY })
    } else if (this.pages >= MAX_PAGES) {
      this.queued.push(reading)
    } else {
      this.pages++
      followers.read(journal, read, (page) => this.answerRead(reading, page))
    }
  }

  private answerRead(reading: Reading, page: Wire.Page | undefined): void {
    const { request, read } = reading
    const hasExpired = read.first !== undefined && read.first < (page?.first ?? 1)
    const isNews = hasExpired || page?.reset !== undefined || page?.cursor?.change !== read.after?.change
    if (page === undefined) {
      this.answer({ request, retry: DOWN }, () => this.pageDone())
    } else if (isNews || !read.wait || read.before !== undefined) {
      this.answer({ request, page }, () => this.pageDone())
    } else {
      this.pageDone()
      this.read(reading)
    }
  }

  private pageDone(): void {
    this.pages--
    for (let left = this.queued.length; left > 0 && this.pages < MAX_PAGES; left--) {
      const next = this.queued.shift()
      if (next !== undefined) this.read(next)
    }
  }

  /**
   * Sends the answer to a request. Pages use a lane of their own, so that the answer to a write does not wait behind a
   * large page.
   */
  private answer(frame: Wire.JournalFrame & { readonly request: number }, onSent?: () => void): void {
    if (!this.open.has(frame.request)) return
    const bytes = Wire.JournalFrame.encode(frame)
    this.unsentBytes += bytes.length
    this.shared.unsentBytes += bytes.length
    this.line.send(frame.page ? "journal pages" : "journal answers", bytes, () => {
      this.unsentBytes -= bytes.length
      this.shared.unsentBytes -= bytes.length
      this.forget(frame.request)
      onSent?.()
    })
  }

  private forget(request: number): void {
    this.open.get(request)?.()
    this.cancelled.delete(request)
    if (this.open.delete(request)) this.shared.requests--
  }
}
