/**
 * Holds back the reads of clients that are up to date, until their journal changes.
 *
 * A commit on this relay and a hint from the database both end the wait at once. Hints can be lost, and do not pass
 * through PgBouncer, so the journals that somebody follows are also looked at every second. What a client is sent
 * always comes from a read of the database, and never from a hint.
 */
import * as Effect from "effect/Effect"
import type { Page, Read } from "../wire/JournalFrame.js"
import type { Database, JournalKey } from "./Database.js"
import type { Health } from "./Health.js"
import { readPage } from "./Pages.js"
import { keyOf } from "./Rules.js"

/** How many reads of the database run at once. */
const CONCURRENT_READS = 8
/** How many journals are looked at in one call. */
const POLL_SIZE = 5000

/** Gets a page, or `undefined` if the database did not answer. */
type PageListener = (page: Page | undefined) => void

/** A journal that somebody has read lately. */
interface Followed {
  readonly journal: JournalKey
  /** The tag of its latest change, as far as this relay knows. It is unset when it may have changed. */
  tag: string | undefined
  /** The position of its oldest entry that had not expired when `tag` was learnt. */
  first: number
  /** The reads of the database that began after the last known change. Clients that ask the same share one. */
  reading: Map<string, Array<PageListener>>
  readonly waiting: Set<() => void>
  /** Somebody has read it since the last poll. */
  isUsed: boolean
}

export class Followers {
  /** Each has a read under way, or had one in the last two seconds, so the bound on reads bounds this too. */
  private readonly followed = new Map<string, Followed>()
  private readonly permits = Effect.unsafeMakeSemaphore(CONCURRENT_READS)

  constructor(
    private readonly database: Database,
    private readonly serverKey: Uint8Array,
    private readonly health: Health,
    private readonly fork: (effect: Effect.Effect<void>) => void
  ) {}

  /** If the read has nothing new to get, has `retry` called once that may have changed, and returns how to cancel that. */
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

  /** The journal may have changed. */
  changed(journal: JournalKey): void {
    const followed = this.followed.get(keyOf(journal))
    if (followed === undefined) return
    followed.reading = new Map()
    this.learn(followed, undefined)
  }

  /** Entries of any journal may have expired, which changes no tag. */
  expired(): void {
    for (const { journal, tag } of [...this.followed.values()])
      if (tag !== "" && !journal.isDocument) this.changed(journal)
  }

  /** Looks for changes of which no hint has come. If the database does not answer, the waiting clients hear of that. */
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
