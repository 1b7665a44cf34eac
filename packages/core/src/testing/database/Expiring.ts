/** Conformance cases for `Database.expire` and `Database.trim`. */
import * as Effect from "effect/Effect"
import { type DatabaseError, EMPTY_JOURNAL_ROW, type JournalKey } from "../../database/Database.js"
import { type Action, sampleUpdate, write } from "../SampleJournals.js"
import {
  ALL,
  appends,
  type Case,
  CHAT,
  type Check,
  changes,
  ELSEWHERE,
  expireAll,
  find,
  NOTES,
  positions,
  same,
  sums
} from "./Cases.js"

export const EXPIRING: Readonly<Record<string, Case>> = {
  "expiry deletes old entries and their changes, and gives their bytes back": Effect.fnUntraced(
    function* (database, other) {
      const body = new Uint8Array(10)
      const at = (append: string, time: number): Action => ({ append, time, body })
      const history = [
        at("a", 10),
        { edit: "a", by: "x", body },
        at("b", 19),
        at("c", 20),
        { edit: "c", by: "y", body }
      ]
      yield* write(database, [
        [CHAT, history],
        [NOTES, [at("a", 5)]],
        [ELSEWHERE, [at("a", 30)]]
      ])
      yield* expireAll(other, 20)
      const [found] = (yield* find(database, { ...CHAT, ids: ["a", "b", "c"], edits: ["x", "y"] })).journals
      const expired = { expiredPosition: 2, expiredChange: 3, expiredTag: "tag-3" }
      yield* same("journal", found?.journal, {
        ...EMPTY_JOURNAL_ROW,
        change: 5,
        tag: "tag-5",
        position: 3,
        time: 20,
        ...expired
      })
      yield* same("entries and edits", [found?.entries.map(({ id }) => id), found?.edits], [["c"], ["y"]])
      yield* same("pages", [yield* positions(database, CHAT), yield* changes(database)], [[3], ["4 c", "5 c"]])
      const pages = yield* Effect.forEach([3, 4], (after) => database.page(CHAT, { after, limit: 1, maxBytes: 1 }))
      yield* same(
        "tags of changes",
        pages.map(({ tag }) => tag),
        [undefined, "tag-4"]
      )
      yield* same("sums", yield* sums(database, CHAT), [1, 10, 20])

      // All the entries of `NOTES` have expired. A new entry must still get the next position, not start again at 1,
      // and must later expire like any other.
      yield* write(database, [[NOTES, [at("a", 21)]]])
      yield* same("state", [yield* positions(other, NOTES), yield* sums(other, NOTES)], [[2], [2, 20, 30]])
      yield* expireAll(database, 22)
      yield* same("state", [yield* sums(other, NOTES), yield* other.tags([NOTES])], [[0, 0, 10], ["tag-2"]])
    }
  ),

  "an entry that expires before its last change is listed as removed, and its id is free": Effect.fnUntraced(
    function* (database, other) {
      const body = new Uint8Array(10)
      const at = (append: string, time: number): Action => ({ append, time, body })
      const history = [at("a", 1), at("b", 2), at("c", 3), { edit: "a", by: "x", body }, { remove: "b" }]
      yield* write(database, [[CHAT, history]])
      yield* expireAll(other, 3)
      const { rows } = yield* database.page(CHAT, { after: 3, limit: 9, maxBytes: ALL })
      yield* same(
        "changes",
        rows.map(({ entry, change }) => [change?.number, entry.id, entry.body, entry.signature, entry.user]),
        [4, 5].map((number) => [number, number === 4 ? "a" : "b", undefined, undefined, undefined])
      )
      const [found] = (yield* find(database, { ...CHAT, ids: ["a", "b"] })).journals
      const listed = [yield* positions(other, CHAT), yield* positions(other, CHAT, { above: 0 })]
      yield* same("entries", [found?.entries, listed], [[], [[3], [3]]])

      // Changes 4 and 5 (the edit of "a" and the removal of "b") expire once every entry appended before them has
      // expired. A reader that has missed those changes then gets a reset.
      yield* write(database, [[CHAT, [at("a", 4), { remove: "a" }]]])
      yield* same("changes", yield* changes(database, { after: 3 }), ["4 a", "5 b", "7 a"])
      yield* expireAll(other, 5)
      const { journal } = yield* database.page(CHAT, { after: 0, limit: 1, maxBytes: 1 })
      yield* same("state", [journal.expiredChange, journal.expiredTag, yield* changes(database)], [7, "tag-7", []])
    }
  ),

  "a document is apart from the journal of its name, never expires, and is trimmed as far as it is covered":
    Effect.fnUntraced(function* (database, other) {
      const document: JournalKey = { ...CHAT, isDocument: true }
      const trim = (position: number): Effect.Effect<unknown, DatabaseError> =>
        Effect.repeat(other.trim(document, position), { while: (more) => more, times: 100 })
      yield* write(database, [
        [CHAT, appends(2)],
        [document, appends(1500)]
      ])
      yield* Effect.all([expireAll(database, ALL), trim(1500)])
      yield* same(
        "before a snapshot",
        [yield* positions(other, CHAT), yield* sums(other, document)],
        [[], [1, 4500, 4500]]
      )
      yield* database.update([{ ...document, ids: [], edits: [] }], ({ journals: [found] }) =>
        found ? [{ ...sampleUpdate(document, found, []), journal: { ...found.journal, covered: 1498 } }] : []
      )
      yield* trim(1497)
      yield* same("positions after a trim", yield* positions(database, document), [1500, 1499, 1498])
      yield* trim(1500)
      yield* same(
        "state",
        [yield* positions(database, document), yield* sums(database, document)],
        [
          [1500, 1499],
          [1, 6, 6]
        ]
      )
    }),

  "two relays expire a backlog while entries are appended": Effect.fnUntraced(function* (database, other) {
    const small = Array.from({ length: 120 }, (_, n) => [{ room: `room-${n % 9}`, name: `j${n}` }, appends(2)] as const)
    yield* write(database, [[CHAT, appends(2500)], ...small])
    const append = (n: number): Check =>
      write(other, [[CHAT, [{ append: `new-${n}`, time: 9000, body: Uint8Array.of(n) }]]])
    const work = [
      expireAll(database, 9000),
      expireAll(other, 9000),
      Effect.forEach([1, 2, 3], append, { discard: true })
    ]
    yield* Effect.all(work, { concurrency: 3 })
    yield* same(
      "state",
      [yield* positions(database, CHAT), yield* sums(database, CHAT)],
      [
        [2503, 2502, 2501],
        [1, 3, 3]
      ]
    )
  }),

  "an entry expires behind a great many edits of an older one": Effect.fnUntraced(function* (database) {
    const edits = Array.from({ length: 12_000 }, (_, n) => ({ edit: "a", by: `edit-${n}` }))
    yield* write(database, [[CHAT, [{ append: "a" }, ...edits, { append: "b" }]]])
    yield* expireAll(database, ALL)
    const { journals, totalBytes } = yield* find(database, { ...CHAT, edits: ["edit-0", "edit-11999"] })
    const { expiredPosition, expiredChange } = journals[0]?.journal ?? EMPTY_JOURNAL_ROW
    yield* same("state", [expiredPosition, expiredChange, journals[0]?.edits, totalBytes], [2, 12_002, [], 0])
  }),

  "a great many edits expire with the last entry, and no step of that hides a change": Effect.fnUntraced(
    function* (database) {
      const edits = Array.from({ length: 12_000 }, (_, n) => ({ edit: "b", by: `edit-${n}` }))
      yield* write(database, [[CHAT, [{ append: "a" }, { append: "b" }, { remove: "a" }, ...edits]]])
      for (let hasMore = true, calls = 0; hasMore && calls < 100; calls++) {
        hasMore = yield* database.expire(ALL)
        const { journal, rows } = yield* database.page(CHAT, { after: 2, limit: 1, maxBytes: 1 })
        yield* same("news for a reader", journal.expiredChange > 2 || rows[0]?.change?.number === 3, true)
      }
      const [found] = (yield* find(database, { ...CHAT, edits: ["edit-0", "edit-11999"] })).journals
      yield* same("state", [found?.journal.expiredChange, found?.edits, yield* changes(database)], [12_003, [], []])
    }
  )
}
