/** Conformance cases for stored kicks. */
import * as Effect from "effect/Effect"
import { ALL, type Case, type Check, same } from "./Cases.js"

export const KICKING: Readonly<Record<string, Case>> = {
  "a second kick keeps the later time and the logins of both": Effect.fnUntraced(function* (database, other) {
    const ada = { room: "a\0", user: "ada\0" }
    const bob = { room: "a\0", user: "bob", at: 7, logins: [] }
    yield* database.saveKick({ ...ada, at: 2000, logins: ["aa", "bb"] })
    yield* database.saveKick(bob)
    yield* other.saveKick({ ...ada, at: 1000, logins: ["bb", "cc"] })
    const kicks = (yield* database.kicks(600_000, 10)).map((kick) => ({ ...kick, logins: kick.logins.toSorted() }))
    yield* same("kicks", kicks, [{ ...ada, at: 2000, logins: ["aa", "bb", "cc"] }, bob])
    yield* same(
      "newest kick",
      (yield* other.kicks(ALL, 1)).map(({ user }) => user),
      [ada.user]
    )
    yield* Effect.sleep("30 millis")
    yield* same("kicks of the last 10 ms", yield* other.kicks(10, 10), [])
  }),

  "kicks that two relays save at once are all kept": Effect.fnUntraced(function* (database, other) {
    const logins = ["00", "01", "02", "03", "04", "05", "06", "07"]
    const kick = (login: string, n: number): Check =>
      (n % 2 === 0 ? database : other).saveKick({ room: "lobby", user: "ada", at: n, logins: [login] })
    yield* Effect.forEach(logins, kick, { concurrency: "unbounded" })
    yield* same(
      "kicks",
      (yield* database.kicks(ALL, 10)).map(({ at, logins }) => [at, logins.toSorted()]),
      [[7, logins]]
    )
  })
}
