import * as Chunk from "effect/Chunk"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { InvalidMessage, misfit } from "../base/Errors.js"
import { waitAtMost } from "../base/Patience.js"
import { type Watched, watch } from "../base/Watched.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { copy, fromUtf8, isBytes, utf8 } from "../wire/Bytes.js"
import type { Decode } from "./Decoder.js"
import { type Engine, engineOf } from "./Engine.js"
import { checkJournal, OpenJournal } from "./OpenJournal.js"
import {
  type AppendOptions,
  type JournalChange,
  type JournalEntry,
  JournalError,
  type JournalOptions,
  type JournalStatus,
  type ReadOptions
} from "./Values.js"

/**
 * A named list of entries that the room's relays keep in a database. Writes take effect in the order in which they were
 * started, and wait through outages. Interrupting a write only stops the wait for its result, and does not cancel the
 * write.
 */
export interface Journal<A> {
  /** The latest stored entries in order of position, followed by those that are pending or have failed. */
  readonly entries: Watched<ReadonlyArray<JournalEntry<A>>>
  /** Whether `entries` is up to date, or the journal is still loading, is offline or has failed. */
  readonly status: Watched<JournalStatus>
  /** Adds an entry, and succeeds once the database has committed it. */
  readonly append: (value: A, options?: AppendOptions) => Effect.Effect<JournalEntry<A>, JournalError>
  /** Replaces the value of an entry of which this client is the author. */
  readonly edit: (id: string, value: A) => Effect.Effect<JournalEntry<A>, JournalError>
  /** Erases the value of an entry of which this client is the author, or discards an entry whose append failed. */
  readonly remove: (id: string) => Effect.Effect<void, JournalError>
  /** Loads up to `count` older entries into `entries`. Default 50. */
  readonly loadOlder: (count?: number) => Effect.Effect<void, JournalError>
  /**
   * Streams the journal's past changes in order, and then each new change. The stream ends when the journal or its node
   * is closed.
   */
  readonly read: (options?: ReadOptions) => Stream.Stream<JournalChange<A>, JournalError>
}

/**
 * An effect that opens a journal and keeps it open until the scope closes. It fails only if the name or an option is
 * invalid.
 */
type Opening<A> = Effect.Effect<Journal<A>, JournalError, Scope.Scope>

/** Opens the room's journals. Each is open until its scope closes. */
export interface JournalsService {
  /**
   * Opens a journal whose values follow a schema and are stored as JSON. An entry that does not match the schema is
   * left out, and reported in a `Dropped` event.
   */
  readonly open: <A, I>(name: string, schema: Schema.Schema<A, I>, options?: JournalOptions) => Opening<A>
  /** Opens a journal whose values are raw bytes. */
  readonly openBytes: (name: string, options?: JournalOptions) => Opening<Uint8Array>
}

/** How a journal's values become bytes and back. Neither function throws. */
export interface Codec<A> {
  readonly encode: (value: A) => Uint8Array | InvalidMessage
  readonly decode: Decode<A>
}

const BYTES: Codec<Uint8Array> = {
  encode: (value) => (isBytes(value) ? copy(value) : new InvalidMessage({ message: "An entry must be a Uint8Array." })),
  decode: (value) => ({ value })
}

export const jsonCodec = <A, I>(schema: Schema.Schema<A, I>): Codec<A> => {
  const json = Schema.parseJson(schema)
  const [encode, decode] = [Schema.encodeSync(json), Schema.decodeSync(json)]
  // Turns anything that `work` throws into an `InvalidMessage`. That includes the stack overflow that a deeply nested
  // value can cause in a recursive schema.
  const attempt = <B>(work: () => B): B | InvalidMessage =>
    Either.merge(Either.try({ try: work, catch: (error) => misfit("The entry", Object(error)) }))
  return {
    encode: (value) => attempt(() => utf8(encode(value))),
    decode: (bytes) => attempt(() => ({ value: decode(fromUtf8(bytes)) }))
  }
}

const failure = (error: unknown): Effect.Effect<never, JournalError> =>
  error instanceof JournalError ? Effect.fail(error) : Effect.die(error)

const call = <A>(work: (signal: AbortSignal) => Promise<A>): Effect.Effect<A, JournalError> =>
  Effect.catchAll(Effect.tryPromise({ try: work, catch: (error) => error }), failure)

const changesOf = <A>(journal: OpenJournal<A>, options?: ReadOptions): Stream.Stream<JournalChange<A>, JournalError> =>
  call(async () => journal.reader(options)).pipe(
    Effect.map((reader) =>
      call((signal) => reader.next([signal, journal.signal])).pipe(
        Effect.mapBoth({
          onFailure: (error) => (journal.isClosedBy(error) ? Option.none() : Option.some(error)),
          onSuccess: Chunk.unsafeFromArray
        }),
        Stream.repeatEffectChunkOption
      )
    ),
    Stream.unwrap
  )

const open = <A>(engine: Engine, name: string, { encode, decode }: Codec<A>, options?: JournalOptions): Opening<A> =>
  Effect.suspend(() => {
    const fault = checkJournal(name, options)
    if (fault !== undefined) return Effect.fail(fault)
    const acquire = Effect.sync(() => {
      const entries = watch(() => journal.entries)
      const status = watch(() => journal.status)
      const end = (): void => {
        entries.end()
        status.end()
      }
      const journal: OpenJournal<A> = new OpenJournal(engine, name, decode, options, () => {
        entries.changed()
        status.changed()
        if (journal.hasEnded) end()
      })
      return { journal, entries, status, end }
    })
    const opened = Effect.acquireRelease(acquire, ({ journal, end }) =>
      Effect.sync(() => {
        journal.close()
        end()
      })
    )
    return Effect.map(
      opened,
      ({ journal, entries, status }): Journal<A> => ({
        // Read straight from the journal, so that a write is visible immediately. The `changes` stream is fed from a
        // cached copy, which is not refreshed until a microtask later.
        entries: Object.assign(
          Effect.sync(() => journal.entries),
          { changes: entries.watched.changes }
        ),
        status: Object.assign(
          Effect.sync(() => journal.status),
          { changes: status.watched.changes }
        ),
        append: (value, how) => call(() => journal.append(encode(value), how)),
        edit: (id, value) => call(() => journal.edit(id, encode(value))),
        remove: (id) => call(() => journal.remove(id)),
        loadOlder: (count) => call(() => journal.loadOlder(count)),
        read: (how) => changesOf(journal, how)
      })
    )
  })

/**
 * The service that opens journals: lists of entries that survive a page reload, and last after every member has left
 * the room. Journals need a relay with a database.
 */
export class Journals extends Context.Tag("@floodmesh/core/Journals")<Journals, JournalsService>() {}

/**
 * Provides `Journals` for the `Broadcast` node. It also sends any unsent writes that were saved in the node's `storage`
 * before the node started.
 */
export const JournalsLive: Layer.Layer<Journals, never, Broadcast> = Broadcast.perNode(
  Layer.scoped(
    Journals,
    Effect.gen(function* () {
      const node = nodeOf(yield* Broadcast)
      const engine = engineOf(node)
      const saved = Effect.promise(() => engine.saved)
      yield* Effect.addFinalizer(() => waitAtMost(node.settings.closeTimeout, saved))
      return {
        open: (name, schema, options) => open(engine, name, jsonCodec(schema), options),
        openBytes: (name, options) => open(engine, name, BYTES, options)
      } satisfies JournalsService
    })
  )
)
