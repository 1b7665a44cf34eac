/**
 * Writes made-up entries to a database for tests. Unlike a relay, it checks no permissions or limits, and tags each
 * change with a predictable string instead of a random one.
 */
import type * as Effect from "effect/Effect"
import type {
  ChangeRow,
  Database,
  DatabaseError,
  EntryRow,
  JournalKey,
  JournalUpdate,
  LookupResult
} from "../database/Database.js"
import { bareKey } from "../database/Rules.js"

/**
 * An append, edit or removal of one journal entry. The `append`, `edit` or `remove` field holds the entry's id. In an
 * edit, `by` is the id of the edit itself.
 */
export type Action =
  | { readonly append: string; readonly body?: Uint8Array; readonly time?: number; readonly user?: string }
  | { readonly edit: string; readonly by: string; readonly body?: Uint8Array }
  | { readonly remove: string }

const BODY = Uint8Array.of(1, 2, 3)

const idOf = (action: Action): string =>
  "append" in action ? action.append : "edit" in action ? action.edit : action.remove

/**
 * Makes the row of a newly appended entry. `added` is the number of the change that appended it. For simplicity, the
 * entry's time equals its position.
 */
export const sampleEntry = (id: string, position: number, added: number): EntryRow => ({
  id,
  position,
  time: position,
  user: undefined,
  key: new Uint8Array(32).fill(position),
  body: BODY,
  signature: new Uint8Array(64).fill(added),
  edit: undefined,
  editedAt: undefined,
  added,
  change: added,
  bytes: BODY.length
})

/**
 * Builds the database update that applies these actions to one journal. Change number N gets the tag `tag-N`, and an
 * entry's size is just the length of its body.
 */
export const sampleUpdate = (
  key: JournalKey,
  found: LookupResult["journals"][number],
  actions: ReadonlyArray<Action>
): JournalUpdate => {
  const entries = new Map(found.entries.map((entry) => [entry.id, entry]))
  const changes: Array<ChangeRow> = []
  let { change, tag, position, time } = found.journal
  let bytes = 0
  for (const action of actions) {
    tag = `tag-${++change}`
    const old = entries.get(idOf(action))
    const body = "remove" in action ? undefined : (action.body ?? BODY)
    let entry = { ...(old ?? sampleEntry(idOf(action), ++position, change)), body, change, bytes: body?.length ?? 0 }
    if ("append" in action) {
      time = action.time ?? position
      entry = { ...entry, time, user: action.user }
    } else if ("edit" in action) entry = { ...entry, edit: action.by, editedAt: change }
    else entry = { ...entry, signature: undefined }
    bytes += entry.bytes - (old?.bytes ?? 0)
    entries.set(entry.id, entry)
    changes.push({ number: change, tag, position: entry.position, edit: "edit" in action ? action.by : undefined })
  }
  const journal = { ...found.journal, change, tag, position, time }
  return { ...bareKey(key), journal, entries: [...entries.values()], changes, bytes }
}

/** Applies each list of actions to its journal, all in one database transaction. */
export const write = (
  database: Database,
  work: ReadonlyArray<readonly [JournalKey, ReadonlyArray<Action>]>
): Effect.Effect<void, DatabaseError> =>
  database.update(
    work.map(([key, actions]) => ({ ...key, ids: actions.map(idOf), edits: [] })),
    ({ journals }) =>
      work.flatMap(([key, actions], n) => (journals[n] ? [sampleUpdate(key, journals[n], actions)] : []))
  )
