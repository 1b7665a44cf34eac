import type { PeerId } from "../wire/Bytes.js"

/** Why something was not delivered or not forwarded. */
export type DropReason =
  /** It does not follow the wire format. */
  | "malformed"
  /** It is larger than `maxMessageBytes`. */
  | "too-large"
  /** It has no signature, and `acceptUnsigned` is off. */
  | "unsigned"
  /** Its signature is not its origin's. */
  | "bad-signature"
  /** It was not sealed with this room's secret, or not for this node. */
  | "undecryptable"
  /** A topic's validator or schema refused it. */
  | "invalid"
  /** It left the store before a slow link had taken it. */
  | "overrun"
  /** Keeping it would pass a limit, which the detail names. */
  | "limit"
  /** It was published as `transient`, and has waited for over 2 seconds. */
  | "stale"
  /** A neighbour did not take it, because of its limits, its validators or the rights of this node's login. */
  | "refused"
  /** The room has logins, and no relay has given its origin the right to send it. */
  | "forbidden"

/** Why one of this node's own messages was not sent: a validator, its size, the login's rights, or no signature. */
export type RefusalCause = Extract<DropReason, "invalid" | "too-large" | "forbidden" | "unsigned">

/** What a node reports about itself. Text that came from a peer has been made printable. */
export type BroadcastEvent =
  | { readonly _tag: "LinkUp"; readonly peer: PeerId; readonly address: string }
  | {
      readonly _tag: "LinkDown"
      readonly peer: PeerId
      readonly address: string
      readonly reason: string
      readonly permanent: boolean
    }
  /** A dial or a handshake came to nothing. If `permanent`, it is not tried again. */
  | { readonly _tag: "LinkFailed"; readonly address: string; readonly reason: string; readonly permanent: boolean }
  | {
      readonly _tag: "Dropped"
      readonly reason: DropReason
      readonly detail: string
      /** The neighbour that it came from or was meant for, if known. */
      readonly peer: PeerId | undefined
      /** Set if one of this node's own messages was refused: the `id` that `publish` or `send` gave for it. */
      readonly id?: string | undefined
      /** That message's topic. */
      readonly topic?: string | undefined
      /** Why that message was refused. */
      readonly cause?: RefusalCause | undefined
    }
  /** The messages of `origin` whose `index` is from `first` to `last` can no longer be fetched. */
  | { readonly _tag: "Gap"; readonly origin: PeerId; readonly first: number; readonly last: number }
  /** `peer` has not confirmed the direct messages with these `ids`, and they are no longer sent again. */
  | { readonly _tag: "Undelivered"; readonly peer: PeerId; readonly ids: ReadonlyArray<string> }
  /** The node had no link, or no relay, for `millis`: longer than a room remembers, so a loss may have had no `Gap`. */
  | { readonly _tag: "Absent"; readonly millis: number }
  /** The seen cache is full and forgot `count` entries early, so a late copy of those may be delivered again. */
  | { readonly _tag: "CacheEvicted"; readonly count: number }
  /** Another node is running with this one's `identity`. Unless it is shutting down, one of the two will stop. */
  | { readonly _tag: "IdentityConflict" }
  /** A subscriber fell behind by more than `maxSubscriberBytes` and lost its `missed` oldest elements. */
  | { readonly _tag: "Lagged"; readonly missed: number }

/** Why a packet is not taken. The caller reports it as `Dropped`. */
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
