import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { type Feed, FeedError, type FeedKey, invalid, type WritableFeed } from "./Feed.js"
import { type Core, type Corestore, describe, type Library } from "./Hypercore.js"

/** Hypercore's own limit. */
const MAX_ENTRY_BYTES = 15 * 1024 * 1024

export interface Held {
  readonly core: Core
  readonly feed: Feed
}

// The brand stands for exactly this encoding of a key.
export const toKey = (bytes: Uint8Array): FeedKey => Buffer.from(bytes).toString("hex") as FeedKey

/** The feeds in one folder. The corestore is the only record of which they are. */
export class Folder {
  private readonly held = new Map<FeedKey, Held>()
  private readonly changed = Effect.unsafeMakeLatch()
  private readonly opening = Effect.unsafeMakeSemaphore(1)
  private readonly corestore: Corestore
  private closed = false

  private constructor(
    private readonly library: Library,
    private readonly path: string,
    private readonly maxFeeds: number,
    private readonly prepare: (core: Core) => void
  ) {
    this.corestore = new library.Corestore(path)
  }

  /** `prepare` sees each core before anything else does. */
  static open(
    library: Library,
    path: string,
    maxFeeds: number,
    prepare: (core: Core) => void
  ): Effect.Effect<Folder, FeedError, Scope.Scope> {
    const create = Effect.try({
      try: () => new Folder(library, path, maxFeeds, prepare),
      catch: (cause) => storageError(path, cause)
    })
    return Effect.acquireRelease(create, (folder) => folder.close()).pipe(Effect.tap((folder) => folder.restore()))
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
    return this.attempt(() => this.corestore.createKeyPair(name)).pipe(
      Effect.map(({ publicKey }) => toKey(this.library.Hypercore.key({ version: 1, signers: [{ publicKey }] }))),
      Effect.flatMap((key) => this.hold(key, { name })),
      Effect.map(({ core, feed }) => ({ ...feed, append: (data) => this.append(core, data) }))
    )
  }

  private hold(key: FeedKey, which: Parameters<Corestore["get"]>[0]): Effect.Effect<Held, FeedError> {
    const find = Effect.suspend(() => {
      const held = this.held.get(key)
      if (this.closed) return closedError()
      if (held !== undefined) return Effect.succeed(held)
      if (this.held.size < this.maxFeeds) return this.attempt(() => this.add(this.corestore.get(which)))
      return new FeedError({ reason: "limit", message: `The folder holds ${this.held.size} feeds; raise maxFeeds.` })
    })
    return this.opening.withPermits(1)(Effect.uninterruptible(find))
  }

  private restore(): Effect.Effect<void, FeedError> {
    const { corestore } = this
    return this.attempt(async () => {
      await corestore.ready()
      for await (const discoveryKey of corestore.list()) await this.add(corestore.get({ discoveryKey }))
    })
  }

  private async add(core: Core): Promise<Held> {
    await core.ready()
    this.prepare(core)
    core.download({ start: 0, end: -1 })
    const key = toKey(core.key)
    const feed: Feed = { key, length: Effect.sync(() => core.length), read: (options) => this.read(core, options) }
    const held = { core, feed }
    this.held.set(key, held)
    this.signal()
    return held
  }

  private append(core: Core, data: Uint8Array): Effect.Effect<number, FeedError> {
    if (!(data instanceof Uint8Array)) return invalid("data", "a Uint8Array")
    if (data.length > MAX_ENTRY_BYTES) {
      return new FeedError({ reason: "limit", message: `An entry holds up to ${MAX_ENTRY_BYTES} bytes; split it.` })
    }
    // Copied, since a change between hashing and writing would spoil the feed for good.
    return this.attempt(async () => (await core.append(Buffer.from(data))).length - 1)
  }

  private read(core: Core, { from = 0, live = true }: Parameters<Feed["read"]>[0] = {}): ReturnType<Feed["read"]> {
    if (!Number.isSafeInteger(from) || from < 0) return Stream.fail(invalid("from", "a whole number, 0 or more"))
    // Closing a session cancels what it waits for.
    const open = Effect.acquireRelease(
      this.attempt(async () => core.session()),
      (session) => Effect.ignore(Effect.tryPromise(() => session.close()))
    )
    return Stream.flatMap(Stream.scoped(open), (session) => {
      const end = live ? Number.POSITIVE_INFINITY : core.length
      return Stream.unfoldEffect(from, (index) =>
        index < end
          ? this.attempt(async () => Option.some([{ index, data: await session.get(index) }, index + 1] as const))
          : Effect.succeedNone
      )
    })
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
    return Effect.ignoreLogged(Effect.tryPromise(() => this.corestore.close()))
  }

  private signal(): void {
    this.changed.unsafeOpen()
    this.changed.unsafeClose()
  }

  private attempt<A>(work: () => Promise<A>): Effect.Effect<A, FeedError> {
    return Effect.tryPromise({
      try: work,
      catch: (cause) => (this.closed ? closedError() : storageError(this.path, cause))
    })
  }
}

const closedError = (): FeedError =>
  new FeedError({ reason: "closed", message: "The feeds have closed; use them inside the scope that made them." })

const storageError = (path: string, cause: unknown): FeedError =>
  new FeedError({
    reason: "storage",
    message: `The feeds in ${path} failed: ${describe(cause)}. The folder must be writable, and open only once.`,
    cause
  })
