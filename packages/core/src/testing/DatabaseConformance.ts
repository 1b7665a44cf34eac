/** What a relay relies on from a database of journals, as cases that any test runner can run. */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Database } from "../database/Database.js"
import type { ConformanceCase } from "./Conformance.js"
import { DELIVERING } from "./database/Delivering.js"
import { ERASING } from "./database/Erasing.js"
import { EXPIRING } from "./database/Expiring.js"
import { KICKING } from "./database/Kicking.js"
import { READING } from "./database/Reading.js"
import { WRITING } from "./database/Writing.js"

/**
 * The test cases that every database of journals must pass. `pair` runs once for each case. It must make a new, empty
 * database and open it twice, as two relays would. The cases run in real time, even under a `TestClock`.
 */
export const databaseConformance = <E>(
  pair: Effect.Effect<readonly [Database, Database], E, Scope.Scope>
): ReadonlyArray<ConformanceCase<E>> =>
  Object.entries({ ...WRITING, ...READING, ...EXPIRING, ...ERASING, ...DELIVERING, ...KICKING }).map(
    ([name, check]) => ({
      name,
      run: Effect.flatMap(pair, ([database, other]) => check(database, other)).pipe(
        Effect.scoped,
        Effect.withClock(Clock.make())
      )
    })
  )
