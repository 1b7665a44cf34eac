/**
 * What a relay needs from the database that holds its journals. An implementation only loads and saves rows. All the
 * rules, such as who may edit an entry and which position it gets, are in core, so they are the same on every database.
 *
 * Names, ids and users are any well-formed text of up to 255 bytes, which may hold NUL, quotes or anything else. They
 * must come back unchanged, and are compared byte for byte.
 */
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

/** The database could not be opened, or did not answer. The message never holds a password. */
export class DatabaseError extends Data.TaggedError("DatabaseError")<{
  readonly message: string
  readonly cause?: unknown
}> {}

/** Names one journal. A private room goes by the name that relays know it by, which begins with `~`. */
export interface JournalKey {
  /** The room's name. */
  readonly room: string
  /** The journal's name in that room. */
  readonly name: string
  /**
   * Set for the journal that holds a stored document. It is not the same journal as an app's of that name. Its entries
   * never expire, and are deleted only by `trim` and `erase`.
   */
  readonly isDocument?: true | undefined
}

/** A journal's own row. A journal that has none yet behaves as if its numbers were 0 and its tags were empty. */
export interface JournalRow {
  /** The number of its latest change. Every append, edit and removal is a change, and they count from 1. */
  readonly change: number
  /** The random tag of that change. A number can be used again after a restore from a backup, but a tag cannot. */
  readonly tag: string
  /** The position of its latest entry. */
  readonly position: number
  /** The time of its latest entry, in milliseconds since 1970. */
  readonly time: number
  /** The entries up to this position have expired. */
  readonly expiredPosition: number
  /** The change that added the last expired entry. Changes up to and including this one have been deleted. */
  readonly expiredChange: number
  /** The tag that this change had. */
  readonly expiredTag: string
  /** For a document, the position up to which its latest snapshot holds all that the entries do. Otherwise 0. */
  readonly covered: number
  /** The number of the change that last erased the journal, or 0. That change has no row. */
  readonly erased: number
  /** The changes up to this number have been delivered to the app's backend. */
  readonly delivered: number
}

/** One entry in its latest state. */
export interface EntryRow {
  /** Unique in the journal. */
  readonly id: string
  /** From 1 up, with no holes. */
  readonly position: number
  /** When it was appended, in milliseconds since 1970. */
  readonly time: number
  /** The user that appended it, if the room has logins. */
  readonly user: string | undefined
  /** The public key that signed it. */
  readonly key: Uint8Array
  /** What the app stored, encrypted in a private room. It is unset once the entry has been removed. */
  readonly body: Uint8Array | undefined
  /** The author's signature. It is unset once the entry has been removed. */
  readonly signature: Uint8Array | undefined
  /** The id of the edit that gave the entry this body. It is unset if the entry was never edited. */
  readonly edit: string | undefined
  /** When it was last edited, if it was. */
  readonly editedAt: number | undefined
  /** The number of the change that added it. */
  readonly added: number
  /** The number of the change that last touched it. */
  readonly change: number
  /** How many bytes it counts for against the limits. They are given back when it expires. */
  readonly bytes: number
}

/** One append, edit or removal. It holds none of the entry's content. */
export interface ChangeRow {
  /** From 1 up in each journal, with no holes. */
  readonly number: number
  /** A short random text, which no other change has. */
  readonly tag: string
  /** The position of the entry that it touched. */
  readonly position: number
  /** For an edit, the random id that its author gave it, by which a retry is recognised. */
  readonly edit: string | undefined
}

/** What an update needs to know of one journal. */
export interface JournalLookup extends JournalKey {
  /** The entries to load. */
  readonly ids: ReadonlyArray<string>
  /** The ids of the edits to look for among the journal's changes. */
  readonly edits: ReadonlyArray<string>
}

/** What an update has found. */
export interface LookupResult {
  /** One for each lookup, in the same order. */
  readonly journals: ReadonlyArray<{
    readonly journal: JournalRow
    /** Those of the wanted entries that exist, removed ones too, in any order. */
    readonly entries: ReadonlyArray<EntryRow>
    /** Those of the wanted edits that have been made. */
    readonly edits: ReadonlyArray<string>
    /** The bytes that the journal's whole room counts for. */
    readonly roomBytes: number
    /** How many of the room's journals hold an entry that has not expired. */
    readonly roomJournals: number
  }>
  /** The bytes of all rooms. It may leave out what other relays are committing at this moment. */
  readonly totalBytes: number
}

/** What to save for one journal. */
export interface JournalUpdate extends JournalKey {
  /** The journal's new row. */
  readonly journal: JournalRow
  /** Each takes the place of the row with its position, if there is one. The old body must be erased. */
  readonly entries: ReadonlyArray<EntryRow>
  /** The new changes, in order. */
  readonly changes: ReadonlyArray<ChangeRow>
  /** To be added to the bytes of the room and of the database. It may be negative. */
  readonly bytes: number
}

/** Which rows to read. A page ends with the row that takes its bodies to `maxBytes` or beyond, or else at `limit` rows. */
export interface PageQuery {
  /** The number of a change. The page says which tag that change has. */
  readonly after: number
  /**
   * If this is set, the page holds the entries below this position, newest first. Otherwise it holds the changes above
   * `after`, oldest first.
   */
  readonly before?: number | undefined
  /** If this is set as well as `before`, the page holds the entries between the two positions, oldest first. */
  readonly above?: number | undefined
  /** The most rows. */
  readonly limit: number
  /** The page takes no further row once its bodies have this many bytes. */
  readonly maxBytes: number
}

/** Rows of one journal, all as they were at one moment. */
export interface PageRows {
  /** The journal's own row. */
  readonly journal: JournalRow
  /** The tag of the change `after`. It is unset if the journal has no row for that change. */
  readonly tag: string | undefined
  /**
   * For a page of changes, each row has the change and the entry that it touched. Only two kinds of change are listed:
   * the last one of an entry, and the one that added an entry which has not been removed.
   */
  readonly rows: ReadonlyArray<{ readonly entry: EntryRow; readonly change?: Pick<ChangeRow, "number" | "tag"> }>
}

/** A kick, kept so that a relay still refuses the user's old logins after a restart. */
export interface KickRow {
  /** The room that the user was kicked from. */
  readonly room: string
  /** The user's id. */
  readonly user: string
  /** When the user was kicked, in milliseconds since 1970. */
  readonly at: number
  /** Keyed hashes of the logins to refuse, in hex. */
  readonly logins: ReadonlyArray<string>
}

/**
 * Where relays keep journals. `@floodmesh/database` has one for SQLite and one for Postgres. No call may block the
 * thread that makes it, and each must fail within about ten seconds if the database does not answer.
 */
export interface Database {
  /** Drawn at random when the database was made: 32 hex digits. A copy or a backup has the same id. */
  readonly id: string
  /** 32 random bytes that were drawn with the id, and that are shown to nobody. */
  readonly secret: Uint8Array
  /**
   * In one transaction, loads what the lookups ask for, and saves what `decide` makes of it. No two lookups name the
   * same journal. Updates and expiries that share a room take place one after the other, on all relays. It succeeds only
   * once the commit would survive a crash. After a failure the commit may or may not have happened. `decide` may be
   * called again if the transaction has to be repeated.
   */
  readonly update: (
    lookups: ReadonlyArray<JournalLookup>,
    decide: (found: LookupResult) => ReadonlyArray<JournalUpdate>
  ) => Effect.Effect<void, DatabaseError>
  /** Reads rows of one journal. It sees every commit that succeeded before the call began. */
  readonly page: (journal: JournalKey, query: PageQuery) => Effect.Effect<PageRows, DatabaseError>
  /** The tag of each journal's latest change, in the same order. With no journals it still checks that it can read. */
  readonly tags: (journals: ReadonlyArray<JournalKey>) => Effect.Effect<ReadonlyArray<string>, DatabaseError>
  /**
   * Deletes some of the entries whose `time` is below `before`, each journal's oldest first, with the changes up to the
   * one that added the last of them. It does a bounded amount of work, and gives `true` if there may be more.
   */
  readonly expire: (before: number) => Effect.Effect<boolean, DatabaseError>
  /**
   * Deletes some of a document's entries up to `position`, and never beyond its `covered`, in the way that `expire`
   * deletes them. It does a bounded amount of work, and gives `true` if there may be more.
   */
  readonly trim: (document: JournalKey, position: number) => Effect.Effect<boolean, DatabaseError>
  /**
   * Deletes some of the entries and changes of a room's journals and documents, in the way that `expire` deletes them. It
   * does a bounded amount of work, and goes through the journals in a fixed order. `from` is "" at first, and then the
   * `next` of the call before, until that is unset. When nothing is left of a journal, the same transaction saves what
   * `finish` makes of its row, and lists it in `emptied`. If that row has no change, the journal's row is deleted instead.
   */
  readonly erase: (
    room: string,
    from: string,
    finish: (key: JournalKey, row: JournalRow) => Pick<JournalUpdate, "journal" | "bytes">
  ) => Effect.Effect<{ readonly emptied: ReadonlyArray<JournalKey>; readonly next: string | undefined }, DatabaseError>
  /** Some of a user's entries that have not been removed, from any journals but documents. It must not scan for them. */
  readonly entriesOf: (
    user: string,
    limit: number
  ) => Effect.Effect<ReadonlyArray<JournalKey & Pick<EntryRow, "id" | "bytes">>, DatabaseError>
  /**
   * The journals whose `delivered` is below their `change`, apart from documents. It must not scan for them. `waited` is
   * the milliseconds, by the database's own clock, since a journal fell behind or its `delivered` last moved, whichever
   * was later. Those that have waited longest come first.
   */
  readonly undelivered: (
    limit: number
  ) => Effect.Effect<
    ReadonlyArray<JournalKey & Pick<JournalRow, "change" | "delivered"> & { readonly waited: number }>,
    DatabaseError
  >
  /**
   * Gives the database's one lease to `holder` for `millis` from now, by its own clock, and says whether it did. It does
   * not while the term of another holder is running. With 0 a holder gives the lease up. A copy does not take it along.
   */
  readonly lease: (holder: string, millis: number) => Effect.Effect<boolean, DatabaseError>
  /** Calls `listener` when another relay may have changed a journal, until the scope closes. A call may be missed. */
  readonly watch: (listener: (journal: JournalKey) => void) => Effect.Effect<void, never, Scope.Scope>
  /** Saves a kick. If the user was kicked from that room before, it keeps the later time and the logins of both. */
  readonly saveKick: (kick: KickRow) => Effect.Effect<void, DatabaseError>
  /** The kicks that were saved or changed, by the database's own clock, in the last `millis`. The newest come first. */
  readonly kicks: (millis: number, limit: number) => Effect.Effect<ReadonlyArray<KickRow>, DatabaseError>
}

/** The row of a journal in which nothing was ever stored. */
export const EMPTY_JOURNAL_ROW: JournalRow = {
  change: 0,
  tag: "",
  position: 0,
  time: 0,
  expiredPosition: 0,
  expiredChange: 0,
  expiredTag: "",
  covered: 0,
  erased: 0,
  delivered: 0
}
