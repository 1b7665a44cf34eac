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
 * started, and wait through outages. Interrupting one ends the wait for it, and does not take it back.
 */
export interface Journal<A> {
  /** The latest stored entries in order of position, followed by those that are pending or have failed. */
  readonly entries: Watched<ReadonlyArray<JournalEntry<A>>>
  /** How far `entries` can be relied on. */
  readonly status: Watched<JournalStatus>
  /** Adds an entry, and succeeds once the database has committed it. */
  readonly append: (value: A, options?: AppendOptions) => Effect.Effect<JournalEntry<A>, JournalError>
  /** Replaces the value of an entry of which this client is the author. */
  readonly edit: (id: string, value: A) => Effect.Effect<JournalEntry<A>, JournalError>
  /** Erases the value of such an entry, or forgets a failed one. */
  readonly remove: (id: string) => Effect.Effect<void, JournalError>
  /** Adds so many older entries to `entries`, if there are any. Default 50. */
  readonly loadOlder: (count?: number) => Effect.Effect<void, JournalError>
  /** Every change in order, and then each new one. It ends when the journal or its node is closed. */
  readonly read: (options?: ReadOptions) => Stream.Stream<JournalChange<A>, JournalError>
}

/** Opens a journal until the scope closes. It fails only if the name or an option is not usable. */
type Opening<A> = Effect.Effect<Journal<A>, JournalError, Scope.Scope>

/** Opens the room's journals. Each is open until its scope closes. */
export interface JournalsService {
  /** A journal of a schema's values, stored as JSON. An entry that does not fit is left out, and reported as `Dropped`. */
  readonly open: <A, I>(name: string, schema: Schema.Schema<A, I>, options?: JournalOptions) => Opening<A>
  /** A journal of bytes. */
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
  // This also catches a stack overflow in a recursive schema on a deeply nested value.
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
        // A write must show in the next read, though the journal only announces it a microtask later.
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

/** Lists of entries that outlive a reload and an empty room. They need a relay with a database. */
export class Journals extends Context.Tag("@floodmesh/core/Journals")<Journals, JournalsService>() {}

/** Provides `Journals` for the `Broadcast` node, and sends what an earlier run has left in the node's `storage`. */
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
