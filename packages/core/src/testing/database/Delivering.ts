/** Conformance cases for `Database.undelivered` and `Database.lease`. */
import * as Effect from "effect/Effect"
import type { Database, DatabaseError, JournalKey } from "../../database/Database.js"
import { write } from "../SampleJournals.js"
import { appends, type Case, CHAT, type Check, ELSEWHERE, expireAll, NOTES, same } from "./Cases.js"

/** Waits long enough for the database's own clock to advance. */
const tick = Effect.sleep("5 millis")

const deliver = (database: Database, key: JournalKey, delivered: number): Check =>
  database.update([{ ...key, ids: [], edits: [] }], ({ journals: [found] }) =>
    found ? [{ ...key, journal: { ...found.journal, delivered }, entries: [], changes: [], bytes: 0 }] : []
  )

const queue = (database: Database, limit = 9): Effect.Effect<Array<string>, DatabaseError> =>
  Effect.map(database.undelivered(limit), (journals) =>
    journals.map(({ room, name, delivered, change }) => `${room}/${name} ${delivered} of ${change}`)
  )

export const DELIVERING: Readonly<Record<string, Case>> = {
  "journals wait for delivery in turn, and one that has had its turn goes to the back": Effect.fnUntraced(
    function* (database, other) {
      for (const key of [CHAT, { ...CHAT, isDocument: true } as const, NOTES, ELSEWHERE]) {
        yield* Effect.zipRight(write(database, [[key, appends(2)]]), tick)
      }
      yield* write(database, [[CHAT, appends(1, 3)]])
      yield* expireAll(database, 2)
      yield* same("queue", yield* queue(other, 2), ["lobby/chat 0 of 3", "lobby/notes 0 of 2"])
      const waited = (yield* other.undelivered(1))[0]?.waited ?? 0
      yield* same(`wait of ${waited} ms`, waited >= 10 && waited < 600_000, true)
      yield* deliver(other, CHAT, 1)
      yield* deliver(other, NOTES, 2)
      yield* same("queue after deliveries", yield* queue(database), ["attic/chat 0 of 2", "lobby/chat 1 of 3"])
      yield* Effect.zipRight(tick, write(database, [[NOTES, [{ remove: "e2" }]]]))
      yield* same("end of the queue", (yield* queue(other)).slice(2), ["lobby/notes 2 of 3"])
    }
  ),

  "the lease has one holder, until it is given up or runs out": Effect.fnUntraced(function* (database, other) {
    const long = 600_000
    const ask = (n: number): Effect.Effect<boolean, DatabaseError> =>
      (n % 2 ? database : other).lease(`relay-${n}`, long)
    const answers = yield* Effect.forEach([0, 1, 2, 3, 4, 5], ask, { concurrency: "unbounded" })
    yield* same("number of holders", answers.filter(Boolean).length, 1)
    const holder = `relay-${answers.indexOf(true)}`
    const turns = yield* Effect.all([
      other.lease("late", 0),
      other.lease("late", long),
      database.lease(holder, long),
      database.lease(holder, 0),
      other.lease("late", long),
      database.lease(holder, long)
    ])
    yield* same("answers", turns, [false, false, true, true, true, false])
    yield* Effect.zipRight(other.lease("late", 10), Effect.sleep("30 millis"))
    yield* same("answer after the term", yield* database.lease(holder, long), true)
  })
}
