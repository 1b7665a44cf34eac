/** Reads the next batch of changes for the app's backend, and records in the database that it has been delivered. */
import * as Effect from "effect/Effect"
import { wireBytes } from "../wire/JournalFrame.js"
import type { Database, DatabaseError, JournalKey } from "./Database.js"
import { typeOfChange } from "./Pages.js"
import { bareKey } from "./Rules.js"
import { type StoredChange, storedEntry } from "./Stored.js"

const MAX_JOURNALS = 50
export const MAX_CHANGES = 100
/**
 * No more changes are added to a batch once it has this many bytes. A batch may be posted to a webhook, and many web
 * servers refuse a body of 100 kB by default.
 */
const MAX_BYTES = 64 * 1024

export interface ChangeBatch {
  readonly changes: ReadonlyArray<StoredChange>
  /** The range of change numbers that this batch covers in each journal: after `from`, up to and including `to`. */
  readonly spans: ReadonlyArray<JournalKey & { readonly from: number; readonly to: number }>
  /** Whether more changes may be waiting that did not fit in this batch. */
  readonly hasMore: boolean
}

/**
 * Reads the next batch of at most `maxChanges` undelivered changes. The journals that have waited longest each get an
 * equal share of the batch. A journal with more changes than fit in its share then waits behind the other journals, so
 * that its backlog does not hold them up.
 */
export const readBatch = (database: Database, maxChanges: number): Effect.Effect<ChangeBatch, DatabaseError> =>
  Effect.gen(function* () {
    const maxJournals = Math.min(MAX_JOURNALS, maxChanges)
    const behind = yield* database.undelivered(maxJournals)
    const changes: Array<StoredChange> = []
    const spans: Array<ChangeBatch["spans"][number]> = []
    let bytes = 0
    let hasMore = behind.length === maxJournals
    for (const [i, { room, name, delivered: from }] of behind.entries()) {
      if (bytes >= MAX_BYTES) break
      const share = (left: number): number => Math.ceil(left / (behind.length - i))
      const [limit, maxBytes] = [
        Math.floor((maxChanges - changes.length) / (behind.length - i)),
        share(MAX_BYTES - bytes)
      ]
      const { journal, rows } = yield* database.page({ room, name }, { after: from, limit, maxBytes })
      const [endOfCount, endOfBytes] = [changes.length + limit, bytes + maxBytes]
      if (from < journal.expiredChange) changes.push({ type: "reset", room, journal: name })
      // An empty page means that all the remaining changes have expired, so skip to the latest change.
      let to = rows.length === 0 ? journal.change : Math.max(from, journal.expiredChange)
      for (const { entry, change } of rows) {
        if (change === undefined || changes.length >= endOfCount || bytes >= endOfBytes) break
        const type = typeOfChange(entry, change.number)
        changes.push({ type, room, journal: name, entry: storedEntry(room, entry) })
        bytes += wireBytes(entry)
        to = change.number
      }
      spans.push({ room, name, from, to })
      hasMore ||= to < journal.change
    }
    return { changes, spans, hasMore: hasMore || spans.length < behind.length }
  })

/**
 * Records in the database that a batch has been delivered. A journal is skipped if its `delivered` has changed since
 * the batch was read, or if it no longer holds the batch's changes. That can happen after another relay has delivered
 * changes, or after a restore from a backup.
 */
export const markDelivered = (database: Database, { spans }: ChangeBatch): Effect.Effect<void, DatabaseError> =>
  database.update(
    spans.map((span) => ({ ...bareKey(span), ids: [], edits: [] })),
    ({ journals }) =>
      spans.flatMap(({ from, to, ...key }, i) => {
        const row = journals[i]?.journal
        if (row?.delivered !== from || row.change < to) return []
        return [{ ...key, journal: { ...row, delivered: to }, entries: [], changes: [], bytes: 0 }]
      })
  )
