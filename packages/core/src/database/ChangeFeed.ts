/**
 * Hands every change of every journal to the app's `onChanges`.
 *
 * The database is the queue: each journal's row says how far its changes have been delivered. The relay that holds the
 * lease reads one batch, waits for the app to take it, and then records that. Nothing is kept in memory between two
 * tries, so a receiver that is down costs nothing, and it is never sent content that has been removed in the meantime.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Metric from "effect/Metric"
import type * as Scope from "effect/Scope"
import { type Answer, ask } from "../base/Answer.js"
import { printable } from "../base/Errors.js"
import { waitAtMost } from "../base/Patience.js"
import { markDelivered, readBatch } from "./ChangeBatch.js"
import type { Database } from "./Database.js"
import { counter, type Health } from "./Health.js"
import { whileLeased } from "./Lease.js"
import type { StoredChange } from "./Stored.js"

// All in milliseconds.
/** How long the app may take over one batch. */
const TIMEOUT = 30_000
/** The pause after a failure, which doubles with each further one. */
const FIRST_PAUSE = 250
const LONGEST_PAUSE = 8000
/** The pause after catching up. Each batch costs a commit, and those must not crowd out the members' writes. */
const GATHER = 25
/** How often to look for changes by other relays, in case no hint of them comes. */
const POLL_EVERY = 1000
const MEASURE_EVERY = 2000
/** How long a relay that is closing waits for the batch under way, so that the next relay need not repeat it. */
const CLOSE_PATIENCE = 1000

/** The backlog is counted over this many journals at most. */
const MEASURED_JOURNALS = 1000

const delivered = counter("changes_delivered", "Changes of journals that the webhook or onChanges has taken.")
const failures = counter("changes_failures", "Batches of changes that the webhook or onChanges did not take.")
const backlog = Metric.gauge("floodmesh_changes_backlog", {
  description: "Changes that wait for delivery, in the 1,000 journals that have waited longest."
})
const waitSeconds = Metric.gauge("floodmesh_changes_wait_seconds", {
  description: "The longest that a journal with changes to deliver has gone without a delivery."
})

export type OnChanges = (changes: ReadonlyArray<StoredChange>) => Answer<void>

/** Delivers changes until the scope closes. Call the function that it gives when a journal may have changed. */
export const startChangeFeed = Effect.fnUntraced(function* (
  database: Database,
  health: Health,
  onChanges: OnChanges
): Effect.fn.Return<() => void, never, Scope.Scope> {
  const hasNews = Effect.unsafeMakeLatch(false)
  const isIdle = Effect.unsafeMakeLatch(true)
  let isClosing = false
  let isFailing = false

  const deliver = Effect.fnUntraced(function* (changes: ReadonlyArray<StoredChange>) {
    const onTimeout = (): Error => new Error(`no answer in ${TIMEOUT / 1000} s`)
    const call = Effect.disconnect(ask(() => onChanges(changes)))
    const exit = yield* Effect.exit(Effect.timeoutFail(call, { duration: TIMEOUT, onTimeout }))
    if (Exit.isSuccess(exit)) {
      if (isFailing) yield* Effect.logInfo("Changes of journals are being delivered again.")
      yield* Metric.update(delivered, changes.length)
    } else {
      const error = Cause.squash(exit.cause)
      const why = printable(String(Object(error).message ?? error))
      if (!isFailing) yield* Effect.logError(`Changes of journals were not delivered, and will be sent again: ${why}`)
      yield* Metric.increment(failures)
    }
    isFailing = Exit.isFailure(exit)
    return !isFailing
  })

  const step: Effect.Effect<"idle" | "caught-up" | "behind" | "failed"> = Effect.gen(function* () {
    hasNews.unsafeClose()
    isIdle.unsafeClose()
    const batch = (yield* health.attempt("read", readBatch(database)))?.value
    if (batch === undefined) return "failed"
    if (batch.spans.length === 0) return "idle"
    if (batch.changes.length > 0 && !(yield* deliver(batch.changes))) return "failed"
    if (!(yield* health.attempt("write", markDelivered(database, batch)))) return "failed"
    return batch.hasMore ? "behind" : "caught-up"
  }).pipe(Effect.ensuring(isIdle.open))

  const delivering = Effect.gen(function* () {
    for (let pause = FIRST_PAUSE; !isClosing; ) {
      const outcome = yield* step
      if (outcome === "failed") yield* Effect.sleep(pause)
      if (outcome === "caught-up") yield* Effect.sleep(GATHER)
      if (outcome === "idle") yield* Effect.raceFirst(hasNews.await, Effect.sleep(POLL_EVERY))
      pause = outcome === "failed" ? Math.min(2 * pause, LONGEST_PAUSE) : FIRST_PAUSE
    }
    return yield* Effect.never
  })

  const show = (changes: number, millis: number): Effect.Effect<void> =>
    Effect.zipRight(Metric.set(backlog, changes), Metric.set(waitSeconds, millis / 1000))
  const measure = Effect.gen(function* () {
    const behind = (yield* health.attempt("read", database.undelivered(MEASURED_JOURNALS)))?.value
    if (behind === undefined) return
    const changes = behind.reduce((sum, journal) => sum + journal.change - journal.delivered, 0)
    yield* show(changes, behind[0]?.waited ?? 0)
  })
  // Only the holder of the lease reports a backlog, so that the sum over all relays is right.
  const measuring = Effect.ensuring(Effect.forever(Effect.zipRight(measure, Effect.sleep(MEASURE_EVERY))), show(0, 0))

  // A metric is listed only once it has been used.
  yield* Effect.all([Metric.value(delivered), Metric.value(failures), Metric.value(backlog), Metric.value(waitSeconds)])
  yield* Effect.forkScoped(Effect.interruptible(whileLeased(database, health, Effect.raceFirst(delivering, measuring))))
  yield* Effect.addFinalizer(() => {
    isClosing = true
    return waitAtMost(CLOSE_PATIENCE, isIdle.await)
  })
  return () => hasNews.unsafeOpen()
})
