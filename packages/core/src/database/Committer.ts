/**
 * Commits the writes of all of a relay's clients. One transaction runs at a time, and writes that arrive during it are
 * batched into the next one, so that many writers share the wait for the disk.
 */
import * as Effect from "effect/Effect"
import { Fifo } from "../base/Fifo.js"
import { randomBytes } from "../crypto/Platform.js"
import { toHex } from "../wire/Bytes.js"
import { wireBytes } from "../wire/JournalFrame.js"
import type { Database, EntryRow, JournalKey, JournalUpdate } from "./Database.js"
import { appends, type Health, refusals, writeSeconds } from "./Health.js"
import { Batch, bareKey, lookupsFor, type Refusal, type StorageLimits, type Write } from "./Rules.js"

/** No more requests are added to a transaction once its writes total this many bytes. */
const BATCH_BYTES = 2 * 2 ** 20
/** While at least this many bytes of writes are queued for the database, clients are told to try again later. */
const MAX_QUEUED_BYTES = 32 * 2 ** 20

/**
 * The result of each write of a request, in order. `undefined` in place of the array means that the writes may or may
 * not have been stored, and should be sent again.
 */
export type Outcomes = ReadonlyArray<EntryRow | Refusal> | undefined

interface Request {
  readonly writes: ReadonlyArray<Write>
  readonly bytes: number
  readonly arrivedAt: number
  readonly done: (outcomes: Outcomes) => void
}

export class Committer {
  private readonly queue = new Fifo<Request>()
  private queuedBytes = 0
  /** The requests in the transaction that is under way. */
  private current: ReadonlyArray<Request> = []
  isClosed = false
  private readonly hasWork = Effect.unsafeMakeLatch(false)
  private readonly isIdle = Effect.unsafeMakeLatch(true)
  /** Waits until every write that has arrived has been dealt with. */
  readonly drained: Effect.Effect<void> = this.isIdle.await

  constructor(
    private readonly database: Database,
    private readonly limits: StorageLimits,
    private readonly health: Health,
    private readonly date: () => number,
    private readonly committed: (journal: JournalKey) => void
  ) {}

  /** Queues writes, which are applied in their order. `done` is called once, after the commit or its failure. */
  submit(writes: ReadonlyArray<Write>, done: (outcomes: Outcomes) => void): void {
    if (this.isClosed || this.queuedBytes >= MAX_QUEUED_BYTES) {
      done(undefined)
      return
    }
    const bytes = writes.reduce((sum, write) => sum + wireBytes(write), 0)
    this.queue.push({ writes, bytes, arrivedAt: this.date(), done })
    this.queuedBytes += bytes
    this.isIdle.unsafeClose()
    this.hasWork.unsafeOpen()
  }

  /**
   * Commits queued writes until this effect is interrupted. After that, all unfinished writes fail, and so do any that
   * are submitted later.
   */
  get run(): Effect.Effect<never> {
    const next = Effect.suspend(() => {
      if (this.queue.length > 0) return this.commit(this.take())
      this.hasWork.unsafeClose()
      this.isIdle.unsafeOpen()
      return this.hasWork.await
    })
    const close = Effect.sync(() => {
      this.isClosed = true
      for (const { done } of this.current) done(undefined)
      while (this.queue.length > 0) this.queue.shift()?.done(undefined)
    })
    return Effect.ensuring(Effect.forever(next), close)
  }

  private take(): Array<Request> {
    const requests: Array<Request> = []
    for (let bytes = 0, next = this.queue.shift(); next !== undefined; next = this.queue.shift()) {
      requests.push(next)
      this.queuedBytes -= next.bytes
      bytes += next.bytes
      if (bytes >= BATCH_BYTES) break
    }
    return requests
  }

  private commit(requests: ReadonlyArray<Request>): Effect.Effect<void> {
    this.current = requests
    const lookups = lookupsFor(requests.flatMap(({ writes }) => writes))
    let outcomes: ReadonlyArray<NonNullable<Outcomes>> = []
    let updates: ReadonlyArray<JournalUpdate> = []
    const update = this.database.update(lookups, (found) => {
      const batch = new Batch(lookups, found, this.limits, this.date(), toHex(randomBytes(8)))
      outcomes = requests.map(({ writes }) => writes.map((write) => batch.apply(write)))
      updates = batch.updates
      return updates
    })
    return Effect.map(this.health.attempt("write", update), (succeeded) => {
      this.current = []
      for (const [i, { done }] of requests.entries()) done(succeeded && outcomes[i])
      if (!succeeded) return
      for (const update of updates) this.committed(bareKey(update))
      this.count(requests, outcomes, updates)
    })
  }

  private count(
    requests: ReadonlyArray<Request>,
    outcomes: ReadonlyArray<NonNullable<Outcomes>>,
    updates: ReadonlyArray<JournalUpdate>
  ): void {
    const isNew = ({ changes }: JournalUpdate, { added }: EntryRow): boolean => added >= (changes[0]?.number ?? 0)
    const added = updates.flatMap((update) => update.entries.filter((entry) => isNew(update, entry)))
    appends.unsafeUpdate(added.length, [])
    refusals.unsafeUpdate(outcomes.flat().filter((outcome) => "code" in outcome).length, [])
    for (const { arrivedAt } of requests) writeSeconds.unsafeUpdate(Math.max(0, this.date() - arrivedAt) / 1000, [])
  }
}
