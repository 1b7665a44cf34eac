import type * as Brand from "effect/Brand"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Stream from "effect/Stream"

/** A feed's hypercore key, as 64 lowercase hex digits. It verifies every entry, whoever passed that on. */
export type FeedKey = string & Brand.Brand<"FeedKey">

/** Feeds could not start, or a feed could not be opened, read or written. */
export class FeedError extends Data.TaggedError("FeedError")<{
  /**
   * `not-private`: the room has no secret. `unsupported`: hypercore cannot run here. `invalid`: an option or argument
   * is not usable. `limit`: too many feeds, or too large an entry. `storage`: the disk is full, or the folder
   * failed or is in use. `closed`: the scope of `Feeds` has closed.
   */
  readonly reason: "not-private" | "unsupported" | "invalid" | "limit" | "storage" | "closed"
  readonly message: string
  readonly cause?: unknown
}> {}

/** An append-only log with one writer. */
export interface Feed {
  /** Its public key, by which any member can ask for it. */
  readonly key: FeedKey
  /** How many entries this node knows of. The last may still be on their way. */
  readonly length: Effect.Effect<number>
  /** The entries in order, starting at `from`. With `live: false` it ends at the `length` that it started with. */
  readonly read: (options?: {
    readonly from?: number | undefined
    readonly live?: boolean | undefined
  }) => Stream.Stream<{ readonly index: number; readonly data: Uint8Array }, FeedError>
}

/** A feed whose secret key is in this node's folder. */
export interface WritableFeed extends Feed {
  /** Gives the entry's index, once the entry would survive the death of this process. */
  readonly append: (data: Uint8Array) => Effect.Effect<number, FeedError>
}

export const invalid = (what: string, expected: string): FeedError =>
  new FeedError({ reason: "invalid", message: `${what} must be ${expected}.` })
