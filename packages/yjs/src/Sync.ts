/**
 * Keeps a document in step with the room. Small edits are broadcast, at best effort. All else is healed by digests: a
 * writer states the digest of its version, and a member that has not got that version pulls a diff.
 *
 * Every member hears every statement, so a writer makes one only
 * - at once, when it has an edit that it could not broadcast;
 * - when the document has gone quiet, and no other writer states the same digest;
 * - soon after a pull has shown it to be ahead, or when nobody has stated anything during `MAX_WAIT` of editing. In
 *   these cases it holds back if another writer speaks first, since a pull from that one shows if it is still ahead.
 *
 * Nobody can pull from a member that has left, so a member also broadcasts, if they are small, the document that it
 * starts with, and the difference by which it finds itself ahead while it catches up.
 */
import * as Y from "yjs"
import { Confirmer } from "./Confirmer.js"
import type { Standing } from "./Fact.js"
import { Outbox } from "./Outbox.js"
import { isEmpty, Puller } from "./Puller.js"
import { answer, editsOf } from "./Question.js"
import type { Replica } from "./Replica.js"
import type { Port } from "./Room.js"
import { unref } from "./Timer.js"

/** How long the author of the last edit waits for another. The rest wait longer, so that they hear its statement. */
const QUIET = 1000
const MAX_WAIT = 10_000
/** The least time between two statements of edits that were not broadcast. */
const SPACING = 100
const NEVER = Number.POSITIVE_INFINITY

export class Sync {
  /** What this member states. */
  standing: Standing
  /**
   * It is connected, and has caught up with the writers since it connected. An empty document stops being synced when a
   * writer turns up that has something.
   */
  isSynced = false
  private isConnected = false
  /** Unknown until the port has told of this member. Meanwhile edits go to the port, which refuses a reader's. */
  private isWriter: boolean | undefined
  /**
   * It may have edits that no other member has: it brought some, or made some while not synced. Only then
   * does it broadcast a difference, or after a split every member of one side would broadcast the same one.
   */
  private mayHaveNews: boolean
  private readonly outbox: Outbox
  private readonly puller: Puller
  private readonly confirmer: Confirmer
  /** The deadlines of the three kinds of statement, in the order of the header. */
  private urgentAt = NEVER
  private quietAt = NEVER
  private unlessHeardAt = NEVER
  private statedAt = -NEVER
  private timer: ReturnType<typeof setTimeout> | undefined
  private timerAt = NEVER

  constructor(
    port: Port,
    private readonly replica: Replica,
    /** `standing`, `isSynced` or `hasUnconfirmed` may have changed. */
    private readonly changed: () => void
  ) {
    const skipped = (): void => {
      // Offline it takes no note: the pull that follows each connection shows whether the room lacks the edit.
      if (this.isConnected) this.urgentAt = this.statedAt + SPACING
      this.wake()
    }
    const ahead = ({ sv }: Y.Snapshot): void => {
      this.unlessHeardAt = Math.min(this.unlessHeardAt, performance.now() + this.jitter())
      if (this.mayHaveNews) this.outbox.add(Y.encodeStateAsUpdate(replica.doc, Y.encodeStateVector(sv)))
      this.mayHaveNews = false
    }
    this.outbox = new Outbox(port, () => this.isWriter !== false, skipped)
    const ended = (): void => this.wake()
    this.puller = new Puller(port, replica, { ended, saw: (theirs) => this.confirmer.saw(theirs), ahead })
    const brought = isEmpty(replica) ? undefined : Y.snapshot(replica.doc)
    this.confirmer = new Confirmer(port, { wake: () => this.wake(), changed, pull: () => this.doubt(0) }, brought)
    this.standing = { ready: false, digest: undefined, filled: !isEmpty(replica), confirms: true }
    this.mayHaveNews = !isEmpty(replica)
    if (this.mayHaveNews) this.outbox.add(Y.encodeStateAsUpdate(replica.doc))
  }

  /** Whether some local edit is not yet known to be with another member. The document that it started with counts. */
  get hasUnconfirmed(): boolean {
    return this.confirmer.hasUnconfirmed
  }

  /**
   * Resolves once another member has all local edits made so far, and waits while there is none. It rejects with the
   * code `Forbidden` if this member may not edit and the room lacks them, and with `NodeStopped` after `close`.
   */
  flush(): Promise<void> {
    const flushed = this.confirmer.flush()
    if (this.isWriter === false && !this.isConnected) this.confirmer.forbid()
    this.wake()
    return flushed
  }

  /** Ends its work for good, and rejects the flushes that wait. */
  close(): void {
    this.setConnected(false)
    this.confirmer.close()
  }

  /** Answers a request if it is another member's question about its edits. Throws `Malformed`. */
  answer(request: Uint8Array): Uint8Array | undefined {
    return answer(this.replica, request)
  }

  setConnected(isConnected: boolean): void {
    this.outbox.setConnected(isConnected)
    this.isConnected = isConnected
    this.isSynced = false
    if (isConnected) {
      this.puller.doubt(0)
      this.compareLater()
    } else {
      this.puller.stop()
      this.confirmer.stop()
      clearTimeout(this.timer)
      this.timerAt = NEVER
    }
    this.wake()
  }

  /** Notes whether this member may edit. */
  setWriter(isWriter: boolean): void {
    if (isWriter === this.isWriter) return
    // Some of what it edited as a reader may have been refused, or have been too much to keep for a broadcast.
    if (this.isWriter === false && this.hasUnconfirmed) this.urgentAt = 0
    this.isWriter = isWriter
    this.outbox.flush()
    this.compareLater()
    this.wake()
  }

  /** Notes what another member states, or with `undefined` that it has gone. */
  hear(id: string, stated: Standing | undefined, mayEdit = true): void {
    this.confirmer.hear(id, stated, mayEdit)
    const standing = mayEdit ? stated : undefined
    if (this.puller.hear(id, standing)) {
      if (standing?.digest !== undefined) this.unlessHeardAt = NEVER
      // In a document that is never quiet, old statements would pile up, and a newcomer would pull for each.
      const isOutdone = standing?.digest !== undefined && performance.now() > this.statedAt + MAX_WAIT
      if (isOutdone) this.standing = { ...this.standing, digest: undefined }
      if (this.quietAt === NEVER) this.compareLater()
      this.wake()
    } else if (standing === undefined || this.puller.isBehind) this.wake()
  }

  /** The document has changed: by this provider's hand, or by the app's or another provider's. */
  updated(update: Uint8Array, origin: unknown): void {
    this.replica.changed()
    const isLocal = origin !== this.replica.origin
    if (isLocal) this.outbox.add(update)
    if (isLocal && !this.isSynced) this.mayHaveNews = true
    this.compareLater(isLocal ? QUIET : undefined)
    if (isLocal) this.confirmer.add(editsOf(update))
  }

  /** Applies a broadcast. Throws `Malformed`. */
  receive(update: Uint8Array): void {
    const { pendingBytes } = this.replica
    this.replica.apply(update)
    // Only growth counts, so that an update whose forerunner nobody has causes one pull and no more.
    if (this.replica.pendingBytes > pendingBytes) this.doubt()
  }

  /** A broadcast may have been lost. */
  doubt(delay?: number): void {
    this.puller.doubt(delay)
    this.wake()
  }

  /** Spreads the writers out in time, so that the first to speak spares the others. */
  private jitter(): number {
    return Math.random() * Math.min(5000, 100 * this.puller.writerCount)
  }

  private compareLater(delay = 1.5 * QUIET + this.jitter()): void {
    const now = performance.now()
    this.quietAt = now + delay
    this.unlessHeardAt = Math.min(this.unlessHeardAt, now + MAX_WAIT + delay)
    this.wake(this.quietAt)
  }

  private wake(at = 0): void {
    if (!this.isConnected || at >= this.timerAt) return
    clearTimeout(this.timer)
    this.timerAt = at
    this.timer = unref(setTimeout(() => this.turn(), Math.max(0, Math.ceil(at - performance.now()))))
  }

  private turn(): void {
    const now = performance.now()
    this.timerAt = NEVER
    const pullAt = this.puller.turn(now)
    const { isBehind, writerCount } = this.puller
    if (this.puller.lacksAll) this.isSynced = false
    if (!this.isSynced && !isBehind) {
      this.isSynced = true
      this.mayHaveNews = false
      this.standing = { ...this.standing, ready: true, filled: !isEmpty(this.replica) }
      // With no writer to pull from, nothing else would tell the readers of this document.
      if (writerCount === 0) this.urgentAt = now
    }
    // A member that is about to pull has a digest that is about to change.
    if (this.quietAt <= now && isBehind) this.quietAt = now + QUIET
    if (Math.min(this.urgentAt, this.quietAt, this.unlessHeardAt) <= now) this.state(now)
    if (this.isWriter === false && !isBehind && this.confirmer.isLacked) this.confirmer.forbid()
    this.wake(Math.min(pullAt, this.confirmer.turn(now), this.urgentAt, this.quietAt, this.unlessHeardAt))
    this.changed()
  }

  private state(now: number): void {
    this.urgentAt = this.quietAt = this.unlessHeardAt = NEVER
    const version = this.isWriter ? this.replica.version : undefined
    if (version?.digest === this.standing.digest) return
    const isNews = version !== undefined && version.snapshot.sv.size > 0 && !this.puller.isStated(version.digest)
    this.standing = { ...this.standing, digest: isNews ? version.digest : undefined }
    if (isNews) this.statedAt = now
  }
}
