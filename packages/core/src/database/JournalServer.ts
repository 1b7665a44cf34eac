/** A relay's side of journals. It starts the work that all rooms share, and serves each room's clients. */

import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import type { Answer } from "../base/Answer.js"
import { type InvalidOption, invalid } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import { waitAtMost } from "../base/Patience.js"
import { type KeyPair, keyPair } from "../crypto/Ed25519.js"
import { deriveKey } from "../crypto/Secret.js"
import type { DatabaseOffer } from "../link/Remote.js"
import type { Line, Talking } from "../node/Node.js"
import { checkCount, checkDuration, checkHook, type Settings } from "../node/Options.js"
import { startChangeFeed } from "./ChangeFeed.js"
import { Client, type RoomNode, type Shared } from "./Client.js"
import { Committer } from "./Committer.js"
import type { Database, JournalKey } from "./Database.js"
import { Followers } from "./Followers.js"
import { Health } from "./Health.js"
import type { StoredChange } from "./Stored.js"

/** The options of a relay that concern journals. */
export interface DatabaseOptions {
  /** Where journals and kicks are kept. Without it a relay writes nothing to disk, and has no journals. */
  readonly database?: Database | undefined
  /** Entries are deleted this long after they were appended. Default: never. */
  readonly keep?: Duration.DurationInput | undefined
  /** The maximum size of an entry, in bytes. It defaults to `maxMessageBytes`, and may not exceed it. */
  readonly maxEntryBytes?: number | undefined
  /** How many journals of one room may hold entries. Default 10,000. */
  readonly maxJournals?: number | undefined
  /**
   * The maximum total bytes of one room's journals. Each entry counts as its content and its id plus 320 bytes. Default
   * 1 GiB.
   */
  readonly maxRoomJournalBytes?: number | undefined
  /** The maximum total bytes of all journals in all rooms. Default 16 GiB. */
  readonly maxTotalJournalBytes?: number | undefined
  /**
   * Called with every change of every journal, at least once and in order within each journal, starting with the
   * changes that the database already holds. If the callback fails, throws or takes over 30 seconds, the changes are
   * sent again after a pause. When several relays share a database and have this option, only one relay at a time calls
   * its callback. Changes to stored documents are left out.
   */
  readonly onChanges?: ((changes: ReadonlyArray<StoredChange>) => Answer<void>) | undefined
}

export const DATABASE_OPTIONS: ReadonlyArray<keyof DatabaseOptions> = [
  "database",
  "keep",
  "maxEntryBytes",
  "maxJournals",
  "maxRoomJournalBytes",
  "maxTotalJournalBytes",
  "onChanges"
]

/** How often, in milliseconds, the journals that clients are reading are polled for changes made by other relays. */
const POLL_EVERY = 1000
/** The longest time between two searches for expired entries, in milliseconds. */
const EXPIRE_EVERY = 60_000
/** How long a closing relay waits for accepted writes to be committed, in milliseconds of real time. */
const CLOSE_PATIENCE = 5000

export interface JournalServer {
  /** What the relay tells each neighbour about its database. */
  readonly offer: DatabaseOffer
  readonly database: Database
  readonly health: Health
  readonly committer: Committer
  /**
   * The key pair that signs the entries appended by the app's server. All relays that share the database have the same
   * pair.
   */
  readonly author: KeyPair
  /** Runs one step of a long deletion. Steps run one at a time, so that deletions use only one database connection. */
  readonly inTurn: <A, E>(step: Effect.Effect<A, E>) => Effect.Effect<A, E>
  /** Call this when a journal has changed. It wakes the waiting reads, and the delivery of changes to `onChanges`. */
  readonly changed: (journal: JournalKey) => void
  /** Serves the journals of one room's node, for as long as that node lives. */
  readonly serve: (node: RoomNode & Talking) => void
}

/** Starts to serve journals until the scope closes, if the options name a database. */
export const makeJournalServer = (
  options: DatabaseOptions,
  { maxMessageBytes }: Settings
): Effect.Effect<JournalServer | undefined, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    const { database, onChanges } = options
    const keep = options.keep === undefined ? undefined : yield* checkDuration("keep", options.keep)
    const maxEntryBytes = yield* checkCount("maxEntryBytes", options.maxEntryBytes ?? maxMessageBytes)
    const limits = {
      maxJournals: yield* checkCount("maxJournals", options.maxJournals ?? 10_000),
      maxRoomJournalBytes: yield* checkCount("maxRoomJournalBytes", options.maxRoomJournalBytes ?? 2 ** 30),
      maxTotalJournalBytes: yield* checkCount("maxTotalJournalBytes", options.maxTotalJournalBytes ?? 2 ** 34)
    }
    if (maxEntryBytes > maxMessageBytes) {
      return yield* invalid("maxEntryBytes", `at most maxMessageBytes (${maxMessageBytes})`)
    }
    const fault = checkHook("onChanges", onChanges)
    if (fault !== undefined) return yield* fault
    if (database === undefined) {
      const needless = (["keep", "onChanges"] as const).find((name) => options[name] !== undefined)
      return needless && (yield* invalid(needless, "given with a database"))
    }
    if (typeof database?.update !== "function") {
      return yield* invalid("database", "an open database, as yield* openDatabase(...) of @floodmesh/database gives")
    }
    const clock = yield* Effect.clock
    const date = (): number => clock.unsafeCurrentTimeMillis()
    const run = yield* FiberSet.makeRuntime<never, unknown, never>()
    const fork = (effect: Effect.Effect<unknown>): void => void run(Effect.interruptible(effect))
    const health = new Health()
    const author = yield* settled(keyPair(deriveKey(database.secret, "server author")))
    const serverKey = author.publicKey
    const followers = new Followers(database, serverKey, health, fork)
    const wakeFeed = onChanges && (yield* startChangeFeed(database, health, onChanges))
    const changed = (journal: JournalKey): void => {
      followers.changed(journal)
      if (!journal.isDocument) wakeFeed?.()
    }
    const committer = new Committer(database, limits, health, date, changed)
    yield* database.watch(changed)
    fork(committer.run)
    fork(Effect.forever(Effect.zipRight(followers.poll, Effect.sleep(POLL_EVERY))))
    if (keep !== undefined) {
      const expire = Effect.suspend(() => health.attempt("expiry", database.expire(date() - keep)))
      const pause = Effect.zipRight(
        Effect.sync(() => followers.expired()),
        Effect.sleep(Math.min(EXPIRE_EVERY, Math.max(100, keep / 10)))
      )
      fork(Effect.forever(Effect.flatMap(expire, (more) => (more?.value ? Effect.yieldNow() : pause))))
    }
    yield* Effect.addFinalizer(() => waitAtMost(CLOSE_PATIENCE, committer.drained))

    const inTurn = Effect.unsafeMakeSemaphore(1).withPermits(1)
    const trim: Shared["trim"] = (document, position, done) => {
      const step = inTurn(health.attempt("write", database.trim(document, position)))
      const steps = Effect.repeat(step, { while: (more) => more?.value === true })
      fork(Effect.map(steps, (last) => done(last !== undefined)))
    }
    const shared: Shared = { committer, followers, trim, maxEntryBytes, serverKey, requests: 0, unsentBytes: 0 }
    const serve: JournalServer["serve"] = (node) => {
      const clients = new Map<Line, Client>()
      node.lines.serve({
        received: (line, bytes) => {
          if (line.remote.role !== "to-client") return
          const client = clients.get(line) ?? new Client(node, line, shared)
          clients.set(line, client)
          client.receive(bytes)
        },
        changed: (closed) => {
          if (closed === undefined) return
          clients.get(closed)?.close()
          clients.delete(closed)
        }
      })
    }
    return { offer: { id: database.id, maxEntryBytes }, database, health, committer, author, inTurn, changed, serve }
  })
