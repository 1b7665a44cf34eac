/**
 * Finds out whether another member has this one's edits. It only asks: `Sync` gets the edits there.
 *
 * It asks one member at a time, when the typing pauses or a flush waits, and goes round the members until one says yes.
 * Edits that are made meanwhile wait for the next round, so a flush ends even if the typing does not. A provider of an
 * earlier release takes no questions, but a pull from it shows what it has. That costs the document's whole list of
 * deletions, so it is done only for a flush.
 */
import type * as Y from "yjs"
import type { Standing } from "./Fact.js"
import { isYes, mergeEdits, questionsFor } from "./Question.js"
import { contains } from "./Replica.js"
import type { Port } from "./Room.js"
import { unref } from "./Timer.js"

/** How long the typing must pause before it asks, if no flush waits. All times are in milliseconds. */
const PAUSE = 1000
/** The delay after a no doubles from the first of these to the second, or to the third if no flush waits. */
const FIRST_RETRY = 25
const LAST_FLUSH_RETRY = 1000
const LAST_RETRY = 30_000
/** How long an answer may take. It doubles whenever it was not enough, for lines that are slower than that. */
const FIRST_PATIENCE = 2000
const LAST_PATIENCE = 60_000
/** How many edits are kept apart before they are merged, which takes time in proportion to all that is unconfirmed. */
const MAX_PIECES = 256
const NEVER = Number.POSITIVE_INFINITY

interface Flush {
  /** How many edits had been made when it was called. */
  readonly count: number
  readonly resolve: () => void
  readonly reject: (error: Error) => void
}

const failure = (code: string, message: string): Error => Object.assign(new Error(message), { code })
const stopped = (): Error => failure("NodeStopped", "The provider was destroyed before another member had its edits.")

/** What `Confirmer` needs of `Sync`. */
export interface ConfirmerHost {
  /** `isLacked` may have changed, or `turn` may have something to do. */
  readonly wake: () => void
  /** `hasUnconfirmed` has changed. */
  readonly changed: () => void
  /** Pulls from a writer, and then calls `saw`. */
  readonly pull: () => void
}

export class Confirmer {
  /** The members that can confirm, the one to ask next first, each with whether it takes questions. */
  private readonly members = new Map<string, boolean>()
  /** How many edits have been made, and how many of the first of them are confirmed. */
  private count = 0
  private confirmed = 0
  /** The edits that it is asking about, `count` as of the last of them, and how often it has tried. */
  private round: { readonly edits: Y.Snapshot; readonly count: number; tries: number } | undefined
  /** The edits made since the round began. */
  private later: Array<Y.Snapshot> = []
  private flushes: Array<Flush> = []
  private editedAt = -NEVER
  private triedAt = -NEVER
  private patience = FIRST_PATIENCE
  private asking: AbortController | undefined
  private isClosed = false

  constructor(
    private readonly port: Port,
    private readonly host: ConfirmerHost,
    /** What the document holds at the start, if anything. It counts as one edit. */
    brought: Y.Snapshot | undefined
  ) {
    if (brought !== undefined) this.count = this.later.push(brought)
  }

  get hasUnconfirmed(): boolean {
    return this.confirmed < this.count
  }

  /** Whether the room seems to lack some edit: a try has come to nothing, or there is nobody to ask. */
  get isLacked(): boolean {
    return this.asking === undefined && (this.members.size === 0 || (this.round?.tries ?? 0) > 0)
  }

  add(edits: Y.Snapshot): void {
    const { hasUnconfirmed } = this
    this.count++
    this.editedAt = performance.now()
    if (this.later.push(edits) > MAX_PIECES) this.later = [mergeEdits(this.later)]
    if (!hasUnconfirmed) this.host.changed()
  }

  /** Notes what a member states, or with `undefined` that it has gone. */
  hear(id: string, standing: Standing | undefined, mayEdit: boolean): void {
    const isNew = !this.members.has(id)
    if (standing === undefined || !(standing.confirms || mayEdit)) return void this.members.delete(id)
    this.members.set(id, standing.confirms)
    if (!isNew || !this.hasUnconfirmed) return
    if (this.round !== undefined) this.round.tries = 0
    this.host.wake()
  }

  flush(): Promise<void> {
    if (!this.hasUnconfirmed) return Promise.resolve()
    if (this.isClosed) return Promise.reject(stopped())
    if (this.round !== undefined && this.flushes.length === 0) this.round.tries = 0
    return new Promise((resolve, reject) => this.flushes.push({ count: this.count, resolve, reject }))
  }

  /** Another member has this version. */
  saw(theirs: Y.Snapshot): void {
    if (this.round !== undefined && contains(theirs, this.round.edits)) this.confirm(this.round.count)
    if (this.round !== undefined || !this.hasUnconfirmed || !contains(theirs, mergeEdits(this.later))) return
    this.later = []
    this.confirm(this.count)
  }

  /** Asks a member if that is due, and says when to call again. */
  turn(now: number): number {
    if (!this.hasUnconfirmed || this.asking !== undefined) return NEVER
    const isFlushing = this.flushes.length > 0
    const next = [...this.members].find(([, takesQuestions]) => takesQuestions || isFlushing)
    if (next === undefined) return NEVER
    const tries = this.round?.tries ?? 0
    const delay = tries && Math.min(FIRST_RETRY * 2 ** (tries - 1), isFlushing ? LAST_FLUSH_RETRY : LAST_RETRY)
    const dueAt = Math.max(this.triedAt + delay, isFlushing ? 0 : this.editedAt + PAUSE)
    if (dueAt > now) return dueAt
    void this.ask(...next)
    return NEVER
  }

  /** Abandons the question that is under way. */
  stop(): void {
    this.asking?.abort()
  }

  /** Rejects the flushes that wait, because this member may not edit. */
  forbid(): void {
    for (const { reject } of this.flushes.splice(0)) {
      reject(failure("Forbidden", "This login may not edit the document, so its edits were not sent."))
    }
  }

  close(): void {
    this.isClosed = true
    for (const { reject } of this.flushes.splice(0)) reject(stopped())
  }

  private async ask(id: string, takesQuestions: boolean): Promise<void> {
    this.round ??= { edits: mergeEdits(this.later.splice(0)), count: this.count, tries: 0 }
    const { round } = this
    if (!takesQuestions) this.host.pull()
    if (takesQuestions && (await this.has(id, round.edits))) {
      if (round === this.round) this.confirm(round.count)
    } else {
      round.tries++
      const known = this.members.get(id)
      if (known !== undefined && this.members.delete(id)) this.members.set(id, known)
    }
    this.triedAt = performance.now()
    this.host.wake()
  }

  /** A member that cannot be asked, or takes too long, counts as saying no. */
  private async has(id: string, edits: Y.Snapshot): Promise<boolean> {
    const asking = new AbortController()
    const giveUp = (): void => {
      this.patience = Math.min(LAST_PATIENCE, 2 * this.patience)
      asking.abort()
    }
    const timer = unref(setTimeout(giveUp, this.patience))
    this.asking = asking
    try {
      for (const question of questionsFor(edits)) {
        if (!isYes(await this.port.request(id, question, asking.signal))) return false
      }
      return true
    } catch {
      return false
    } finally {
      clearTimeout(timer)
      this.asking = undefined
    }
  }

  private confirm(count: number): void {
    this.round = undefined
    this.confirmed = count
    for (const flush of this.flushes) if (flush.count <= count) flush.resolve()
    this.flushes = this.flushes.filter((flush) => flush.count > count)
    if (!this.hasUnconfirmed) this.host.changed()
  }
}
