import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import type { PeerId } from "../wire/Bytes.js"

/** A channel could not be opened, or has ended. */
export class ChannelError extends Data.TaggedError("ChannelError")<{
  /**
   * Why the channel could not be opened, or why it ended:
   *
   * - `refused`: the peer refused the request to open the channel, or is not listening for such requests.
   * - `limit`: this node or the peer has too many channels.
   * - `timeout`: the peer did not answer the request to open the channel.
   * - `peer-gone`: the peer cannot be reached.
   * - `reset`: data was lost on the way.
   * - `closed`: one side closed the channel, or this node stopped.
   */
  readonly reason: "refused" | "limit" | "timeout" | "peer-gone" | "reset" | "closed"
  readonly message: string
}> {}

/**
 * An ordered, two-way byte stream between two peers, encrypted from end to end. The channel closes with its scope. If
 * the scope exits with success, the peer's `read` stream ends normally; otherwise that stream fails.
 */
export interface Channel {
  /** The authenticated id of the peer at the other end. */
  readonly peer: PeerId
  /** The name that the channel was opened with. */
  readonly name: string
  /**
   * The bytes that the peer writes, until the peer calls `end`. They may be split into chunks differently from how they
   * were written. Use only one reader. If that reader is slow, the peer's writes wait.
   */
  readonly read: Stream.Stream<Uint8Array, ChannelError>
  /**
   * Sends bytes, and waits if the peer is too far behind in reading. Interrupting it closes the channel, because part
   * of the data may already have been sent.
   */
  readonly write: (data: Uint8Array) => Effect.Effect<void, ChannelError>
  /**
   * Tells the peer that this side has finished writing, which ends the peer's `read` stream. This side can still read.
   */
  readonly end: Effect.Effect<void, ChannelError>
}

/** A peer's request to open a channel. It expires unless it is accepted or refused within 10 seconds. */
export interface ChannelRequest {
  /** The authenticated id of the peer that wants to open the channel. */
  readonly peer: PeerId
  /** The name of the channel that the peer wants to open. */
  readonly name: string
  /** Accepts the request, and keeps the channel open until the scope closes. It fails if the request has expired. */
  readonly accept: Effect.Effect<Channel, ChannelError, Scope.Scope>
  /** Refuses the request. The peer's `open` fails with an error that includes `reason`. */
  readonly refuse: (reason?: string) => Effect.Effect<void>
}
