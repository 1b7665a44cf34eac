import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import type { PeerId } from "../wire/Bytes.js"

/** A channel could not be opened, or has ended. */
export class ChannelError extends Data.TaggedError("ChannelError")<{
  /**
   * `refused`: the peer said no, or does not listen. `limit`: one side has too many channels. `timeout`: the peer did
   * not answer the request. `peer-gone`: it cannot be reached. `reset`: data was lost on the way. `closed`: one side
   * closed it, or this node stopped.
   */
  readonly reason: "refused" | "limit" | "timeout" | "peer-gone" | "reset" | "closed"
  readonly message: string
}> {}

/**
 * Ordered bytes both ways between two peers, which nobody between can read. It closes with its scope: after `end` if
 * the scope succeeded, and otherwise so that the peer's `read` fails.
 */
export interface Channel {
  /** The proven id of the other end. */
  readonly peer: PeerId
  /** The name that it was opened with. */
  readonly name: string
  /** What the peer writes, until its `end`, cut anywhere. It has one reader, whose pace the writer has to keep. */
  readonly read: Stream.Stream<Uint8Array, ChannelError>
  /** Waits while the peer has not read enough. Interrupting it closes the channel, since a part may have gone. */
  readonly write: (data: Uint8Array) => Effect.Effect<void, ChannelError>
  /** Ends the peer's `read`. This side can still read. */
  readonly end: Effect.Effect<void, ChannelError>
}

/** A peer's wish for a channel. One that is not answered within 10 seconds lapses. */
export interface ChannelRequest {
  /** The proven id of the peer that asks. */
  readonly peer: PeerId
  /** The name that the peer asks for. */
  readonly name: string
  /** Opens the channel until the scope closes. It fails if the request has lapsed. */
  readonly accept: Effect.Effect<Channel, ChannelError, Scope.Scope>
  /** Fails the peer's `open`, which is told the reason. */
  readonly refuse: (reason?: string) => Effect.Effect<void>
}
