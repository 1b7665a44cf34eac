/**
 * Sends requests to a relay that has a database, and retries each until it is answered. A request survives a lost link,
 * a move to another relay and an outage of the database, so every request must be safe to carry out twice.
 */
import { onAbort } from "../base/Abort.js"
import { printable } from "../base/Errors.js"
import type { Eventually } from "../base/Eventually.js"
import { randomBytes } from "../crypto/Platform.js"
import type { DatabaseOffer } from "../link/Remote.js"
import type { Line, Membership, Running, Talking } from "../node/Node.js"
import { type Cursor, JournalFrame, MAX_REQUESTS, type Page } from "../wire/JournalFrame.js"
import type { Timers } from "./Timers.js"
import { type JournalError, journalError } from "./Values.js"

/**
 * The first delay, in milliseconds, before retrying a request to a relay whose database is down. It doubles with each
 * retry.
 */
const FIRST_PAUSE = 200
const LONGEST_PAUSE = 2000

/**
 * The maximum number of reads in progress. A read may wait for new entries for ever, so this is below a relay's limit
 * on unanswered requests (`MAX_REQUESTS`), to leave room for writes.
 */
const MAX_READS = 1000

const NO_DATABASE =
  "The relay has no database, so it keeps no journals or documents. Start it with --database, or give it the option database."

/** A link to a relay that keeps journals. */
export interface Route {
  readonly line: Line
  readonly database: DatabaseOffer
}

export interface Asking {
  /** Builds the request anew for each attempt. It returns `undefined` if the request is no longer needed. */
  readonly build: (route: Route) => Eventually<JournalFrame | undefined>
  /** Called with the reason whenever the request is held up, for example because no relay can be reached. */
  readonly onTrouble?: ((reason: string) => void) | undefined
  readonly signal?: AbortSignal | undefined
}

interface Request {
  readonly line: Line
  readonly isRead: boolean
  readonly done: (answer?: JournalFrame) => void
}

export const closedError = (): JournalError =>
  journalError("NodeStopped", "The journal closed before the call was done.")

export class Relays {
  /**
   * Who this node is logged in as. `self` is unset until a relay has admitted the node.
   *
   * `user` is the user that the relay confirmed. It is unset for a guest, and in a room without logins. `owner` is the
   * same as `user`, except that it is `""` for a guest. It is saved with each pending write, to say whose write it is.
   */
  self: { readonly user: string | undefined; readonly owner: string | undefined } | undefined
  /**
   * The link on which requests are sent. Relays may have different databases, so the node switches links in only two
   * cases: the link fails, or its relay cannot reach the database and another relay shares that database.
   */
  route: Route | undefined
  /** Callbacks that run whenever `route`, `self` or `failure` may have changed. */
  readonly listeners = new Set<() => void>()
  private readonly unanswered = new Map<number, Request>()
  private reads = 0
  private requests = 0

  constructor(
    private readonly node: Running & Membership & Talking,
    private readonly timers: Timers
  ) {}

  /**
   * The error that every request now fails with, because the node has stopped or none of its relays has a database. It
   * is unset if a request can be sent, or if waiting for a link may help.
   */
  get failure(): JournalError | undefined {
    const { stopped, lines } = this.node
    if (stopped !== undefined) return journalError("NodeStopped", stopped.message)
    if (this.route !== undefined || !lines.hasAllRelays) return undefined
    return this.routes().length === 0 ? journalError("NoDatabase", NO_DATABASE) : undefined
  }

  /**
   * Works out again which relay to use and who this node's user is. Call it when a link has opened or closed, when a
   * relay has confirmed this node's login, and when the node has stopped.
   */
  update(closed?: Line): void {
    const { grants, id, run } = this.node
    const routes = this.routes()
    const grant = grants.ofRun(id, run)
    // In a room with logins, wait for the relay's first message, a signed grant that names this node's user. Until then
    // we cannot tell which of the saved writes this node may send.
    const isKnown = routes.length > 0 && (grants.guard === undefined || grant !== undefined)
    const user = grants.guard === undefined ? undefined : grant?.terms.user
    const owner = grants.guard === undefined ? undefined : (user ?? "")
    if (isKnown && (this.self === undefined || this.self.owner !== owner)) this.self = { user, owner }
    if (!routes.some(({ line }) => line === this.route?.line)) this.route = isKnown ? routes[0] : undefined
    for (const { line, done } of [...this.unanswered.values()]) if (line === closed) done()
    for (const listener of [...this.listeners]) listener()
  }

  /** Whether `line` is still open, and its relay has the same database as the relay to which requests are now sent. */
  isServing(line: Line | undefined): boolean {
    return this.routes().some((route) => route.line === line && route.database.id === this.route?.database.id)
  }

  /**
   * Call this when a frame on the link could not be decoded. It fails all the reads in progress on that link, because
   * the frame may have been the answer to one of them, which would otherwise wait for ever.
   */
  garbled(line: Line): void {
    for (const request of [...this.unanswered.values()]) if (request.line === line && request.isRead) request.done({})
  }

  answered(line: Line, answer: JournalFrame): void {
    const request = this.unanswered.get(answer.request ?? -1)
    if (request?.line === line) request.done(answer)
  }

  /**
   * Sends a request, with retries, and resolves with the relay's answer, or with `undefined` if `build` returned no
   * request. It rejects only with a `JournalError`.
   */
  async ask({ build, onTrouble, signal }: Asking): Promise<JournalFrame | undefined> {
    for (let pause = FIRST_PAUSE; ; ) {
      const { route, failure } = this
      if (signal?.aborted) throw closedError()
      if (failure !== undefined) throw failure
      if (route === undefined) {
        const { trouble } = this.node.lines
        if (trouble !== undefined) onTrouble?.(trouble)
        await this.change(signal)
        continue
      }
      const request = await build(route)
      if (request === undefined) return undefined
      if (this.unanswered.size >= MAX_REQUESTS) {
        await this.change(signal, FIRST_PAUSE)
        continue
      }
      const answer = route === this.route && !signal?.aborted ? await this.send(route.line, request, signal) : undefined
      if (answer === undefined) continue
      if (answer.retry === undefined) return answer
      this.node.debug?.(`a journal has to wait: ${answer.retry}`)
      onTrouble?.(printable(answer.retry))
      this.tryAnother(route)
      // The pause is partly random, so that a relay's clients do not all come back at once.
      await this.change(signal, pause * (0.5 + (randomBytes(1)[0] ?? 0) / 512))
      pause = Math.min(LONGEST_PAUSE, 2 * pause)
    }
  }

  /** Asks a relay for one page of a journal's entries or changes. */
  async page(asking: Asking): Promise<Page & { readonly cursor: Cursor }> {
    if (this.reads >= MAX_READS) {
      throw journalError("LimitExceeded", `A node can follow or read ${MAX_READS} journals at once; close some first.`)
    }
    this.reads++
    const page = (await this.ask(asking).finally(() => this.reads--))?.page
    if (page?.cursor === undefined) throw journalError("InvalidMessage", "The relay's answer is not a page of entries.")
    return { ...page, cursor: page.cursor }
  }

  /** Resolves when a link has opened or closed, when the signal is aborted, or after `millis`. */
  change(signal: AbortSignal | undefined, millis?: number): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        this.listeners.delete(done)
        stopListening()
        cancel?.()
        resolve()
      }
      const cancel = millis === undefined ? undefined : this.timers.after(millis, done)
      this.listeners.add(done)
      const stopListening = onAbort(signal, done)
      if (signal?.aborted || this.node.stopped) done()
    })
  }

  private routes(): Array<Route> {
    return [...this.node.lines.all()].flatMap((line) => {
      const { role, supports } = line.remote
      return role === "to-relay" && supports.database ? { line, database: supports.database } : []
    })
  }

  /**
   * After a relay has failed to reach its database, switches to the next relay that uses the same database, in case
   * that relay can still reach it.
   */
  private tryAnother(failed: Route): void {
    if (failed !== this.route) return
    const same = this.routes().filter(({ database }) => database.id === failed.database.id)
    const place = same.findIndex(({ line }) => line === failed.line)
    if (same.length > 1) this.route = same[(place + 1) % same.length]
  }

  /** Sends a request once. Resolves with `undefined` if the link closes or the signal is aborted before the answer. */
  private send(line: Line, frame: JournalFrame, signal: AbortSignal | undefined): Promise<JournalFrame | undefined> {
    return new Promise((resolve) => {
      const request = this.requests++
      const lane = frame.writes ? "journal writes" : "journal reads"
      const done = (answer?: JournalFrame): void => {
        this.unanswered.delete(request)
        stopListening()
        resolve(answer)
      }
      const cancel = (): void => {
        line.send(lane, JournalFrame.encode({ request, cancel: true }))
        done()
      }
      this.unanswered.set(request, { line, isRead: frame.read !== undefined, done })
      const stopListening = onAbort(signal, cancel)
      line.send(lane, JournalFrame.encode({ ...frame, request }))
    })
  }
}
