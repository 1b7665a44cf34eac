/**
 * Implements long polling: a read by a client that is up to date waits until the journal changes.
 *
 * A commit on this relay ends the wait at once, and so does a change notification from the database. Notifications can
 * be lost, and do not pass through PgBouncer, so the journals that clients are reading are also polled every second.
 * What a client is sent always comes from a read of the database, never from a notification.
 */
import * as Effect from "effect/Effect"
import type { Page, Read } from "../wire/JournalFrame.js"
import type { Database, JournalKey } from "./Database.js"
import type { Health } from "./Health.js"
import { readPage } from "./Pages.js"
import { keyOf } from "./Rules.js"

/** The maximum number of database reads that run at the same time. */
const CONCURRENT_READS = 8
/** The maximum number of journals that one database call checks for changes. */
const POLL_SIZE = 5000

/** Called with the page that was read, or with `undefined` if the database did not answer. */
type PageListener = (page: Page | undefined) => void

/** What this relay remembers about a journal that a client has read recently. */
interface Followed {
  readonly journal: JournalKey
  /**
   * The random tag that identifies the journal's latest change, as far as this relay knows. It is unset when the
   * journal may have changed again.
   */
  tag: string | undefined
  /** The position of the journal's oldest unexpired entry, as of the last read that reached the journal's end. */
  first: number
  /**
   * The database reads in progress, keyed by query, so that clients that make the same query share one read. Only reads
   * that began after the journal's last known change are listed.
   */
  reading: Map<string, Array<PageListener>>
  readonly waiting: Set<() => void>
  /** Whether a client has read the journal since the last poll for changes. */
  isUsed: boolean
}

export class Followers {
  /**
   * The journals that any client is reading, or has read in the last two seconds. The map needs no size limit of its
   * own, because the number of clients' reads is limited.
   */
  private readonly followed = new Map<string, Followed>()
  private readonly permits = Effect.unsafeMakeSemaphore(CONCURRENT_READS)

  constructor(
    private readonly database: Database,
    private readonly serverKey: Uint8Array,
    private readonly health: Health,
    private readonly fork: (effect: Effect.Effect<void>) => void
  ) {}

  /**
   * Holds back a read if it has `wait` set and the client has already seen the journal's latest change. In that case,
   * calls `retry` once the journal may have changed, and returns a function that cancels the wait. Returns `undefined`
   * if the read should run now.
   */
  hold(journal: JournalKey, { after, wait, first: known }: Read, retry: () => void): (() => void) | undefined {
    const { tag, first, waiting } = this.obtain(journal)
    if (known !== undefined && known < first) return undefined
    if (!wait || after?.database !== this.database.id || tag !== (after.tag ?? "")) return undefined
    waiting.add(retry)
    return () => void waiting.delete(retry)
  }

  read(journal: JournalKey, read: Read, listener: PageListener): void {
    const followed = this.obtain(journal)
    const { reading } = followed
    const { after, before, limit, latest, fromSnapshot } = read
    const query = JSON.stringify([after, before, limit, latest, fromSnapshot])
    const shared = reading.get(query)
    if (shared?.push(listener)) return
    const listeners = [listener]
    reading.set(query, listeners)
    const call = this.permits.withPermits(1)(
      this.health.attempt("read", readPage(this.database, this.serverKey, journal, read))
    )
    this.fork(
      Effect.map(call, (result) => {
        const page = result?.value
        reading.delete(query)
        if (page && !page.more && !page.reset && followed.reading === reading) {
          followed.first = page.first ?? 1
          this.learn(followed, page.cursor?.tag)
        }
        for (const listener of listeners) listener(page)
      })
    )
  }

  /** Call this when a journal may have changed. It wakes the reads that are waiting for that journal. */
  changed(journal: JournalKey): void {
    const followed = this.followed.get(keyOf(journal))
    if (followed === undefined) return
    followed.reading = new Map()
    this.learn(followed, undefined)
  }

  /**
   * Call this when entries of any journal may have expired. It wakes the waiting reads, because expiry does not count
   * as a change and so polling would not notice it.
   */
  expired(): void {
    for (const { journal, tag } of [...this.followed.values()])
      if (tag !== "" && !journal.isDocument) this.changed(journal)
  }

  /**
   * Polls the database for changes whose notification was lost. If the database does not answer, the waiting reads are
   * woken, so that their clients learn of the outage.
   */
  get poll(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      for (const [key, followed] of this.followed) {
        if (!followed.isUsed && followed.waiting.size + followed.reading.size === 0) this.followed.delete(key)
        followed.isUsed = false
      }
      const all = [...this.followed.values()]
      do {
        const some = all.splice(0, POLL_SIZE)
        const tags = yield* this.health.attempt("read", this.database.tags(some.map(({ journal }) => journal)))
        for (const [i, { journal, tag }] of some.entries()) if (tags?.value[i] !== tag) this.changed(journal)
      } while (all.length > 0)
    })
  }

  private learn(followed: Followed, tag: string | undefined): void {
    if (followed.tag === tag) return
    followed.tag = tag
    const waiting = [...followed.waiting]
    followed.waiting.clear()
    for (const retry of waiting) retry()
  }

  private obtain(journal: JournalKey): Followed {
    const key = keyOf(journal)
    const followed = this.followed.get(key) ?? {
      journal,
      tag: undefined,
      first: 1,
      reading: new Map(),
      waiting: new Set(),
      isUsed: true
    }
    this.followed.set(key, followed)
    followed.isUsed = true
    return followed
  }
}
