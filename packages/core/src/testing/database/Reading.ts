/** Conformance cases for `Database.page`, `Database.tags` and the change notifications of `Database.watch`. */
import * as Effect from "effect/Effect"
import type { DatabaseError, JournalKey } from "../../database/Database.js"
import { write } from "../SampleJournals.js"
import { ALL, appends, type Case, CHAT, changes, expireAll, latest, NOTES, positions, same } from "./Cases.js"

export const READING: Readonly<Record<string, Case>> = {
  "a page of entries runs from newest to oldest, and ends at its limit": Effect.fnUntraced(function* (database) {
    yield* write(database, [
      [CHAT, appends(12)],
      [NOTES, appends(20)]
    ])
    yield* same("latest", yield* positions(database, CHAT, { limit: 4 }), [12, 11, 10, 9])
    yield* same("older", yield* positions(database, CHAT, { before: 4, limit: 9 }), [3, 2, 1])
    yield* same("page before the first", yield* positions(database, CHAT, { before: 1 }), [])
    yield* same("page with no room", yield* positions(database, CHAT, { limit: 0 }), [])
  }),

  "a page above a position runs from oldest to newest": Effect.fnUntraced(function* (database) {
    yield* write(database, [[CHAT, appends(12)]])
    yield* same("first", yield* positions(database, CHAT, { above: 0, limit: 3 }), [1, 2, 3])
    yield* same("range", yield* positions(database, CHAT, { above: 4, before: 7 }), [5, 6])
    yield* same("page of 4 bytes", yield* positions(database, CHAT, { above: 4, maxBytes: 4 }), [5, 6])
    yield* expireAll(database, 11)
    yield* same("page after an expiry", yield* positions(database, CHAT, { above: 2 }), [11, 12])
  }),

  "a page ends with the row that takes its bodies to maxBytes": Effect.fnUntraced(function* (database) {
    const body = new Uint8Array(100)
    yield* write(database, [[CHAT, [...["a", "b", "c", "d"].map((append) => ({ append, body })), { remove: "c" }]]])
    for (const [maxBytes, entries, changed] of [
      [1, 1, 1],
      [100, 1, 1],
      [101, 3, 2],
      [201, 4, 3],
      [301, 4, 4]
    ] as const) {
      const lengths = [
        (yield* latest(database, CHAT, { maxBytes })).length,
        (yield* changes(database, { maxBytes })).length
      ]
      yield* same(`lengths of the pages of ${maxBytes} bytes`, lengths, [entries, changed])
    }
  }),

  "a page of changes lists an entry's last change, and the first unless it was removed": Effect.fnUntraced(
    function* (database) {
      yield* write(database, [[CHAT, appends(3)]])
      const actions = [{ edit: "e1", by: "x" }, { edit: "e2", by: "y" }, { edit: "e1", by: "z" }, { remove: "e2" }]
      for (const action of actions) yield* write(database, [[CHAT, [action]]])
      yield* same("changes", yield* changes(database), ["1 e1", "3 e3", "6 e1", "7 e2"])
      yield* same("changes after a cursor", yield* changes(database, { after: 1, limit: 2 }), ["3 e3", "6 e1"])
      yield* same("changes after the last", yield* changes(database, { after: 7 }), [])
      const { tag, rows } = yield* database.page(CHAT, { after: 4, limit: 1, maxBytes: ALL })
      yield* same("tags", [tag, rows[0]?.change], ["tag-4", { number: 6, tag: "tag-6" }])
      const tagOf = (after: number): Effect.Effect<string | undefined, DatabaseError> =>
        Effect.map(database.page(CHAT, { after, before: 2, limit: 1, maxBytes: ALL }), ({ tag }) => tag)
      yield* same("tags", yield* Effect.forEach([0, 7, 8], tagOf), [undefined, "tag-7", undefined])
    }
  ),

  "a page is one snapshot, while another relay writes": Effect.fnUntraced(function* (database, other) {
    let isWriting = true
    const writing = Effect.gen(function* () {
      for (let n = 1; n <= 40; n++) yield* write(other, [[CHAT, appends(1, n)]])
      isWriting = false
    })
    const reading = Effect.gen(function* () {
      while (isWriting) {
        const { journal, rows } = yield* database.page(CHAT, { after: 0, before: ALL, limit: 1, maxBytes: ALL })
        yield* same("position of the latest entry", rows[0]?.entry.position ?? 0, journal.position)
        yield* Effect.yieldNow()
      }
    })
    yield* Effect.all([writing, reading], { concurrency: 2 })
  }),

  "tags answers for thousands of journals, in order": Effect.fnUntraced(function* (database, other) {
    const keys = Array.from({ length: 3000 }, (_, n) => ({ room: `room-${n % 7}`, name: `journal-${n}` }))
    const count = (n: number): number => (n % 100 === 0 ? 1 + (n % 3) : 0)
    yield* write(
      database,
      keys.flatMap((key, n) => (count(n) > 0 ? [[key, appends(count(n))] as const] : []))
    )
    const wanted = keys.map((_, n) => (count(n) > 0 ? `tag-${count(n)}` : ""))
    yield* same("tags", yield* other.tags([...keys, ...keys.slice(0, 1)]), [...wanted, wanted[0]])
  }),

  "a watcher hears only of journals that have changed": Effect.fnUntraced(function* (database, other) {
    const heard: Array<JournalKey> = []
    yield* other.watch((journal) => heard.push(journal))
    const key = { room: "a\0 b", name: "😀" }
    for (let n = 1; n <= 20; n++) yield* write(database, [[key, appends(1, n)]])
    yield* same(
      "journals",
      heard,
      heard.map(() => key)
    )
  })
}
