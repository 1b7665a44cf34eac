export {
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
} from "./Database.js"
