import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { storageError } from "./Disk.js"
import { type Feed, FeedError, type FeedKey, invalid, type WritableFeed } from "./Feed.js"
import type { Core, Corestore, Library } from "./Hypercore.js"
import { REOPEN_EVERY, Storage } from "./Storage.js"

/** Hypercore's own limit. */
const MAX_ENTRY_BYTES = 15 * 1024 * 1024

export interface Held {
  /** Replaced each time the corestore is reopened. */
  core: Core
  readonly feed: Feed
  /** The feed's length when the corestore last closed, since a closed core says 0. */
  lastLength: number
  /** The latest append, which the next one waits for. */
  appending: Promise<unknown>
}

/** One run of a `read` stream. */
interface Reader {
  session: Core | undefined
  isDone: boolean
}

// The brand stands for exactly this encoding of a key.
export const toKey = (bytes: Uint8Array): FeedKey => Buffer.from(bytes).toString("hex") as FeedKey

/** The feeds in one folder. The corestore is the only record of which they are. */
export class Folder {
  private readonly held = new Map<FeedKey, Held>()
  private readonly changed = Effect.unsafeMakeLatch()
  private readonly opening = Effect.unsafeMakeSemaphore(1)
  private readonly storage: Storage
  /** The session of each reader. Closing one cancels what it waits for. */
  private readonly sessions = new Set<Core>()
  /** How often the corestore has been closed in order to be reopened. */
  private reopenings = 0
  private closed = false

  private constructor(
    private readonly library: Library,
    private readonly path: string,
    private readonly maxFeeds: number,
    private readonly prepare: (core: Core) => void
  ) {
    this.storage = new Storage(library, path, {
      restore: async (corestore) => {
        for await (const discoveryKey of corestore.list()) await this.add(corestore.get({ discoveryKey }))
      },
      closing: () => {
        this.reopenings++
        for (const held of this.held.values()) held.lastLength = held.core.length
      },
      changed: () => {
        if (this.storage.fault !== undefined) for (const session of this.sessions) this.release(session)
        this.signal()
      }
    })
  }

  /** `prepare` sees each core before anything else does. */
  static open(
    library: Library,
    path: string,
    maxFeeds: number,
    prepare: (core: Core) => void
  ): Effect.Effect<Folder, FeedError, Scope.Scope> {
    const create = Effect.sync(() => new Folder(library, path, maxFeeds, prepare))
    return Effect.acquireRelease(create, (folder) => folder.close()).pipe(
      Effect.tap((folder) => Effect.uninterruptible(folder.attempt(() => folder.storage.open()))),
      Effect.tap((folder) => Effect.forkScoped(Effect.interruptible(Effect.forever(folder.recover()))))
    )
  }

  /** Runs `use` once the corestore is open, and interrupts it if the corestore is reopened, which replaces every core. */
  whileOpen<R>(use: Effect.Effect<void, never, R>): Effect.Effect<void, never, R> {
    return Effect.flatMap(
      this.until(() => this.storage.isOpen),
      () => {
        const { reopenings } = this
        return Effect.raceFirst(
          use,
          this.until(() => this.reopenings > reopenings)
        )
      }
    )
  }

  /** Those held now, then each new one, until the folder closes. */
  readonly all: Stream.Stream<Held> = Stream.unfoldChunkEffect(0, (seen) => this.after(seen))

  get(key: FeedKey): Effect.Effect<Held, FeedError> {
    if (typeof key !== "string" || !/^[0-9a-f]{64}$/.test(key)) return invalid("key", "64 lowercase hex digits")
    return this.hold(key, { key: Buffer.from(key, "hex") })
  }

  create(name: string): Effect.Effect<WritableFeed, FeedError> {
    if (typeof name !== "string" || name === "") return invalid("name", "text that is not empty")
    // The key is worked out first, so that a feed beyond the limit leaves nothing in the folder.
    return this.attempt(() => this.storage.keyPair(name)).pipe(
      Effect.map(({ publicKey }) => toKey(this.library.Hypercore.key({ version: 1, signers: [{ publicKey }] }))),
      Effect.flatMap((key) => this.hold(key, { name })),
      Effect.map((held) => ({ ...held.feed, append: (data) => this.append(held, data) }))
    )
  }

  private hold(key: FeedKey, which: Parameters<Corestore["get"]>[0]): Effect.Effect<Held, FeedError> {
    const find = Effect.suspend(() => {
      const held = this.held.get(key)
      if (this.closed) return closedError()
      if (held !== undefined) return Effect.succeed(held)
      if (this.held.size < this.maxFeeds) {
        return this.attempt(() => this.storage.write((corestore) => this.add(corestore.get(which))))
      }
      return new FeedError({ reason: "limit", message: `The folder holds ${this.held.size} feeds; raise maxFeeds.` })
    })
    return this.opening.withPermits(1)(Effect.uninterruptible(find))
  }

  /** Waits for a fault of the storage, and then tries to mend it until that works. Both are logged. */
  private recover(): Effect.Effect<void> {
    const { storage } = this
    const mend = Effect.promise(() => storage.mend())
    return Effect.gen(this, function* () {
      yield* this.until(() => storage.fault !== undefined)
      yield* mend
      if (storage.fault !== undefined) yield* Effect.logWarning(storage.fault.message)
      while (storage.fault !== undefined) yield* Effect.delay(mend, REOPEN_EVERY)
      yield* Effect.logInfo(`The feeds in ${this.path} can be written again.`)
    })
  }

  private async add(core: Core): Promise<Held> {
    await core.ready()
    this.prepare(core)
    core.on("verification-error", (error) => this.storage.notice(error))
    core.download({ start: 0, end: -1 })
    const key = toKey(core.key)
    const held: Held = this.held.get(key) ?? {
      core,
      feed: { key, length: Effect.sync(() => this.lengthOf(held)), read: (options) => this.read(held, options) },
      lastLength: core.length,
      appending: Promise.resolve()
    }
    held.core = core
    this.held.set(key, held)
    this.signal()
    return held
  }

  private lengthOf(held: Held): number {
    return this.storage.isOpen ? held.core.length : held.lastLength
  }

  private append(held: Held, data: Uint8Array): Effect.Effect<number, FeedError> {
    if (!(data instanceof Uint8Array)) return invalid("data", "a Uint8Array")
    if (data.length > MAX_ENTRY_BYTES) {
      return new FeedError({ reason: "limit", message: `An entry holds up to ${MAX_ENTRY_BYTES} bytes; split it.` })
    }
    const write = async (entry: Buffer): Promise<number> => {
      const { core } = held
      const index = core.length
      await core.append(entry).catch((error) => {
        // Hypercore writes some bookkeeping after the entry. If only that has failed, the entry is in the feed.
        if (core.length <= index) throw error
        this.storage.notice(error)
      })
      return index
    }
    return this.attempt(() => {
      // Copied, since a change between hashing and writing would spoil the feed for good.
      const entry = Buffer.from(data)
      const appended = held.appending.then(() => this.storage.write(() => write(entry)))
      held.appending = appended.catch(() => {})
      return appended
    })
  }

  private read(held: Held, { from = 0, live = true }: Parameters<Feed["read"]>[0] = {}): ReturnType<Feed["read"]> {
    if (!Number.isSafeInteger(from) || from < 0) return Stream.fail(invalid("from", "a whole number, 0 or more"))
    const open = Effect.acquireRelease(
      Effect.sync((): Reader => ({ session: undefined, isDone: false })),
      (reader) =>
        Effect.sync(() => {
          reader.isDone = true
          if (reader.session !== undefined) this.release(reader.session)
        })
    )
    return Stream.flatMap(Stream.scoped(open), (reader) => {
      const end = live ? Number.POSITIVE_INFINITY : this.lengthOf(held)
      return Stream.unfoldEffect(from, (index) =>
        index < end
          ? this.attempt(async () =>
              Option.some([{ index, data: await this.entry(held, reader, index) }, index + 1] as const)
            )
          : Effect.succeedNone
      )
    })
  }

  /** Waits for an entry. If the storage has a fault, an entry that is not in the folder cannot come, so that fails. */
  private async entry(held: Held, reader: Reader, index: number): Promise<Uint8Array> {
    const { storage, sessions } = this
    while (!reader.isDone && !this.closed) {
      if (storage.isOpen) {
        const session = reader.session && sessions.has(reader.session) ? reader.session : held.core.session()
        sessions.add(session)
        reader.session = session
        const data = await session.get(index, { wait: storage.fault === undefined }).catch((error) => {
          if (sessions.has(session)) throw error
          return null
        })
        if (data !== null) return data
      }
      await storage.mend()
      if (storage.fault !== undefined) throw storage.fault
    }
    throw closedError()
  }

  private release(session: Core): void {
    if (this.sessions.delete(session)) session.close().catch(() => {})
  }

  private until(holds: () => boolean): Effect.Effect<void> {
    return Effect.suspend(() => (holds() ? Effect.void : Effect.zipRight(this.changed.await, this.until(holds))))
  }

  private after(seen: number): Effect.Effect<Option.Option<readonly [Chunk.Chunk<Held>, number]>> {
    return Effect.suspend(() => {
      const { held } = this
      if (this.closed) return Effect.succeedNone
      if (held.size > seen) return Effect.succeedSome([Chunk.drop(Chunk.fromIterable(held.values()), seen), held.size])
      return Effect.zipRight(this.changed.await, this.after(seen))
    })
  }

  private close(): Effect.Effect<void> {
    this.closed = true
    this.signal()
    return Effect.ignoreLogged(Effect.tryPromise(() => this.storage.close()))
  }

  private signal(): void {
    this.changed.unsafeOpen()
    this.changed.unsafeClose()
  }

  private attempt<A>(work: () => Promise<A>): Effect.Effect<A, FeedError> {
    return Effect.tryPromise({
      try: work,
      catch: (cause) =>
        this.closed ? closedError() : cause instanceof FeedError ? cause : storageError(this.path, cause)
    })
  }
}

const closedError = (): FeedError =>
  new FeedError({ reason: "closed", message: "The feeds have closed; use them inside the scope that made them." })
