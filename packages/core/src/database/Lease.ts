/** Lets one relay at a time do a job, among all the relays that share a database. */
import * as Effect from "effect/Effect"
import { waitAtMost } from "../base/Patience.js"
import { randomBytes } from "../crypto/Platform.js"
import { toHex } from "../wire/Bytes.js"
import type { Database } from "./Database.js"
import type { Health } from "./Health.js"

// All in milliseconds. If the holder dies, another relay has the lease after `TERM` and `ASK_EVERY` at most.
const TERM = 7000
const RENEW_EVERY = 2000
const ASK_EVERY = 500
/** A holder that cannot renew the lease stops work this long before the database would give it to another. */
const MARGIN = 1000
/** How long a relay that is closing waits for the database to take the lease back. */
const RELEASE_PATIENCE = 1000

/** Runs `job` whenever this relay has the lease, and interrupts it when it may have lost it. */
export const whileLeased = (database: Database, health: Health, job: Effect.Effect<never>): Effect.Effect<never> =>
  Effect.clockWith((clock) => {
    const holder = toHex(randomBytes(16))
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    /** Until when the lease is certainly ours. It counts from before the request, so it ends before the database's term. */
    let until = Number.NEGATIVE_INFINITY
    // A request runs to its end even if nobody waits for it, so that a late renewal cannot undo the release.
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
    const release = waitAtMost(RELEASE_PATIENCE, Effect.exit(request(0)))
    return Effect.ensuring(Effect.forever(turn), release)
  })
