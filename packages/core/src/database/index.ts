export {
  type ChangeRow,
  type Database,
  DatabaseError,
  type EntryRow,
  type Found,
  type JournalKey,
  type JournalLookup,
  type JournalRow,
  type JournalUpdate,
  type KickRow,
  NEW_JOURNAL,
  type PageQuery,
  type PageRows
} from "./Database.js"
