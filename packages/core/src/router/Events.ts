import type { PeerId } from "../wire/Bytes.js"

/** Why something was not delivered or not forwarded. */
export type DropReason =
  /** The data does not follow the wire format. */
  | "malformed"
  /** The message is larger than `maxMessageBytes`. */
  | "too-large"
  /** The packet has no signature, and `acceptUnsigned` is off. */
  | "unsigned"
  /** The packet's signature was not made by the node that it names as its publisher. */
  | "bad-signature"
  /** The packet was not encrypted with this room's secret, or was not encrypted for this node. */
  | "undecryptable"
  /** A topic's validator or schema refused the message. */
  | "invalid"
  /** The message was evicted from the store of recent packets while it still waited to be sent on a slow link. */
  | "overrun"
  /** Keeping the data would exceed a limit. The event's `detail` says which limit. */
  | "limit"
  /** The message was published as `transient`, and has waited for over 2 seconds to be sent. */
  | "stale"
  /**
   * A neighbour rejected this node's message, because of that neighbour's limits or validators, or because this node's
   * login lacks the right to send the message.
   */
  | "refused"
  /** The room requires a login, and no relay has given the message's publisher the right to send it. */
  | "forbidden"

/**
 * Why one of this node's own messages was refused. A validator rejected it, it was too large, this node's login lacks
 * the right to send it, or it had no signature.
 */
export type RefusalCause = Extract<DropReason, "invalid" | "too-large" | "forbidden" | "unsigned">

/**
 * The events that a node reports about its own operation. Any text in them that came from a peer has been made safe to
 * print.
 */
export type BroadcastEvent =
  | { readonly _tag: "LinkUp"; readonly peer: PeerId; readonly address: string }
  | {
      readonly _tag: "LinkDown"
      readonly peer: PeerId
      readonly address: string
      readonly reason: string
      readonly permanent: boolean
    }
  /** A connection attempt or its handshake failed. If `permanent` is true, there will be no retry. */
  | { readonly _tag: "LinkFailed"; readonly address: string; readonly reason: string; readonly permanent: boolean }
  | {
      readonly _tag: "Dropped"
      readonly reason: DropReason
      readonly detail: string
      /** The neighbour that the dropped data came from or was meant for, if known. */
      readonly peer: PeerId | undefined
      /** Set if one of this node's own messages was refused: the `id` that `publish` or `send` gave for it. */
      readonly id?: string | undefined
      /** If one of this node's own messages was refused, the topic of that message. */
      readonly topic?: string | undefined
      /** If one of this node's own messages was refused, the reason for the refusal. */
      readonly cause?: RefusalCause | undefined
    }
  /**
   * This node has missed messages from the publisher `origin`, and can no longer fetch them. They are the messages
   * whose `index` is from `first` to `last`, both included.
   */
  | { readonly _tag: "Gap"; readonly origin: PeerId; readonly first: number; readonly last: number }
  /** `peer` has not acknowledged the direct messages with these `ids`, and this node has stopped retrying them. */
  | { readonly _tag: "Undelivered"; readonly peer: PeerId; readonly ids: ReadonlyArray<string> }
  /**
   * This node had no link, or no link to a relay, for `millis` milliseconds. After so long, the room may have forgotten
   * which messages were sent meanwhile. So this node may have missed messages that no `Gap` event will report.
   */
  | { readonly _tag: "Absent"; readonly millis: number }
  /**
   * The cache that detects duplicates is full and forgot `count` entries early. If a late copy of a forgotten message
   * arrives, it may be delivered a second time.
   */
  | { readonly _tag: "CacheEvicted"; readonly count: number }
  /**
   * Another node is running with the same `identity` as this node. Unless the other node is already shutting down, one
   * of the two will stop.
   */
  | { readonly _tag: "IdentityConflict" }
  /**
   * A subscriber fell behind by more than `maxSubscriberBytes`, so the oldest elements in its queue were dropped.
   * `missed` is how many.
   */
  | { readonly _tag: "Lagged"; readonly missed: number }

/** Why a packet was rejected. The caller reports the rejection as a `Dropped` event. */
export interface Refusal {
  readonly reason: DropReason
  readonly detail: string
}

export const dropped = (reason: DropReason, detail: string, peer: PeerId | undefined): BroadcastEvent => ({
  _tag: "Dropped",
  reason,
  detail,
  peer
})

export const wentStale = (count: number, peer: PeerId | undefined): BroadcastEvent =>
  dropped("stale", `${count} transient messages waited too long`, peer)
