/** A database of journals in memory, for tests. It can be taken down, filled up, backed up and restored. */
import * as Effect from "effect/Effect"
import { randomBytes } from "../crypto/Platform.js"
import {
  type ChangeRow,
  type Database,
  DatabaseError,
  EMPTY_JOURNAL_ROW,
  type EntryRow,
  type JournalKey,
  type JournalLookup,
  type JournalRow,
  type JournalUpdate,
  type KickRow,
  type LookupResult,
  type PageQuery,
  type PageRows
} from "../database/Database.js"
import { bareKey, keyOf } from "../database/Rules.js"
import { toHex } from "../wire/Bytes.js"

/** A `Database` that lives in memory. Several relays in one process may share it. */
export interface MemoryDatabase extends Database {
  /** Simulates an outage. After `setAvailable(false)`, every database call fails until `setAvailable(true)`. */
  readonly setAvailable: (isAvailable: boolean) => Effect.Effect<void>
  /** Takes a backup of everything stored, and returns an effect that restores the database to that backup. */
  readonly backup: Effect.Effect<Effect.Effect<void>>
}

interface Journal extends JournalKey {
  row: JournalRow
  readonly byPosition: Map<number, EntryRow>
  /**
   * Expired entries, stripped of their content and keyed by position. Each is kept here until the latest change to it,
   * such as an edit, has expired too.
   */
  readonly tombstones: Map<number, EntryRow>
  readonly positions: Map<string, number>
  readonly changes: Map<number, ChangeRow>
  readonly edits: Set<string>
}

interface Contents {
  readonly journals: Map<string, Journal>
  readonly roomBytes: Map<string, number>
  readonly kicks: Map<string, KickRow & { readonly savedAt: number }>
  /**
   * The journals with changes not yet delivered to the app's backend, each with the time at which it began to wait for
   * delivery. The journal that has waited longest comes first.
   */
  readonly waiting: Map<Journal, number>
  lease: { readonly holder: string; readonly until: number }
  totalBytes: number
}

const emptyJournal = (key: JournalKey): Journal => ({
  ...bareKey(key),
  row: EMPTY_JOURNAL_ROW,
  byPosition: new Map(),
  tombstones: new Map(),
  positions: new Map(),
  changes: new Map(),
  edits: new Set()
})

const journalIn = ({ journals }: Contents, key: JournalKey): Journal => journals.get(keyOf(key)) ?? emptyJournal(key)

const charge = (contents: Contents, room: string, bytes: number): void => {
  contents.roomBytes.set(room, (contents.roomBytes.get(room) ?? 0) + bytes)
  contents.totalBytes += bytes
}

const find = (contents: Contents, lookup: JournalLookup): LookupResult["journals"][number] => {
  const { row, byPosition, positions, edits } = journalIn(contents, lookup)
  const inUse = ({ room, row }: Journal): boolean => room === lookup.room && row.position > row.expiredPosition
  return {
    journal: row,
    entries: [...new Set(lookup.ids)].flatMap((id) => byPosition.get(positions.get(id) ?? 0) ?? []),
    edits: lookup.edits.filter((edit) => edits.has(edit)),
    roomBytes: contents.roomBytes.get(lookup.room) ?? 0,
    roomJournals: [...contents.journals.values()].filter(inUse).length
  }
}

const save = (contents: Contents, update: JournalUpdate, date: number): void => {
  const journal = journalIn(contents, update)
  contents.journals.set(keyOf(update), journal)
  const { waiting } = contents
  if (update.journal.delivered !== journal.row.delivered) waiting.delete(journal)
  journal.row = update.journal
  const isBehind = !journal.isDocument && journal.row.delivered < journal.row.change
  if (isBehind && !waiting.has(journal)) waiting.set(journal, date)
  for (const entry of update.entries) {
    journal.byPosition.set(entry.position, entry)
    journal.positions.set(entry.id, entry.position)
  }
  for (const change of update.changes) {
    journal.changes.set(change.number, change)
    if (change.edit !== undefined) journal.edits.add(change.edit)
  }
  charge(contents, update.room, update.bytes)
}

function* rowsOf(
  { row, byPosition, tombstones, changes }: Journal,
  { after, before, above }: PageQuery
): Generator<PageRows["rows"][number]> {
  if (before !== undefined && above !== undefined) {
    let entry = byPosition.get(Math.max(above, row.expiredPosition) + 1)
    for (; entry !== undefined && entry.position < before; entry = byPosition.get(entry.position + 1)) yield { entry }
    return
  }
  if (before !== undefined) {
    let entry = byPosition.get(Math.min(before - 1, row.position))
    for (; entry !== undefined; entry = byPosition.get(entry.position - 1)) yield { entry }
    return
  }
  for (let number = Math.max(after, row.expiredChange) + 1; number <= row.change; number++) {
    const change = changes.get(number)
    const entry = change && (byPosition.get(change.position) ?? tombstones.get(change.position))
    const isListed = entry?.change === number || (entry?.added === number && entry.body !== undefined)
    if (change && entry && isListed) yield { entry, change: { number, tag: change.tag } }
  }
}

const pageOf = (journal: Journal, query: PageQuery): PageRows => {
  const rows: Array<PageRows["rows"][number]> = []
  let bytes = 0
  for (const row of rowsOf(journal, query)) {
    if (rows.length >= query.limit || bytes >= query.maxBytes) break
    rows.push(row)
    bytes += row.entry.body?.length ?? 0
  }
  return { journal: journal.row, tag: journal.changes.get(query.after)?.tag, rows }
}

/** Deletes a journal's entries, oldest first, and stops at the first entry for which `isDue` is false. */
const deleteOldest = (contents: Contents, journal: Journal, isDue: (entry: EntryRow) => boolean): void => {
  for (const entry of journal.byPosition.values()) {
    if (!isDue(entry)) return
    const expiredChange = (journal.byPosition.get(entry.position + 1)?.added ?? journal.row.change + 1) - 1
    const expiredTag = journal.changes.get(expiredChange)?.tag ?? ""
    journal.tombstones.set(entry.position, { ...entry, user: undefined, body: undefined, signature: undefined })
    for (let number = journal.row.expiredChange + 1; number <= expiredChange; number++) {
      const { edit = "", position = 0 } = journal.changes.get(number) ?? {}
      if (journal.tombstones.get(position)?.change === number) journal.tombstones.delete(position)
      journal.edits.delete(edit)
      journal.changes.delete(number)
    }
    journal.byPosition.delete(entry.position)
    journal.positions.delete(entry.id)
    journal.row = { ...journal.row, expiredPosition: entry.position, expiredChange, expiredTag }
    charge(contents, journal.room, -entry.bytes)
  }
}

const erase = (
  contents: Contents,
  room: string,
  finish: Parameters<Database["erase"]>[2],
  date: number
): Array<JournalKey> =>
  [...contents.journals.values()]
    .filter((journal) => journal.room === room)
    .map((journal) => {
      const key = bareKey(journal)
      deleteOldest(contents, journal, () => true)
      save(contents, { ...key, ...finish(key, journal.row), entries: [], changes: [] }, date)
      if (journal.row.change === 0) contents.journals.delete(keyOf(key))
      return key
    })

function* entriesOf({ journals }: Contents, user: string): Generator<JournalKey & Pick<EntryRow, "id" | "bytes">> {
  for (const { room, name, isDocument, byPosition } of journals.values()) {
    for (const { id, bytes, ...entry } of isDocument ? [] : byPosition.values()) {
      if (entry.user === user && entry.body !== undefined) yield { room, name, id, bytes }
    }
  }
}

const make: Effect.Effect<MemoryDatabase> = Effect.sync(() => {
  let contents: Contents = {
    journals: new Map(),
    roomBytes: new Map(),
    kicks: new Map(),
    waiting: new Map(),
    lease: { holder: "", until: 0 },
    totalBytes: 0
  }
  let isAvailable = true
  const listeners = new Set<(journal: JournalKey) => void>()
  const announce = (keys: ReadonlyArray<JournalKey>): void => {
    for (const key of keys) for (const listener of listeners) listener(bareKey(key))
  }
  const call = <A>(work: (date: number) => A): Effect.Effect<A, DatabaseError> =>
    Effect.clockWith((clock) =>
      isAvailable
        ? Effect.sync(() => work(clock.unsafeCurrentTimeMillis()))
        : new DatabaseError({ message: "The database is not available." })
    )
  return {
    id: toHex(randomBytes(16)),
    secret: randomBytes(32),
    update: (lookups, decide) =>
      call((date) => {
        const journals = lookups.map((lookup) => find(contents, lookup))
        const updates = decide({ journals, totalBytes: contents.totalBytes })
        for (const update of updates) save(contents, update, date)
        announce(updates.filter(({ changes }) => changes.length > 0))
      }),
    page: (key, query) => call(() => pageOf(journalIn(contents, key), query)),
    tags: (keys) => call(() => keys.map((key) => journalIn(contents, key).row.tag)),
    expire: (before) =>
      call(() => {
        for (const journal of contents.journals.values()) {
          if (!journal.isDocument) deleteOldest(contents, journal, ({ time }) => time < before)
        }
        return false
      }),
    trim: (key, last) =>
      call(() => {
        const journal = journalIn(contents, key)
        deleteOldest(contents, journal, ({ position }) => position <= Math.min(last, journal.row.covered))
        return false
      }),
    erase: (room, _from, finish) =>
      call((date) => {
        const emptied = erase(contents, room, finish, date)
        announce(emptied)
        return { emptied, next: undefined }
      }),
    entriesOf: (user, limit) => call(() => [...entriesOf(contents, user)].slice(0, limit)),
    undelivered: (limit) =>
      call((date) =>
        [...contents.waiting].slice(0, limit).map(([{ room, name, row }, since]) => {
          return { room, name, change: row.change, delivered: row.delivered, waited: date - since }
        })
      ),
    lease: (holder, millis) =>
      call((date) => {
        if (contents.lease.holder !== holder && contents.lease.until > date) return false
        contents.lease = { holder, until: date + millis }
        return true
      }),
    watch: (listener) =>
      Effect.acquireRelease(
        Effect.sync(() => void listeners.add(listener)),
        () => Effect.sync(() => listeners.delete(listener))
      ),
    saveKick: (kick) =>
      call((savedAt) => {
        const key = keyOf({ room: kick.room, name: kick.user })
        const old = contents.kicks.get(key)
        const logins = [...new Set([...(old?.logins ?? []), ...kick.logins])]
        contents.kicks.delete(key)
        contents.kicks.set(key, { ...kick, at: Math.max(kick.at, old?.at ?? 0), logins, savedAt })
      }),
    kicks: (millis, limit) =>
      call((date) => {
        const recent = [...contents.kicks.values()].filter(({ savedAt }) => savedAt >= date - millis).reverse()
        return recent.slice(0, limit).map(({ savedAt: _, ...kick }) => kick)
      }),
    setAvailable: (value) =>
      Effect.sync(() => {
        isAvailable = value
      }),
    backup: Effect.sync(() => {
      const copy = structuredClone(contents)
      return Effect.sync(() => {
        contents = structuredClone(copy)
      })
    })
  }
})

/** Makes an empty database in memory, for the option `database` of a relay. */
export const MemoryDatabase: {
  /** Gives a new, empty database each time it is run. */
  readonly make: Effect.Effect<MemoryDatabase>
} = { make }
