/**
 * Sends one journal's drafts, in the order in which they were made.
 *
 * Only one request is under way at a time, and drafts made in the meantime are batched into the next request. That
 * keeps them in order through any retry. A relay carries out a write only once, however often it is sent.
 */
import { printable } from "../base/Errors.js"
import { Action, JOURNAL_FRAME_BYTES, MAX_WRITES, type Outcome, wireBytes } from "../wire/JournalFrame.js"
import type { AuthorKeys } from "./AuthorKeys.js"
import type { Draft } from "./Drafts.js"
import { merge } from "./Precedence.js"
import type { Relays, Route } from "./Relays.js"
import type { Seals, Stored } from "./Seals.js"
import { codeOf, JournalError, journalError } from "./Values.js"

/** The entry as the relay has stored it, or why the write failed. */
export type Result = Stored | JournalError

export interface WriterHost {
  readonly relays: Relays
  readonly keys: AuthorKeys
  readonly seals: Seals
  /**
   * Resolves once the drafts made so far have been saved in the storage, and any drafts that other tabs left in the
   * storage have been loaded.
   */
  readonly ready: () => Promise<unknown>
  /** Whether a caller is waiting for the draft's result. That is true only of drafts made in this run of the node. */
  readonly isAwaited: (draft: Draft) => boolean
  /** Called each time that a draft is put in a request. */
  readonly sending: (draft: Draft) => void
  /** Called when a draft has been stored or has failed, and so is no longer pending. */
  readonly settled: (draft: Draft, result: Result) => void
}

export const tooLarge = (size: number, max: number): JournalError =>
  journalError("LimitExceeded", `The entry has ${size} bytes, and may have at most ${max}.`)

export class Writer {
  /** The drafts that have no answer yet, oldest first. */
  readonly pending = new Set<Draft>()
  private isRunning = false
  /** After a `NoDatabase` failure, the writer waits for a relay that has a database. Aborting this ends that wait. */
  private resting: AbortController | undefined

  constructor(
    private readonly journal: string,
    private readonly host: WriterHost
  ) {}

  add(draft: Draft): void {
    this.pending.add(draft)
    this.resting?.abort()
    if (!this.isRunning) void this.run()
  }

  /** Moves drafts that a search of the storage has just added ahead of any drafts that were made after them. */
  sortIn(found: ReadonlySet<Draft>): void {
    const all = [...this.pending]
    const queued = all.filter((draft) => !found.has(draft))
    const added = all.filter((draft) => found.has(draft))
    this.pending.clear()
    for (const draft of merge(queued, added)) this.pending.add(draft)
  }

  private async run(): Promise<void> {
    this.isRunning = true
    while (this.pending.size > 0) {
      try {
        await this.sendSome()
      } catch (error) {
        const failure = error instanceof JournalError ? error : journalError("InvalidMessage", String(error))
        // If the relay has no database, fail only the drafts that a caller is waiting for. Keep those loaded from the
        // storage, since the relay may have been started without its database just this once.
        const isKept = (draft: Draft): boolean => failure.code === "NoDatabase" && !this.host.isAwaited(draft)
        for (const draft of [...this.pending]) if (!isKept(draft)) this.settle(draft, failure)
        this.resting = new AbortController()
        if (this.pending.size > 0) await this.host.relays.change(this.resting.signal)
      }
    }
    this.isRunning = false
  }

  private async sendSome(): Promise<void> {
    const { relays, keys, seals, ready } = this.host
    let batch: ReadonlyArray<Draft> = []
    const answer = await relays.ask({
      build: async (route) => {
        await ready()
        const signers = await keys.forSigning()
        batch = this.nextBatch(route)
        if (batch.length === 0) return undefined
        // Wait for `ready()` again, because a draft added during the waits above may not have been saved yet. It must
        // be saved before it is sent, or a crash while it is being sent could lose it.
        const [writes] = await Promise.all([Promise.all(batch.map((draft) => seals.write(draft, signers))), ready()])
        return { journal: this.journal, writes }
      }
    })
    if (answer === undefined) return
    // A relay may return outcomes for only the first few writes, and the rest are then sent again. An answer with no
    // outcomes is faulty, so fail the first write. Otherwise the same batch would be sent for ever.
    const outcomes = answer.outcomes ?? [{ reason: "the relay's answer is not well formed" }]
    const results = await Promise.all(
      batch.slice(0, outcomes.length).map((draft, i) => this.resultOf(draft, outcomes[i]))
    )
    for (const [i, result] of results.entries()) {
      const draft = batch[i]
      if (draft !== undefined) this.settle(draft, result)
    }
  }

  private nextBatch({ database }: Route): Array<Draft> {
    const batch: Array<Draft> = []
    const ids = new Set<string>()
    let bytes = 0
    for (const draft of this.pending) {
      // A batch holds at most one write for each entry. If it held two and was sent again, the earlier write could be
      // refused once but succeed on the retry, and so undo the later write.
      if (batch.length === MAX_WRITES || bytes >= JOURNAL_FRAME_BYTES || ids.has(draft.id)) break
      ids.add(draft.id)
      const size = draft.data?.length ?? 0
      if (size > database.maxEntryBytes) {
        this.settle(draft, tooLarge(size, database.maxEntryBytes))
        continue
      }
      batch.push(draft)
      this.host.sending(draft)
      bytes += wireBytes({ id: draft.id, body: draft.data })
    }
    return batch
  }

  private async resultOf(draft: Draft, { entry, code, reason = "" }: Outcome = {}): Promise<Result> {
    if (entry?.id === draft.id) return this.host.seals.open(this.journal, entry, draft.data)
    const call = draft.action === Action.append ? "append" : draft.action === Action.edit ? "edit" : "removal"
    return journalError(codeOf(code), `The ${call} was refused: ${printable(reason)}.`)
  }

  private settle(draft: Draft, result: Result): void {
    if (this.pending.delete(draft)) this.host.settled(draft, result)
  }
}
