/** Conformance cases for `Database.update`. */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { EMPTY_JOURNAL_ROW, type EntryRow } from "../../database/Database.js"
import { type Action, sampleEntry, sampleUpdate, write } from "../SampleJournals.js"
import {
  ALL,
  appends,
  type Case,
  CHAT,
  type Check,
  ELSEWHERE,
  find,
  latest,
  NOTES,
  positions,
  same,
  show,
  sums
} from "./Cases.js"

/** Texts that a database might cut short, change, or take for one another. */
const AWKWARD = [
  ...["", "a", "A", "a ", "a\0", "a\0b", "\0", "\ufeffa", "\u00e9", "e\u0301", "😀", "1", "01", "NULL", "%", "?", "$1"],
  ...["'; drop table x; --", '{"a",\\x00}', "\\", "€".repeat(85)]
]

export const WRITING: Readonly<Record<string, Case>> = {
  "every relay sees the same id and secret": (database, other) =>
    Effect.zipRight(
      same("form of the id and the secret", [/^[0-9a-f]{32}$/.test(database.id), database.secret.length], [true, 32]),
      same("id and secret", [other.id, other.secret], [database.id, database.secret])
    ),

  "a journal in which nothing was stored is empty": Effect.fnUntraced(function* (database) {
    const empty = { journal: EMPTY_JOURNAL_ROW, entries: [], edits: [], roomBytes: 0, roomJournals: 0 }
    yield* same("lookup", yield* find(database, { ...CHAT, ids: ["a"], edits: ["b"] }), {
      journals: [empty],
      totalBytes: 0
    })
    yield* same("lookup of nothing", yield* find(database), { journals: [], totalBytes: 0 })
    yield* same("page", yield* database.page(CHAT, { after: 0, limit: 9, maxBytes: 9 }), {
      journal: EMPTY_JOURNAL_ROW,
      rows: []
    })
    yield* same("tags", [yield* database.tags([CHAT]), yield* database.tags([])], [[""], []])
    yield* same("answer of expire", yield* database.expire(ALL), false)
  }),

  "every field of an entry comes back as it was saved": Effect.fnUntraced(function* (database, other) {
    const everyByte = Uint8Array.from({ length: 2 ** 20 }, (_, n) => n + (n >>> 8))
    const entries: Array<EntryRow> = [
      { ...sampleEntry("full", 1, 1), user: "ada", edit: "x", editedAt: 2 ** 52 + 1, body: everyByte.subarray(7, 300) },
      { ...sampleEntry("empty", 2, 2), user: "", body: new Uint8Array(), signature: new Uint8Array(), editedAt: 0 },
      { ...sampleEntry("removed", 3, 3), body: undefined, signature: undefined },
      { ...sampleEntry("large", 4, 4), body: everyByte, bytes: 2 ** 40 }
    ]
    yield* database.update([{ ...CHAT, ids: [], edits: [] }], ({ journals: [found] }) =>
      found ? [{ ...sampleUpdate(CHAT, found, appends(4)), entries }] : []
    )
    yield* same("entries of a page", (yield* latest(other, CHAT)).reverse(), entries)
    const { journals } = yield* find(other, { ...CHAT, ids: ["removed", "missing", "empty", "full", "full"] })
    yield* same(
      "entries of a lookup",
      journals[0]?.entries.toSorted((a, b) => a.position - b.position),
      entries.slice(0, 3)
    )
  }),

  "names, ids and users are kept and compared byte for byte": Effect.fnUntraced(function* (database, other) {
    const keys = AWKWARD.flatMap((text) => [
      { room: text, name: "x" },
      { room: "x", name: text }
    ])
    keys.push({ room: "ab", name: "c" }, { room: "a", name: "bc" })
    yield* write(
      database,
      keys.map((key, n) => [key, [{ append: `e${n}` }]])
    )
    for (const [n, key] of keys.entries()) {
      yield* same(
        `entries of ${show(key)}`,
        (yield* latest(other, key)).map(({ id }) => id),
        [`e${n}`]
      )
    }
    yield* write(database, [
      [
        CHAT,
        AWKWARD.flatMap((text) => [
          { append: text, user: text },
          { edit: text, by: text }
        ])
      ]
    ])
    const texts = (yield* latest(other, CHAT)).reverse().map(({ id, user, edit }) => [id, user, edit])
    yield* same(
      "texts",
      texts,
      AWKWARD.map((text) => [text, text, text])
    )
    for (const text of AWKWARD) {
      const [found] = (yield* find(other, { ...CHAT, ids: [text], edits: [text] })).journals
      yield* same("lookup", [found?.entries.map(({ id }) => id), found?.edits], [[text], [text]])
    }
  }),

  "an edit or a removal takes the place of the entry, and edits are remembered": Effect.fnUntraced(
    function* (database, other) {
      yield* write(database, [
        [CHAT, appends(2)],
        [NOTES, appends(1)]
      ])
      yield* write(other, [[CHAT, [{ edit: "e1", by: "first" }]]])
      yield* write(database, [[CHAT, [{ edit: "e1", by: "second", body: Uint8Array.of(9) }, { remove: "e2" }]]])
      const states = (yield* latest(other, CHAT)).map(({ id, body, edit, change }) => [id, body, edit, change])
      yield* same("entries", states, [
        ["e2", undefined, undefined, 5],
        ["e1", Uint8Array.of(9), "second", 4]
      ])
      const edits = ["first", "never", "second"]
      const { journals } = yield* find(other, { ...NOTES, edits }, { ...CHAT, edits })
      yield* same(
        "edits",
        journals.map((found) => found.edits.toSorted()),
        [[], ["first", "second"]]
      )
    }
  ),

  "bytes are summed for each room and for the database": Effect.fnUntraced(function* (database, other) {
    const sized = (bytes: number): Array<Action> => [{ append: `e${bytes}`, body: new Uint8Array(bytes) }]
    yield* write(database, [
      [CHAT, sized(100)],
      [NOTES, sized(20)],
      [ELSEWHERE, sized(3)]
    ])
    yield* write(other, [[CHAT, sized(4000)]])
    yield* same(
      "sums",
      [yield* sums(other, NOTES), yield* sums(other, ELSEWHERE)],
      [
        [2, 4120, 4123],
        [1, 3, 4123]
      ]
    )
    yield* write(other, [[CHAT, [{ remove: "e100" }]]])
    yield* same("sums after a removal", yield* sums(database, { ...CHAT, name: "new" }), [2, 4020, 4023])
  }),

  "an update whose decision throws saves nothing and blocks nobody": Effect.fnUntraced(function* (database, other) {
    const exit = yield* Effect.exit(
      database.update([{ ...CHAT, ids: [], edits: [] }], () => {
        throw new Error("undecided")
      })
    )
    yield* same("failure", Exit.isFailure(exit), true)
    for (const [n, relay] of [other, database].entries()) yield* write(relay, [[CHAT, appends(1, n)]])
    yield* same("positions", yield* positions(database, CHAT), [2, 1])
  }),

  "updates that share a room take turns, in whatever order they name their rooms": Effect.fnUntraced(
    function* (database, other) {
      const seen: Array<number | undefined> = []
      const turn = (n: number): Check => {
        const keys = [{ room: "lobby", name: `own-${n}` }, CHAT, ELSEWHERE]
        if (n % 3 === 0) keys.reverse()
        const lookups = keys.map((key) => ({ ...key, ids: [], edits: [] }))
        return (n % 2 === 0 ? database : other).update(lookups, ({ journals }) => {
          seen[n] = journals[1]?.roomJournals
          return journals.map((found, i) => sampleUpdate(keys[i] ?? CHAT, found, appends(1, n)))
        })
      }
      const turns = Array.from({ length: 40 }, (_, n) => n)
      yield* Effect.forEach(turns, turn, { concurrency: 8 })
      for (const key of [CHAT, ELSEWHERE])
        yield* same(
          "positions",
          yield* positions(database, key),
          turns.map((n) => 40 - n)
        )
      yield* same("number of different states that the updates saw", new Set(seen).size, 40)
    }
  )
}
