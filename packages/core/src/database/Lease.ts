/** Lets one relay at a time do a job, among all the relays that share a database. */
import * as Effect from "effect/Effect"
import { waitAtMost } from "../base/Patience.js"
import { randomBytes } from "../crypto/Platform.js"
import { toHex } from "../wire/Bytes.js"
import type { Database } from "./Database.js"
import type { Health } from "./Health.js"

// These durations are in milliseconds. A lease lasts for `TERM`, and the relays that do not hold it ask for it every
// `ASK_EVERY`. So if the holder dies, another relay takes over within `TERM + ASK_EVERY`.
const TERM = 7000
const RENEW_EVERY = 2000
const ASK_EVERY = 500
/** A relay that cannot renew its lease stops work this many milliseconds before the lease expires. */
const MARGIN = 1000
/** How many milliseconds a closing relay waits for the database to release its lease. */
const RELEASE_PATIENCE = 1000

/**
 * Runs `job` whenever this relay holds the database's lease, and interrupts the job if the lease may have been lost.
 * When this effect is interrupted, it releases the lease. But if `isUnfinished` then says that some of the job's work
 * may still be running, it renews the lease once more, so that the next holder waits.
 */
export const whileLeased = (
  database: Database,
  health: Health,
  job: Effect.Effect<never>,
  isUnfinished: () => boolean
): Effect.Effect<never> =>
  Effect.clockWith((clock) => {
    const holder = toHex(randomBytes(16))
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    /**
     * The time until which the lease is certainly ours. It is counted from just before we asked for the lease, so it is
     * earlier than the expiry that the database has recorded.
     */
    let until = Number.NEGATIVE_INFINITY
    // Lease requests run in order, and each runs to completion even if its caller is interrupted. Otherwise a late
    // renewal could take the lease again after we have released it.
    const inOrder = Effect.unsafeMakeSemaphore(1).withPermits(1)
    const request = (millis: number): ReturnType<Database["lease"]> =>
      Effect.disconnect(inOrder(Effect.uninterruptible(Effect.suspend(() => database.lease(holder, millis)))))
    const ask = Effect.gen(function* () {
      const askedAt = now()
      const answer = yield* health.attempt("lease", request(TERM))
      if (answer !== undefined) until = answer.value ? askedAt + TERM - MARGIN : Number.NEGATIVE_INFINITY
      return answer?.value
    })
    const renewing = Effect.repeat(Effect.delay(ask, RENEW_EVERY), { until: (isOurs) => isOurs === false })
    const lapse = Effect.gen(function* () {
      while (now() < until) yield* Effect.sleep(until - now())
    })
    const term = Effect.raceFirst(job, Effect.raceFirst(renewing, lapse))
    const turn = Effect.flatMap(ask, (isOurs) => (isOurs && now() < until ? term : Effect.sleep(ASK_EVERY)))
    const release = waitAtMost(RELEASE_PATIENCE, Effect.exit(Effect.suspend(() => request(isUnfinished() ? TERM : 0))))
    return Effect.ensuring(Effect.forever(turn), release)
  })
