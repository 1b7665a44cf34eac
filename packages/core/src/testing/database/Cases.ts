/** What the conformance cases for databases share. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type {
  Database,
  DatabaseError,
  EntryRow,
  JournalKey,
  JournalLookup,
  LookupResult,
  PageQuery
} from "../../database/Database.js"
import type { Action } from "../SampleJournals.js"

class Nonconformance extends Data.TaggedError("Nonconformance")<{ readonly message: string }> {}

export type Check = Effect.Effect<void, Nonconformance | DatabaseError, Scope.Scope>

/** One conformance test. It gets two handles on the same database, as two relays would have. */
export type Case = (database: Database, other: Database) => Check

export const CHAT: JournalKey = { room: "lobby", name: "chat" }
export const NOTES: JournalKey = { room: "lobby", name: "notes" }
export const ELSEWHERE: JournalKey = { room: "attic", name: "chat" }
export const ALL = Number.MAX_SAFE_INTEGER

/** Formats a value as a string that is the same for equal values, whatever the order of their fields. */
export const show = (value: unknown): string => {
  if (value instanceof Uint8Array) return `<${value.join(" ")}>`
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`
  if (typeof value !== "object" || value === null) return String(JSON.stringify(value))
  const fields = Object.entries(value).filter(([, field]) => field !== undefined)
  return `{ ${fields
    .map(([name, field]) => `${name}: ${show(field)}`)
    .sort()
    .join(", ")} }`
}

export const same = (what: string, got: unknown, wanted: unknown): Check => {
  const [a, b] = [show(got), show(wanted)]
  if (a === b) return Effect.void
  let at = 0
  while (a[at] === b[at]) at++
  const near = (text: string): string => text.slice(Math.max(0, at - 150), at + 150)
  return new Nonconformance({ message: `Wrong ${what}: got ${near(a)} in place of ${near(b)}` })
}

export const appends = (count: number, first = 1): Array<Action> =>
  Array.from({ length: count }, (_, n) => ({ append: `e${first + n}` }))

export const find = (
  database: Database,
  ...lookups: Array<JournalKey & Partial<JournalLookup>>
): Effect.Effect<LookupResult, DatabaseError> =>
  Effect.suspend(() => {
    let result: LookupResult = { journals: [], totalBytes: Number.NaN }
    const whole = lookups.map((lookup) => ({ ids: [], edits: [], ...lookup }))
    const update = database.update(whole, (found) => {
      result = found
      return []
    })
    return Effect.map(update, () => result)
  })

export const latest = (
  database: Database,
  key: JournalKey,
  query: Partial<PageQuery> = {}
): Effect.Effect<Array<EntryRow>, DatabaseError> =>
  Effect.map(database.page(key, { after: 0, before: ALL, limit: 10_000, maxBytes: ALL, ...query }), ({ rows }) =>
    rows.map(({ entry }) => entry)
  )

export const positions = (...args: Parameters<typeof latest>): Effect.Effect<Array<number>, DatabaseError> =>
  Effect.map(latest(...args), (entries) => entries.map(({ position }) => position))

/** Reads a page of changes from the `CHAT` test journal, and formats each as its change number and its entry's id. */
export const changes = (
  database: Database,
  query: Partial<PageQuery> = {}
): Effect.Effect<Array<string>, DatabaseError> =>
  Effect.map(database.page(CHAT, { after: 0, limit: 10_000, maxBytes: ALL, ...query }), ({ rows }) =>
    rows.map(({ entry, change }) => `${change?.number} ${entry.id}`)
  )

export const sums = (database: Database, key: JournalKey): Effect.Effect<Array<number | undefined>, DatabaseError> =>
  Effect.map(find(database, key), ({ journals: [found], totalBytes }) => [
    found?.roomJournals,
    found?.roomBytes,
    totalBytes
  ])

export const expireAll = (database: Database, before: number): Check =>
  Effect.gen(function* () {
    for (let calls = 0; calls < 1000; calls++) if (!(yield* database.expire(before))) return
    yield* new Nonconformance({ message: "After 1,000 calls, expire still says that there may be more." })
  })
