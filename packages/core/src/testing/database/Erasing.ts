/** Conformance cases for `Database.erase` and `Database.entriesOf`. */
import * as Effect from "effect/Effect"
import { type Database, EMPTY_JOURNAL_ROW, type JournalKey } from "../../database/Database.js"
import { type Action, write } from "../SampleJournals.js"
import { ALL, appends, type Case, CHAT, changes, ELSEWHERE, find, NOTES, positions, same, show, sums } from "./Cases.js"

const DOCUMENT: JournalKey = { ...CHAT, isDocument: true }

/**
 * Erases a whole room, and returns the journals that were emptied. If a journal holds a document, its database row is
 * deleted. Any other journal keeps its row, with `tag` set to "erased".
 */
const eraseAll = Effect.fnUntraced(function* (database: Database, room: string) {
  const all: Array<JournalKey> = []
  const finish: Parameters<Database["erase"]>[2] = ({ isDocument }, row) => {
    const change = row.change + 1
    const journal = { ...row, change, tag: "erased", expiredChange: change, expiredTag: "erased", erased: change }
    return { journal: isDocument ? EMPTY_JOURNAL_ROW : journal, bytes: 0 }
  }
  let from: string | undefined = ""
  for (let calls = 0; from !== undefined && calls < 1000; calls++) {
    const step: ReturnType<Database["erase"]> = database.erase(room, from, finish)
    const { emptied, next } = yield* step
    all.push(...emptied)
    from = next
  }
  yield* same("next after 1,000 calls", from, undefined)
  return all
})

export const ERASING: Readonly<Record<string, Case>> = {
  "erasing empties a room's journals and documents, and nothing else": Effect.fnUntraced(function* (database, other) {
    yield* write(database, [
      [CHAT, [...appends(2), { edit: "e1", by: "x" }, { remove: "e2" }]],
      [DOCUMENT, appends(3)],
      [ELSEWHERE, appends(1)]
    ])
    yield* database.saveKick({ room: CHAT.room, user: "eve", at: 1, logins: [] })
    yield* same("emptied journals", (yield* eraseAll(other, CHAT.room)).map(show).sort(), [show(DOCUMENT), show(CHAT)])
    const { journals } = yield* find(database, { ...CHAT, ids: ["e1", "e2"], edits: ["x"] }, DOCUMENT)
    const erased = { change: 5, tag: "erased", expiredChange: 5, expiredTag: "erased", erased: 5 }
    const empty = { entries: [], edits: [], roomBytes: 0, roomJournals: 0 }
    yield* same("journals", journals, [
      { ...empty, journal: { ...EMPTY_JOURNAL_ROW, ...erased, position: 2, time: 2, expiredPosition: 2 } },
      { ...empty, journal: EMPTY_JOURNAL_ROW }
    ])
    yield* same("other room", yield* sums(database, ELSEWHERE), [1, 3, 3])
    yield* same("number of kicks", (yield* database.kicks(ALL, 9)).length, 1)
    yield* write(database, [
      [CHAT, appends(1)],
      [DOCUMENT, appends(1)]
    ])
    yield* same("state", [yield* changes(other), yield* positions(other, DOCUMENT)], [["6 e1"], [1]])
    yield* same("journals of an unknown room", yield* eraseAll(other, "nowhere"), [])
  }),

  "erasing gets through many journals, a long one, and a great many edits": Effect.fnUntraced(function* (database) {
    const small = Array.from({ length: 120 }, (_, n) => [{ room: CHAT.room, name: `j${n}` }, appends(2)] as const)
    const edits = Array.from({ length: 11_000 }, (_, n) => ({ edit: "e1", by: `edit-${n}` }))
    yield* write(database, [[CHAT, appends(2500)], [NOTES, [...appends(1), ...edits]], ...small])
    yield* same("number of emptied journals", (yield* eraseAll(database, CHAT.room)).length, 122)
    const { journals } = yield* find(database, { ...NOTES, edits: ["edit-0", "edit-10999"] })
    yield* same(
      "state",
      [journals[0]?.edits, yield* positions(database, CHAT), yield* sums(database, CHAT)],
      [[], [], [0, 0, 0]]
    )
  }),

  "a user's entries are found in every room, but not removed ones or those of documents": Effect.fnUntraced(
    function* (database, other) {
      const by = (user: string, ...ids: Array<string>): Array<Action> => ids.map((append) => ({ append, user }))
      yield* write(database, [
        [DOCUMENT, by("ada", "d1", "d2", "d3")],
        [CHAT, [...by("ada", "a", "b"), ...by("ada\0", "c"), ...appends(1)]],
        [ELSEWHERE, by("ada", "e")]
      ])
      yield* write(database, [[CHAT, [{ remove: "a" }, { edit: "b", by: "x" }]]])
      const found = (yield* other.entriesOf("ada", 2)).toSorted((a, b) => a.id.localeCompare(b.id))
      yield* same("entries", found, [
        { ...CHAT, id: "b", bytes: 3 },
        { ...ELSEWHERE, id: "e", bytes: 3 }
      ])
      const lists = yield* Effect.all([other.entriesOf("ada", 9), other.entriesOf("ada", 1), other.entriesOf("bob", 9)])
      yield* same(
        "lengths",
        lists.map(({ length }) => length),
        [2, 1, 0]
      )
    }
  )
}
