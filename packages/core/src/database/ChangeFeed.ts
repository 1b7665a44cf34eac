/**
 * Passes every change of every journal to the app's `onChanges` callback.
 *
 * The database serves as the queue: each journal's row says how far its changes have been delivered. Only the relay
 * that holds the database's lease delivers. It reads one batch, waits for the app to accept it, and then records the
 * delivery. Each retry reads the batch afresh, so a receiver that is down uses no memory here, and is never sent
 * content that has been removed in the meantime.
 */
import * as Cause from "effect/Cause"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Metric from "effect/Metric"
import type * as Scope from "effect/Scope"
import { type Answer, ask } from "../base/Answer.js"
import { printable } from "../base/Errors.js"
import { waitAtMost } from "../base/Patience.js"
import { MAX_CHANGES, markDelivered, readBatch } from "./ChangeBatch.js"
import type { Database } from "./Database.js"
import { counter, type Health } from "./Health.js"
import { whileLeased } from "./Lease.js"
import type { StoredChange } from "./Stored.js"

// The durations below are in milliseconds.
/** How many milliseconds the app's `onChanges` callback may take to handle one batch. */
const TIMEOUT = 30_000
/**
 * A delivery counts as slow if it takes at least this long. A slow delivery that fails has probably run into a timeout,
 * here or in the app, and a batch of the same size would do so for ever. So the next batch is half as large. Batches
 * grow again only after deliveries that are not slow.
 */
const SLOW = 1000
/** The delay in milliseconds before retrying a failed delivery. It doubles with each further failure. */
const FIRST_PAUSE = 250
const LONGEST_PAUSE = 8000
/**
 * How many milliseconds to pause once every change has been delivered, so that new changes gather into one batch. Each
 * batch costs a database commit, and these commits must not crowd out the members' writes.
 */
const GATHER = 25
/** How often, in milliseconds, to poll for changes made by other relays, in case a notification is lost. */
const POLL_EVERY = 1000
const MEASURE_EVERY = 2000
/**
 * How many milliseconds a closing relay waits for the batch that is being delivered, so that the relay which takes over
 * need not send that batch again. If the app has not answered by then, it may still be working on the batch. The relay
 * then leaves its lease to expire, so that the next relay does not send later changes right away.
 */
const CLOSE_PATIENCE = 1000

/** The metric of undelivered changes is summed over at most this many journals. */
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

/**
 * Delivers journal changes to `onChanges` until the scope closes. Returns a function to call whenever a journal may
 * have changed.
 */
export const startChangeFeed = Effect.fnUntraced(function* (
  database: Database,
  health: Health,
  onChanges: OnChanges
): Effect.fn.Return<() => void, never, Scope.Scope> {
  const hasNews = Effect.unsafeMakeLatch(false)
  const isIdle = Effect.unsafeMakeLatch(true)
  let isClosing = false
  let leavesCallRunning = false
  let maxChanges = MAX_CHANGES
  /** The reason for the latest failure, and the reason that was last logged. It is unset while deliveries succeed. */
  let failing: { readonly latest: string; readonly logged: string } | undefined

  const deliver = Effect.fnUntraced(function* (changes: ReadonlyArray<StoredChange>) {
    const onTimeout = (): Error => new Error(`no answer in ${TIMEOUT / 1000} s`)
    const call = Effect.disconnect(ask(() => onChanges(changes)))
    const [took, exit] = yield* Effect.timed(Effect.exit(Effect.timeoutFail(call, { duration: TIMEOUT, onTimeout })))
    const isSlow = Duration.toMillis(took) >= SLOW
    if (Exit.isSuccess(exit)) {
      if (failing) yield* Effect.logInfo("Changes of journals are being delivered again.")
      failing = undefined
      if (!isSlow) maxChanges = Math.min(MAX_CHANGES, Math.max(maxChanges, 2 * changes.length))
      yield* Metric.update(delivered, changes.length)
      return true
    }
    if (isSlow) maxChanges = Math.ceil(changes.length / 2)
    const error = Cause.squash(exit.cause)
    const why = printable(String(Object(error).message ?? error))
    // A new reason is logged once it has come twice in a row, since some errors have a different text each time.
    if (failing === undefined || (why === failing.latest && why !== failing.logged)) {
      failing = { latest: why, logged: why }
      yield* Effect.logError(`Changes of journals were not delivered, and will be sent again: ${why}`)
    } else failing = { ...failing, latest: why }
    yield* Metric.increment(failures)
    return false
  })

  const step: Effect.Effect<"idle" | "caught-up" | "behind" | "failed"> = Effect.gen(function* () {
    hasNews.unsafeClose()
    isIdle.unsafeClose()
    const batch = (yield* health.attempt("read", readBatch(database, maxChanges)))?.value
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
  // Only the relay that is delivering changes reports a backlog. The others report 0, so that the sum over all relays
  // is right.
  const measuring = Effect.ensuring(Effect.forever(Effect.zipRight(measure, Effect.sleep(MEASURE_EVERY))), show(0, 0))

  // Read each metric once, because Effect lists a metric only after its first use.
  yield* Effect.all([Metric.value(delivered), Metric.value(failures), Metric.value(backlog), Metric.value(waitSeconds)])
  const job = Effect.raceFirst(delivering, measuring)
  yield* Effect.forkScoped(Effect.interruptible(whileLeased(database, health, job, () => leavesCallRunning)))
  yield* Effect.addFinalizer(() => {
    isClosing = leavesCallRunning = true
    const ended = Effect.map(isIdle.await, () => {
      leavesCallRunning = false
    })
    return waitAtMost(CLOSE_PATIENCE, ended)
  })
  return () => hasNews.unsafeOpen()
})
