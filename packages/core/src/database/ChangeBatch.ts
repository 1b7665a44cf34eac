/** Reads the next batch of changes for the app's backend, and records in the database that it has been delivered. */
import * as Effect from "effect/Effect"
import { wireBytes } from "../wire/JournalFrame.js"
import type { Database, DatabaseError, JournalKey } from "./Database.js"
import { typeOfChange } from "./Pages.js"
import { bareKey } from "./Rules.js"
import { type StoredChange, storedEntry } from "./Stored.js"

const MAX_JOURNALS = 50
const MAX_CHANGES = 100
/** A batch takes no further change once it has this many bytes. Many web servers refuse a body of 100 kB by default. */
const MAX_BYTES = 64 * 1024

export interface ChangeBatch {
  readonly changes: ReadonlyArray<StoredChange>
  /** For each journal that was read, the numbers of the changes after which and up to which it was read. */
  readonly spans: ReadonlyArray<JournalKey & { readonly from: number; readonly to: number }>
  /** Whether changes may have been left out for lack of room. */
  readonly hasMore: boolean
}

/**
 * The journals that have waited longest share the batch equally. One that is still behind afterwards goes to the back
 * of the queue, so a long backlog in one journal does not hold up the others.
 */
export const readBatch = (database: Database): Effect.Effect<ChangeBatch, DatabaseError> =>
  Effect.gen(function* () {
    const behind = yield* database.undelivered(MAX_JOURNALS)
    const changes: Array<StoredChange> = []
    const spans: Array<ChangeBatch["spans"][number]> = []
    let bytes = 0
    let hasMore = behind.length === MAX_JOURNALS
    for (const [i, { room, name, delivered: from }] of behind.entries()) {
      if (bytes >= MAX_BYTES) break
      const share = (left: number): number => Math.ceil(left / (behind.length - i))
      const [limit, maxBytes] = [
        Math.floor((MAX_CHANGES - changes.length) / (behind.length - i)),
        share(MAX_BYTES - bytes)
      ]
      const { journal, rows } = yield* database.page({ room, name }, { after: from, limit, maxBytes })
      const [endOfCount, endOfBytes] = [changes.length + limit, bytes + maxBytes]
      if (from < journal.expiredChange) changes.push({ type: "reset", room, journal: name })
      // If no change is listed, those that are left all concern entries that have expired.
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

/** A journal is left as it is if another relay has moved its progress meanwhile, or a restore has set it back. */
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
