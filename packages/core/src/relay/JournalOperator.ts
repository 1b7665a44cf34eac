/** What the app's backend can do to journals. The calls go to the database, and none of them opens a room. */
import * as Effect from "effect/Effect"
import { type InvalidOption, invalid } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import { JournalError } from "../base/JournalError.js"
import { signedWrite } from "../crypto/EntryText.js"
import { randomBytes } from "../crypto/Platform.js"
import { roomKeyOf } from "../crypto/Secret.js"
import { DatabaseError, type EntryRow } from "../database/Database.js"
import type { JournalServer } from "../database/JournalServer.js"
import { erased, type Refusal, type Write } from "../database/Rules.js"
import { type StoredEntry, storedEntry } from "../database/Stored.js"
import { A_PATH_NAME, checkRoom, isName, isPathName } from "../node/Options.js"
import { copy, isBytes, toHex } from "../wire/Bytes.js"
import { Action } from "../wire/JournalFrame.js"

/**
 * The calls on journals that a relay's operator can make. They need a relay with a `database`. A call that fails with a
 * `DatabaseError` may still have taken effect, in whole or in part. Any such call is safe to repeat, except an
 * `appendEntry` that was given no `id`.
 */
export interface JournalOperator {
  /**
   * Appends to a journal of a public room, and returns once the entry is committed. Members get it with `server: true`.
   * If the server has already used this `id` in the journal, on any relay, the call stores nothing and returns the
   * existing entry.
   */
  readonly appendEntry: (
    room: string,
    journal: string,
    data: Uint8Array,
    options?: { readonly id?: string | undefined }
  ) => Effect.Effect<Pick<StoredEntry, "id" | "position" | "time">, JournalError | InvalidOption | DatabaseError>
  /**
   * Returns a page of a journal's entries, oldest first, including removed entries.
   *
   * With `after`, the page starts just after that position, and `hasMore` says whether there are later entries. If
   * `before` is given too, only entries before that position count. Without `after`, the page ends just before the
   * position `before`, or else at the latest entry, and `hasMore` says whether there are earlier entries.
   *
   * `limit` is 50 by default. A page has at most 1,000 entries, and ends early once it holds 1 MiB.
   */
  readonly listEntries: (
    room: string,
    journal: string,
    options?: {
      readonly after?: number | undefined
      readonly before?: number | undefined
      readonly limit?: number | undefined
    }
  ) => Effect.Effect<
    { readonly entries: ReadonlyArray<StoredEntry>; readonly hasMore: boolean },
    JournalError | InvalidOption | DatabaseError
  >
  /**
   * Removes an entry, whoever wrote it. Succeeds if the entry has already been removed, and fails with `NotFound` if
   * the journal has no entry with this id.
   */
  readonly removeEntry: (
    room: string,
    journal: string,
    id: string
  ) => Effect.Effect<void, JournalError | InvalidOption | DatabaseError>
  /**
   * Deletes all entries of a room's journals, and the room's stored documents. Kicks stay in force. A member that has a
   * document open and may edit it will store its own copy again, so kick the members first.
   */
  readonly eraseRoom: (room: string) => Effect.Effect<void, JournalError | InvalidOption | DatabaseError>
  /**
   * Removes a user's entries from the journals of every room, and returns how many were removed. Stored documents are
   * left as they are.
   */
  readonly removeUserEntries: (
    user: string
  ) => Effect.Effect<{ readonly removed: number }, JournalError | InvalidOption | DatabaseError>
}

const DEFAULT_LIMIT = 50
const MAX_LIMIT = 1000
const PAGE_BYTES = 2 ** 20
/**
 * The most entries of a user that one transaction removes. It removes fewer if their total size reaches `STEP_BYTES`.
 */
const STEP_ENTRIES = 200
const STEP_BYTES = 4 * 2 ** 20

/**
 * The most milliseconds that one write of a call may take, including its wait behind other writes. Without this limit,
 * each queued call would wait out the timeouts of all the calls before it when the database hangs.
 */
const WRITE_PATIENCE = 15_000

const checkName = (what: string, name: unknown): InvalidOption | undefined =>
  isPathName(name) ? undefined : invalid(what, A_PATH_NAME)

const checkAnyRoom = (room: string): InvalidOption | undefined =>
  isName(room) && roomKeyOf(room) ? undefined : checkRoom(room)

const checkWhole = (what: string, value: number | undefined, least: number): InvalidOption | undefined =>
  value === undefined || (Number.isSafeInteger(value) && value >= least)
    ? undefined
    : invalid(what, `a whole number, from ${least} up`)

/**
 * The error that callers get when the database fails. The real error is only logged, because its text may reveal the
 * database's host.
 */
const outage = (): DatabaseError =>
  new DatabaseError({ message: "The relay's database is not available, or is too busy. Try again." })

const refused = ({ code, reason }: Refusal): JournalError =>
  new JournalError({ code, message: `The call was refused: ${reason}.` })

const inTime = <A>(write: Effect.Effect<A, DatabaseError>): Effect.Effect<A, DatabaseError> =>
  Effect.timeoutFail(write, { duration: WRITE_PATIENCE, onTimeout: outage })

const attempt = <A>(
  { health }: JournalServer,
  kind: "read" | "write",
  call: Effect.Effect<A, DatabaseError>
): Effect.Effect<A, DatabaseError> =>
  Effect.flatMap(health.attempt(kind, call), (result) => (result ? Effect.succeed(result.value) : outage()))

const commit = (
  { committer }: JournalServer,
  writes: ReadonlyArray<Write>
): Effect.Effect<ReadonlyArray<EntryRow | Refusal>, DatabaseError> =>
  inTime(
    Effect.async((resume) =>
      committer.submit(writes, (outcomes) => resume(outcomes ? Effect.succeed(outcomes) : outage()))
    )
  )

const commitOne = Effect.fnUntraced(function* (server: JournalServer, write: Write) {
  const [outcome] = yield* commit(server, [write])
  if (outcome === undefined) return yield* outage()
  return "code" in outcome ? yield* refused(outcome) : outcome
})

export const journalCalls = (journals: JournalServer | undefined): JournalOperator => {
  /**
   * Returns the journal server for one of the operator's calls. `fault` is the error, if any, that the caller found in
   * the call's arguments. Fails with `fault` if there is one, and also fails if the relay has no database or has
   * stopped.
   */
  const serverUnless = (
    fault: InvalidOption | undefined
  ): Effect.Effect<JournalServer, InvalidOption | JournalError> => {
    if (fault !== undefined) return fault
    if (journals === undefined) {
      const message = "This relay has no database. Start it with --database, or with the option database."
      return new JournalError({ code: "NoDatabase", message })
    }
    if (journals.committer.isClosed) return new JournalError({ code: "NodeStopped", message: "The relay has stopped." })
    return Effect.succeed(journals)
  }
  return {
    appendEntry: Effect.fnUntraced(function* (room, name, data, options) {
      const id = options?.id ?? toHex(randomBytes(16))
      const server = yield* serverUnless(
        checkAnyRoom(room) ??
          (roomKeyOf(room)
            ? invalid("room", "a public one, since a relay cannot encrypt for a private room")
            : undefined) ??
          checkName("journal", name) ??
          checkName("id", id) ??
          (isBytes(data) ? undefined : invalid("data", "a Uint8Array"))
      )
      const { author, offer } = server
      if (data.length > offer.maxEntryBytes) {
        return yield* refused({
          code: "LimitExceeded",
          reason: `the entry is over maxEntryBytes (${offer.maxEntryBytes})`
        })
      }
      const write = { action: Action.append, id, edit: undefined, body: copy(data) }
      const proof = { key: author.publicKey, signature: yield* settled(author.sign(signedWrite(room, name, write))) }
      const checked = { ...write, journal: { room, name }, user: undefined, objection: undefined }
      const { position, time } = yield* commitOne(server, { ...checked, proofs: [proof] })
      return { id, position, time }
    }),

    listEntries: Effect.fnUntraced(function* (room, name, options) {
      const { after, before = Number.MAX_SAFE_INTEGER, limit = DEFAULT_LIMIT } = options ?? {}
      const server = yield* serverUnless(
        checkAnyRoom(room) ??
          checkName("journal", name) ??
          checkWhole("after", after, 0) ??
          checkWhole("before", before, 0) ??
          checkWhole("limit", limit, 1)
      )
      const query = { after: 0, above: after, before, limit: Math.min(limit, MAX_LIMIT), maxBytes: PAGE_BYTES }
      const { journal, rows } = yield* attempt(server, "read", server.database.page({ room, name }, query))
      const entries = rows.map(({ entry }) => storedEntry(room, entry))
      const end = after === undefined ? journal.expiredPosition + 1 : Math.min(journal.position, before - 1)
      const hasMore = (entries.at(-1)?.position ?? end) !== end
      return { entries: after === undefined ? entries.reverse() : entries, hasMore }
    }),

    removeEntry: Effect.fnUntraced(function* (room, name, id) {
      const server = yield* serverUnless(checkAnyRoom(room) ?? checkName("journal", name) ?? checkName("id", id))
      yield* commitOne(server, { journal: { room, name }, id, byOperator: true })
    }),

    eraseRoom: Effect.fnUntraced(function* (room) {
      const server = yield* serverUnless(checkAnyRoom(room))
      const { database, inTurn, changed } = server
      for (let from: string | undefined = ""; from !== undefined; ) {
        const tag = toHex(randomBytes(8))
        const step: ReturnType<typeof database.erase> = database.erase(room, from, (key, row) => erased(key, row, tag))
        const { emptied, next } = yield* inTime(inTurn(attempt(server, "write", step)))
        for (const key of emptied) changed(key)
        from = next
      }
    }),

    removeUserEntries: Effect.fnUntraced(function* (user) {
      const server = yield* serverUnless(isName(user) ? undefined : invalid("user", "text of 1 to 255 bytes"))
      for (let removed = 0; ; ) {
        const found = yield* attempt(server, "read", server.database.entriesOf(user, STEP_ENTRIES))
        const writes: Array<Write> = []
        let total = 0
        for (const { room, name, id, bytes } of found) {
          if (total < STEP_BYTES) writes.push({ journal: { room, name }, id, byOperator: true, ifBy: user })
          total += bytes
        }
        if (writes.length > 0) removed += (yield* commit(server, writes)).filter((it) => !("code" in it)).length
        if (writes.length === found.length && found.length < STEP_ENTRIES) return { removed }
      }
    })
  }
}
