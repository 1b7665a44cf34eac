/** What a relay relies on from a database of journals, as cases that any test runner can run. */
import * as Clock from "effect/Clock"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import {
  type Database,
  type DatabaseError,
  type EntryRow,
  type Found,
  type JournalKey,
  type JournalLookup,
  NEW_JOURNAL,
  type PageQuery
} from "../database/Database.js"
import type { ConformanceCase } from "./Conformance.js"
import { type Action, sampleEntry, sampleUpdate, write } from "./SampleJournals.js"

class Nonconformance extends Data.TaggedError("Nonconformance")<{ readonly message: string }> {}

type Check = Effect.Effect<void, Nonconformance | DatabaseError, Scope.Scope>

/** A case gets the same database twice, as two relays would have it. */
type Case = (database: Database, other: Database) => Check

const CHAT: JournalKey = { room: "lobby", name: "chat" }
const NOTES: JournalKey = { room: "lobby", name: "notes" }
const ELSEWHERE: JournalKey = { room: "attic", name: "chat" }
const ALL = Number.MAX_SAFE_INTEGER

/** Texts that a database might cut short, change, or take for one another. */
const AWKWARD = [
  ...["", "a", "A", "a ", "a\0", "a\0b", "\0", "\ufeffa", "\u00e9", "e\u0301", "😀", "1", "01", "NULL", "%", "?", "$1"],
  ...["'; drop table x; --", '{"a",\\x00}', "\\", "€".repeat(85)]
]

/** A text that is the same for equal values, whatever the order of their fields. */
const show = (value: unknown): string => {
  if (value instanceof Uint8Array) return `<${value.join(" ")}>`
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`
  if (typeof value !== "object" || value === null) return String(JSON.stringify(value))
  const fields = Object.entries(value).filter(([, field]) => field !== undefined)
  return `{ ${fields
    .map(([name, field]) => `${name}: ${show(field)}`)
    .sort()
    .join(", ")} }`
}

const same = (what: string, got: unknown, wanted: unknown): Check => {
  const [a, b] = [show(got), show(wanted)]
  if (a === b) return Effect.void
  let at = 0
  while (a[at] === b[at]) at++
  const near = (text: string): string => text.slice(Math.max(0, at - 150), at + 150)
  return new Nonconformance({ message: `Wrong ${what}: got ${near(a)} in place of ${near(b)}` })
}

const appends = (count: number, first = 1): Array<Action> =>
  Array.from({ length: count }, (_, n) => ({ append: `e${first + n}` }))

const find = (
  database: Database,
  ...lookups: Array<JournalKey & Partial<JournalLookup>>
): Effect.Effect<Found, DatabaseError> =>
  Effect.suspend(() => {
    let result: Found = { journals: [], totalBytes: Number.NaN }
    const whole = lookups.map((lookup) => ({ ids: [], edits: [], ...lookup }))
    const update = database.update(whole, (found) => {
      result = found
      return []
    })
    return Effect.map(update, () => result)
  })

const latest = (
  database: Database,
  key: JournalKey,
  query: Partial<PageQuery> = {}
): Effect.Effect<Array<EntryRow>, DatabaseError> =>
  Effect.map(database.page(key, { after: 0, before: ALL, limit: 10_000, maxBytes: ALL, ...query }), ({ rows }) =>
    rows.map(({ entry }) => entry)
  )

const positions = (...args: Parameters<typeof latest>): Effect.Effect<Array<number>, DatabaseError> =>
  Effect.map(latest(...args), (entries) => entries.map(({ position }) => position))

/** A page of changes, each as its number and the id of its entry. */
const changes = (database: Database, query: Partial<PageQuery> = {}): Effect.Effect<Array<string>, DatabaseError> =>
  Effect.map(database.page(CHAT, { after: 0, limit: 10_000, maxBytes: ALL, ...query }), ({ rows }) =>
    rows.map(({ entry, change }) => `${change?.number} ${entry.id}`)
  )

const sums = (database: Database, key: JournalKey): Effect.Effect<Array<number | undefined>, DatabaseError> =>
  Effect.map(find(database, key), ({ journals: [found], totalBytes }) => [
    found?.roomJournals,
    found?.roomBytes,
    totalBytes
  ])

const expireAll = (database: Database, before: number): Check =>
  Effect.gen(function* () {
    for (let calls = 0; calls < 1000; calls++) if (!(yield* database.expire(before))) return
    yield* new Nonconformance({ message: "After 1,000 calls, expire still says that there may be more." })
  })

const WRITING: Readonly<Record<string, Case>> = {
  "every relay sees the same id and secret": (database, other) =>
    Effect.zipRight(
      same("form of the id and the secret", [/^[0-9a-f]{32}$/.test(database.id), database.secret.length], [true, 32]),
      same("id and secret", [other.id, other.secret], [database.id, database.secret])
    ),

  "a journal in which nothing was stored is empty": Effect.fnUntraced(function* (database) {
    const empty = { journal: NEW_JOURNAL, entries: [], edits: [], roomBytes: 0, roomJournals: 0 }
    yield* same("lookup", yield* find(database, { ...CHAT, ids: ["a"], edits: ["b"] }), {
      journals: [empty],
      totalBytes: 0
    })
    yield* same("lookup of nothing", yield* find(database), { journals: [], totalBytes: 0 })
    yield* same("page", yield* database.page(CHAT, { after: 0, limit: 9, maxBytes: 9 }), {
      journal: NEW_JOURNAL,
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

const READING: Readonly<Record<string, Case>> = {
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

const EXPIRING: Readonly<Record<string, Case>> = {
  "expiry deletes old entries and their changes, and gives their bytes back": Effect.fnUntraced(
    function* (database, other) {
      const body = new Uint8Array(10)
      const at = (append: string, time: number): Action => ({ append, time, body })
      const history = [
        at("a", 10),
        { edit: "a", by: "x", body },
        at("b", 19),
        { edit: "b", by: "y", body },
        at("c", 20)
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
        ...NEW_JOURNAL,
        change: 5,
        tag: "tag-5",
        position: 3,
        time: 20,
        ...expired
      })
      yield* same("entries and edits", [found?.entries.map(({ id }) => id), found?.edits], [["c"], ["y"]])
      yield* same("pages", [yield* positions(database, CHAT), yield* changes(database)], [[3], ["5 c"]])
      const pages = yield* Effect.forEach([3, 4], (after) => database.page(CHAT, { after, limit: 1, maxBytes: 1 }))
      yield* same(
        "tags of changes",
        pages.map(({ tag }) => tag),
        [undefined, "tag-4"]
      )
      yield* same("sums", yield* sums(database, CHAT), [1, 10, 20])

      // A journal that has been emptied goes on counting, and expires again.
      yield* write(database, [[NOTES, [at("a", 21)]]])
      yield* same("state", [yield* positions(other, NOTES), yield* sums(other, NOTES)], [[2], [2, 20, 30]])
      yield* expireAll(database, 22)
      yield* same("state", [yield* sums(other, NOTES), yield* other.tags([NOTES])], [[0, 0, 10], ["tag-2"]])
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
    const { expiredPosition, expiredChange } = journals[0]?.journal ?? NEW_JOURNAL
    yield* same("state", [expiredPosition, expiredChange, journals[0]?.edits, totalBytes], [2, 12_002, [], 0])
  })
}

const KICKING: Readonly<Record<string, Case>> = {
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

/**
 * The test cases that every database of journals must pass. `pair` runs once for each case. It must make a new, empty
 * database and open it twice, as two relays would. The cases run in real time, even under a `TestClock`.
 */
export const databaseConformance = <E>(
  pair: Effect.Effect<readonly [Database, Database], E, Scope.Scope>
): ReadonlyArray<ConformanceCase<E>> =>
  Object.entries({ ...WRITING, ...READING, ...EXPIRING, ...KICKING }).map(([name, check]) => ({
    name,
    run: Effect.flatMap(pair, ([database, other]) => check(database, other)).pipe(
      Effect.scoped,
      Effect.withClock(Clock.make())
    )
  }))
