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

/** Identifies one journal. For a private room, `room` is the name that relays see, which begins with `~`. */
export interface JournalKey {
  /** The room's name. */
  readonly room: string
  /** The journal's name in that room. */
  readonly name: string
  /**
   * Set if the journal holds a stored document. Such a journal is separate from an ordinary journal of the same name.
   * Its entries never expire, and are deleted only by `Database.trim` and `Database.erase`.
   */
  readonly isDocument?: true | undefined
}

/**
 * The database row that holds a journal's counters. A journal with no row yet behaves as if all the numbers were 0 and
 * all the strings were empty.
 */
export interface JournalRow {
  /** The number of the journal's latest change. Every append, edit and removal is a change, numbered from 1. */
  readonly change: number
  /**
   * A random string that identifies the journal's latest change. A change's number can be reused after a restore from a
   * backup, but its tag cannot.
   */
  readonly tag: string
  /** The position of the journal's latest entry. */
  readonly position: number
  /** The time of the journal's latest entry, in milliseconds since 1970. */
  readonly time: number
  /** The entries up to this position have expired. */
  readonly expiredPosition: number
  /**
   * All changes up to and including this number have expired. A reader whose cursor is below this number gets a reset,
   * which tells it that it cannot resume there. Every change that added a now expired entry is in this range. No change
   * to an entry that is being kept is in it.
   */
  readonly expiredChange: number
  /** The random tag of the change numbered `expiredChange`, kept here because that change's row has been deleted. */
  readonly expiredTag: string
  /**
   * For a journal that holds a document, the position of the last entry that the document's latest snapshot includes.
   * It is 0 for any other journal.
   */
  readonly covered: number
  /**
   * The number of the change that last erased the journal, or 0 if it was never erased. An erasure has no `ChangeRow`.
   */
  readonly erased: number
  /** The changes up to this number have been delivered to the app's backend. */
  readonly delivered: number
}

/** One entry in its latest state. */
export interface EntryRow {
  /** The entry's id, which is unique in its journal. */
  readonly id: string
  /** The entry's place in its journal. Positions count from 1, with no gaps. */
  readonly position: number
  /** When the entry was appended, in milliseconds since 1970. */
  readonly time: number
  /** The user who appended the entry, if the room has logins. */
  readonly user: string | undefined
  /** The public key that signed the entry. */
  readonly key: Uint8Array
  /** What the app stored, encrypted in a private room. It is unset once the entry has been removed. */
  readonly body: Uint8Array | undefined
  /** The author's signature. It is unset once the entry has been removed. */
  readonly signature: Uint8Array | undefined
  /** The id of the edit that gave the entry this body. It is unset if the entry was never edited. */
  readonly edit: string | undefined
  /** When the entry was last edited, in milliseconds since 1970. It is unset if the entry was never edited. */
  readonly editedAt: number | undefined
  /** The sequence number of the journal change that added the entry. */
  readonly added: number
  /** The sequence number of the latest journal change that added, edited or removed the entry. */
  readonly change: number
  /** How many bytes the entry counts for against the storage limits. They stop counting when the entry expires. */
  readonly bytes: number
}

/** One append, edit or removal. It holds none of the entry's content. */
export interface ChangeRow {
  /** The change's sequence number. Each journal numbers its changes from 1, with no gaps. */
  readonly number: number
  /** A short random text, which no other change has. */
  readonly tag: string
  /** The position of the entry that was appended, edited or removed. */
  readonly position: number
  /** For an edit, the random id that its author gave it, by which a retry is recognised. */
  readonly edit: string | undefined
}

/** What `Database.update` must load from one journal before the writes to it can be decided. */
export interface JournalLookup extends JournalKey {
  /** The ids of the entries to load. */
  readonly ids: ReadonlyArray<string>
  /** The ids of the edits to look for among the journal's changes. */
  readonly edits: ReadonlyArray<string>
}

/** The data that `Database.update` has loaded, and passes to its `decide` callback. */
export interface LookupResult {
  /** One result for each journal that was looked up, in the same order. */
  readonly journals: ReadonlyArray<{
    readonly journal: JournalRow
    /** The requested entries that exist, including removed entries, in any order. */
    readonly entries: ReadonlyArray<EntryRow>
    /** The ids of the requested edits that have already been applied. */
    readonly edits: ReadonlyArray<string>
    /** The total bytes that count against the storage limits, over all journals in the same room as this one. */
    readonly roomBytes: number
    /** How many of the room's journals hold an entry that has not expired. */
    readonly roomJournals: number
  }>
  /** The bytes stored in all rooms together. It may leave out what other relays are committing at this moment. */
  readonly totalBytes: number
}

/** What to save for one journal. */
export interface JournalUpdate extends JournalKey {
  /** The journal's new row. */
  readonly journal: JournalRow
  /** The entries to save. Each replaces any existing entry at the same position, whose old body must be erased. */
  readonly entries: ReadonlyArray<EntryRow>
  /** The new changes, in order. */
  readonly changes: ReadonlyArray<ChangeRow>
  /** The amount to add to the byte totals of the room and of the whole database. It may be negative. */
  readonly bytes: number
}

/**
 * Selects one page of a journal's rows. The page ends after `limit` rows, or earlier with the row that brings the total
 * size of the entries' bodies to `maxBytes` or more.
 */
export interface PageQuery {
  /**
   * The number of the change after which a page of changes starts. A page of entries does not start from it. For both
   * kinds of page, `PageRows.tag` returns the tag of this change.
   */
  readonly after: number
  /**
   * If this is set, the page holds the entries with `position < before`. They come newest first, unless `above` is set
   * too. If this is unset, the page holds changes instead: those numbered higher than `after`, oldest first.
   */
  readonly before?: number | undefined
  /**
   * An exclusive lower bound on entry positions, which applies only if `before` is set too. The page then holds the
   * entries with `above < position < before`, oldest first.
   */
  readonly above?: number | undefined
  /** The maximum number of rows in the page. */
  readonly limit: number
  /** No more rows are added to the page once the entries' bodies total this many bytes. */
  readonly maxBytes: number
}

/** Rows of one journal, all as they were at one moment. */
export interface PageRows {
  /** The journal's own row. */
  readonly journal: JournalRow
  /** The random tag of the change whose number is the query's `after`. It is unset if that change has no row. */
  readonly tag: string | undefined
  /**
   * The page's rows. In a page of changes, each row has a change and the entry that it affected. A change is listed
   * only if it is the latest change to its entry, or if it added an entry that has not been removed. If an entry has
   * expired but its latest change has not, that change is listed, and the entry has no `body`, `signature` or `user`.
   */
  readonly rows: ReadonlyArray<{ readonly entry: EntryRow; readonly change?: Pick<ChangeRow, "number" | "tag"> }>
}

/** Records that a user was kicked from a room, so that a relay still refuses the user's old logins after a restart. */
export interface KickRow {
  /** The room that the user was kicked from. */
  readonly room: string
  /** The user's id. */
  readonly user: string
  /** When the user was kicked, in milliseconds since 1970. */
  readonly at: number
  /** Keyed hashes of the user's logins that must be refused from now on, in hex. */
  readonly logins: ReadonlyArray<string>
}

/**
 * The database in which relays keep journals. `@floodmesh/database` implements it for SQLite and for Postgres. No call
 * may block the calling thread, and every call must fail within about ten seconds if the database does not answer.
 */
export interface Database {
  /** The database's id: 32 random hex digits, generated when it was created. A copy or a backup has the same id. */
  readonly id: string
  /** 32 random bytes that were generated when the database was created, and that must never be revealed. */
  readonly secret: Uint8Array
  /**
   * In one transaction, loads the rows that `lookups` ask for, passes them to `decide`, and saves the updates that
   * `decide` returns. No two lookups name the same journal. `decide` may be called again if the transaction is retried.
   *
   * Updates and expiries that affect the same room run one at a time, across all relays. The call succeeds only once
   * the commit would survive a crash. After a failure, the commit may or may not have happened.
   */
  readonly update: (
    lookups: ReadonlyArray<JournalLookup>,
    decide: (found: LookupResult) => ReadonlyArray<JournalUpdate>
  ) => Effect.Effect<void, DatabaseError>
  /** Reads rows of one journal. It sees every commit that succeeded before the call began. */
  readonly page: (journal: JournalKey, query: PageQuery) => Effect.Effect<PageRows, DatabaseError>
  /**
   * Reads the random tag of each journal's latest change, in the order given. Given an empty list, it must still check
   * that the database can be read.
   */
  readonly tags: (journals: ReadonlyArray<JournalKey>) => Effect.Effect<ReadonlyArray<string>, DatabaseError>
  /**
   * Deletes some of the entries whose `time` is earlier than `before`, oldest first in each journal. It also deletes
   * each journal's changes that precede the addition of its oldest remaining entry, or all changes if no entry remains.
   * One call does a bounded amount of work, and returns `true` if there may be more to delete. It must never delete a
   * change above the `expiredChange` that it saves, or a reader would skip that change unawares.
   */
  readonly expire: (before: number) => Effect.Effect<boolean, DatabaseError>
  /**
   * Deletes some of a document's entries up to `position`, in the same way as `expire`. It never deletes past the
   * journal's `covered`, the last position that the latest snapshot includes. One call does a bounded amount of work,
   * and returns `true` if there may be more to delete.
   */
  readonly trim: (document: JournalKey, position: number) => Effect.Effect<boolean, DatabaseError>
  /**
   * Deletes some of the entries and changes of a room's journals and documents, in the same way as `expire`. One call
   * does a bounded amount of work, going through the journals in a fixed order. The caller passes "" as `from` at
   * first, and then the `next` that the previous call returned, until `next` is unset.
   *
   * When a journal becomes empty, the same transaction passes its row to `finish` and saves the result, and the journal
   * is listed in `emptied`. If the new row's `change` is 0, the journal's row is deleted instead.
   */
  readonly erase: (
    room: string,
    from: string,
    finish: (key: JournalKey, row: JournalRow) => Pick<JournalUpdate, "journal" | "bytes">
  ) => Effect.Effect<{ readonly emptied: ReadonlyArray<JournalKey>; readonly next: string | undefined }, DatabaseError>
  /**
   * Lists up to `limit` of a user's entries that have not been removed, from all journals except documents. It must use
   * an index, not a full scan.
   */
  readonly entriesOf: (
    user: string,
    limit: number
  ) => Effect.Effect<ReadonlyArray<JournalKey & Pick<EntryRow, "id" | "bytes">>, DatabaseError>
  /**
   * Lists the journals, except documents, that have changes not yet delivered to the app's backend. It must use an
   * index, not a full scan. The journal with the highest `waited` comes first. `waited` is the milliseconds since the
   * journal began to have undelivered changes, or since its `delivered` last changed if that was later. It is measured
   * by the database's own clock.
   */
  readonly undelivered: (
    limit: number
  ) => Effect.Effect<
    ReadonlyArray<JournalKey & Pick<JournalRow, "change" | "delivered"> & { readonly waited: number }>,
    DatabaseError
  >
  /**
   * Acquires or renews the database's single lease for `holder`, to last `millis` from now by the database's own clock.
   * Returns `false` if another holder's lease has not yet expired. A holder releases the lease by passing 0 as
   * `millis`. A copy of the database does not include the lease.
   */
  readonly lease: (holder: string, millis: number) => Effect.Effect<boolean, DatabaseError>
  /**
   * Calls `listener` when another relay may have changed a journal, until the scope closes. Notifications may be lost.
   */
  readonly watch: (listener: (journal: JournalKey) => void) => Effect.Effect<void, never, Scope.Scope>
  /**
   * Saves a kick. If the user was kicked from the same room before, the two kicks are merged, keeping the later time
   * and the logins of both.
   */
  readonly saveKick: (kick: KickRow) => Effect.Effect<void, DatabaseError>
  /**
   * Lists up to `limit` kicks that were saved or changed in the last `millis` milliseconds, newest first. Their age is
   * measured by the database's own clock.
   */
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
