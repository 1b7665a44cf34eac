/**
 * Keeps a relay's kicks in its database, so that they outlast a restart and reach the other relays that use it.
 *
 * A kick takes effect in memory first, and never depends on the database. Every relay saves what it learns of a kick,
 * because each may know of logins that the others have not seen, and the database merges what they save.
 */

import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberId from "effect/FiberId"
import type * as Scope from "effect/Scope"
import { waitAtMost } from "../base/Patience.js"
import type { Database, KickRow } from "../database/Database.js"
import type { Health } from "../database/Health.js"
import { type Authority, type GrantingNode, LOGINS_PER_BAN, MEMORY } from "./Authority.js"

/** Milliseconds between polls of the database for other relays' kicks, and between retries of a failed save. */
const POLL_EVERY = 2000
/**
 * By how many milliseconds each poll for new kicks overlaps the previous poll. A kick gets its date before it is
 * committed, and the commit may take ten seconds, so without an overlap we could miss the kick.
 */
const OVERLAP = 15_000
/**
 * An age, in milliseconds, greater than that of any database. The first read uses it to load kicks of any age, because
 * a kick does not expire.
 */
const EVER = 2 ** 42
/** The most kicks that can be queued for saving in the database. Further kicks take effect, but are not saved. */
const MAX_UNSAVED = 10_000
/** The longest that we wait for kicks to be saved in the database, in milliseconds of real time. */
const PATIENCE = 3000

export interface StoredKicks {
  /** Whether the relay has read the kicks from the database at least once. Until then it cannot tell whom to refuse. */
  readonly isLoaded: () => boolean
  /** Waits until the kicks so far are saved, or the database has failed or taken too long. */
  readonly saved: Effect.Effect<void>
}

export interface StoredKicksHost {
  readonly database: Database
  readonly health: Health
  readonly authority: Authority
  /** The node of a room, if the relay holds that room. */
  readonly nodeOf: (room: string) => GrantingNode | undefined
}

/**
 * Starts a fiber that saves each kick in the database as the relay learns of it. Returns `saved`, which waits for the
 * pending saves, and `retry`, which tries the failed saves again.
 */
const startSaving = Effect.fnUntraced(function* ({ database, health, authority }: StoredKicksHost) {
  const unsaved = new Map<string, KickRow>()
  const hasWork = Effect.unsafeMakeLatch(false)
  /**
   * Kicks are saved in rounds. This `Deferred` belongs to the next round, which has not started yet, and completes when
   * that round ends. Waiting for a round that is already under way would miss the kicks that arrived since it began.
   */
  let nextRound = Deferred.unsafeMake<void>(FiberId.none)
  let dropped = 0

  authority.onKick = (kick) => {
    const key = JSON.stringify([kick.room, kick.user])
    const old = unsaved.get(key)
    const logins = [...new Set([...(old?.logins ?? []), ...kick.logins])].slice(-LOGINS_PER_BAN)
    if (old === undefined && unsaved.size >= MAX_UNSAVED) dropped++
    else unsaved.set(key, { ...kick, at: Math.max(kick.at, old?.at ?? 0), logins })
    hasWork.unsafeOpen()
  }

  const round = Effect.gen(function* () {
    yield* hasWork.await
    hasWork.unsafeClose()
    const done = nextRound
    nextRound = Deferred.unsafeMake<void>(FiberId.none)
    for (const [key, kick] of [...unsaved]) {
      if ((yield* health.attempt("write", database.saveKick(kick))) === undefined) break
      // The user may have been kicked again while this record was being saved. The newer record must then stay in
      // `unsaved`, so that the next round saves it.
      if (unsaved.get(key) === kick) unsaved.delete(key)
    }
    yield* Deferred.succeed(done, undefined)
  })
  yield* Effect.forkScoped(Effect.interruptible(Effect.forever(round)))

  const saved = Effect.suspend(() => {
    if (unsaved.size === 0) return Effect.void
    const done = Deferred.await(nextRound)
    hasWork.unsafeOpen()
    return waitAtMost(PATIENCE, done)
  })
  const reportLost = (count: number): Effect.Effect<void> =>
    count === 0
      ? Effect.void
      : Effect.logError(`Kicks that could not be saved in the database, and will not outlast a restart: ${count}.`)
  yield* Effect.addFinalizer(() => Effect.andThen(saved, () => reportLost(dropped + unsaved.size)))
  const retry = Effect.suspend(() => {
    if (unsaved.size > 0) hasWork.unsafeOpen()
    const lost = dropped
    dropped = 0
    return reportLost(lost)
  })
  return { saved, retry }
})

/** Loads the database's kicks into the relay's memory, and keeps both copies in sync until the scope closes. */
export const storeKicks = (host: StoredKicksHost): Effect.Effect<StoredKicks, never, Scope.Scope> =>
  Effect.gen(function* () {
    const { database, health, authority, nodeOf } = host
    const { saved, retry } = yield* startSaving(host)
    /** The start time of the last successful read of kicks from the database. */
    let readAt: number | undefined
    const read = Effect.gen(function* () {
      const date = authority.date()
      const millis = readAt === undefined ? EVER : Math.abs(date - readAt) + OVERLAP
      const kicks = yield* health.attempt("read", database.kicks(millis, MEMORY))
      if (kicks === undefined) return
      // Apply the oldest kicks first, so that they are the first to be evicted from memory if there are too many.
      for (const kick of [...kicks.value].reverse()) authority.adopt(kick, nodeOf(kick.room))
      readAt = date
    })
    yield* read
    yield* Effect.zipRight(retry, read).pipe(
      Effect.delay(POLL_EVERY),
      Effect.forever,
      Effect.interruptible,
      Effect.forkScoped
    )
    return { isLoaded: () => readAt !== undefined, saved }
  })
